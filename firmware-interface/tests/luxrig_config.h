/* A board on the host, with rings so small that every test wraps them. */
#ifndef LUXRIG_CONFIG_H
#define LUXRIG_CONFIG_H

#define LUX_BOARD_NAME "host"
#define LUX_LED_PIN "led"
#define LUX_ADC_PIN "adc"
#define LUX_TIMER_HZ 1000000UL
#define LUX_MIN_DIVISOR 10UL
#define LUX_MAX_DIVISOR 1000UL
#define LUX_DEFAULT_DIVISOR 100UL
#define LUX_DEFAULT_HOLD 2
#define LUX_LEVEL_BITS 10
#define LUX_SAMPLE_BITS 10
#define LUX_LEVEL_CAPACITY 16
#define LUX_SAMPLE_CAPACITY 256
#define LUX_MAX_PAYLOAD 256
#define LUX_WATCHDOG_MILLIS 500

#endif
