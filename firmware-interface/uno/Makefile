# make [ROLE=both|tx|rx] [OUTPUT=pwm|pin]   builds $(BUILD)/luxrig-uno.hex
# make flash PORT=/dev/ttyACM0              writes it to a board; an old Nano needs BOOT_BAUD=57600
# make sketch                               gathers $(BUILD)/luxrig_uno, for the Arduino IDE
BUILD ?= ../../target/firmware/uno
ROLE ?= both
OUTPUT ?= pwm
BOOT_BAUD ?= 115200

OPTIONS_both :=
OPTIONS_tx := -DLUX_RECEIVES=0
OPTIONS_rx := -DLUX_TRANSMITS=0
OPTIONS_pwm :=
OPTIONS_pin := -DLUX_PWM=0
ifneq ($(words $(filter both tx rx,$(ROLE)) $(filter pwm pin,$(OUTPUT))),2)
$(error ROLE must be both, tx or rx, and OUTPUT must be pwm or pin)
endif

SOURCES := port.c $(wildcard ../core/*.c)
HEADERS := $(wildcard *.h ../core/*.h)

# It builds in a second, and the options may have changed, so it is always built.
.PHONY: image flash sketch
image:
	mkdir -p "$(BUILD)"
	avr-gcc -mmcu=atmega328p -std=gnu11 -O2 -flto -Wall -Wextra -Werror -Wno-type-limits -I. -I../core \
		$(OPTIONS_$(ROLE)) $(OPTIONS_$(OUTPUT)) main.c $(SOURCES) -o "$(BUILD)/luxrig-uno.elf"
	avr-objcopy -O ihex -R .eeprom "$(BUILD)/luxrig-uno.elf" "$(BUILD)/luxrig-uno.hex"
	avr-size "$(BUILD)/luxrig-uno.elf"

flash: image
	avrdude -p atmega328p -c arduino -b $(BOOT_BAUD) -P "$(PORT)" -U "flash:w:$(BUILD)/luxrig-uno.hex:i"

sketch:
	mkdir -p "$(BUILD)/luxrig_uno"
	cp luxrig_uno.ino $(SOURCES) $(HEADERS) "$(BUILD)/luxrig_uno"
