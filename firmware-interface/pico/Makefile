# make [BUILD=/abs/dir] [ROLE=both|tx|rx] writes $(BUILD)/luxrig-pico.uf2.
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
SOURCES := boot2.S startup.c clocks.c tick.c uart.c player.c recorder.c main.c \
  ../core/luxrig.c ../core/frame.c

.DELETE_ON_ERROR:

$(BUILD)/luxrig-pico.uf2: $(BUILD)/luxrig-pico.elf $(BUILD)/uf2
	$(CROSS)objcopy -O binary $< $(BUILD)/luxrig-pico.bin
	$(BUILD)/uf2 <$(BUILD)/luxrig-pico.bin >$@

$(BUILD)/luxrig-pico.elf: $(SOURCES) $(wildcard *.h ../core/*.h) pico.ld Makefile $(BUILD)/role-$(ROLE)
	$(CROSS)gcc $(FLAGS) -T pico.ld $(SOURCES) -lgcc -o $@

$(BUILD)/uf2: uf2.c | $(BUILD)
	$(CC) -std=c11 -O2 $(WARNINGS) $< -o $@

# A change of role makes the image stale.
$(BUILD)/role-$(ROLE): | $(BUILD)
	rm -f $(BUILD)/role-*
	touch $@

$(BUILD):
	mkdir -p $@
