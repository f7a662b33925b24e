# make [BUILD=/abs/dir] [ROLE=both|tx|rx] writes two images to $(BUILD):
# luxrig-pico-usb.uf2 talks over the Pico's own USB port, and luxrig-pico.uf2 over UART0.
BUILD ?= ../../target/firmware/pico
ROLE ?= both
CROSS ?= arm-none-eabi-

ROLE_both :=
ROLE_tx := -DLUX_SAMPLE_BITS=0
ROLE_rx := -DLUX_LEVEL_BITS=0
ifeq ($(origin ROLE_$(ROLE)),undefined)
$(error ROLE is "$(ROLE)"; it must be both, tx or rx)
endif

WARNINGS := -Wall -Wextra -Werror
# There is no C library, so loops must not be turned into calls to memcpy.
FLAGS := -mcpu=cortex-m0plus -mthumb -std=c11 -O2 -g -ffreestanding -nostdlib \
  -fno-tree-loop-distribute-patterns -I. -I../core $(WARNINGS) $(ROLE_$(ROLE))
SOURCES := boot2.S startup.c clocks.c tick.c player.c recorder.c main.c \
  ../core/luxrig.c ../core/frame.c

LINE_pico := uart.c
LINE_pico-usb := -DLUX_NATIVE_USB=1 usb_controller.c usb_descriptors.c usb_requests.c usb_serial.c

.DELETE_ON_ERROR:
.SECONDARY:

.PHONY: images
images: $(BUILD)/luxrig-pico-usb.uf2 $(BUILD)/luxrig-pico.uf2

$(BUILD)/%.uf2: $(BUILD)/%.elf $(BUILD)/uf2
	$(CROSS)objcopy -O binary $< $(BUILD)/$*.bin
	$(BUILD)/uf2 <$(BUILD)/$*.bin >$@

$(BUILD)/luxrig-%.elf: $(wildcard *.[chS] ../core/*.[ch]) pico.ld Makefile $(BUILD)/role-$(ROLE)
	$(CROSS)gcc $(FLAGS) -T pico.ld $(SOURCES) $(LINE_$*) -lgcc -o $@

$(BUILD)/uf2: uf2.c | $(BUILD)
	$(CC) -std=c11 -O2 $(WARNINGS) $< -o $@

# A change of role makes the image stale.
$(BUILD)/role-$(ROLE): | $(BUILD)
	rm -f $(BUILD)/role-*
	touch $@

$(BUILD):
	mkdir -p $@
