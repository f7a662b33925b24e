/* What the Pico states in the handshake. The Makefile's ROLE may set either width to 0. */
#ifndef LUXRIG_CONFIG_H
#define LUXRIG_CONFIG_H

#define LUX_BOARD_NAME "Raspberry Pi Pico"

/* The fastest clock that divides both the system's 128 MHz and the ADC's 48 MHz. */
#define LUX_TIMER_HZ 16000000u
/* A conversion takes 2 microseconds. */
#define LUX_MIN_DIVISOR 32u
/* One sample's worth of system clocks must fit a 16-bit PWM counter. */
#define LUX_MAX_DIVISOR 8192u
/* 40 kS/s, which with its framing takes 84% of the UART. */
#define LUX_DEFAULT_DIVISOR 400u
#define LUX_DEFAULT_HOLD 4
#define LUX_CARRIER_TICKS (LUX_LEVEL_BITS > 0 ? 32 : 1)

#ifdef LUX_NATIVE_USB
/* 250 kS/s, which with its framing is 525 kB/s. */
#define LUX_STREAM_DIVISOR 64u
#else
/* Each baud rate, with the divisor of the fastest sample rate that it carries. */
#define LUX_BAUD_RATES                                                                             \
  {1000000u, LUX_DEFAULT_DIVISOR}, {500000u, 800u}, { 115200u, 4000u }
#endif

#ifndef LUX_LEVEL_BITS
#define LUX_LEVEL_BITS 8
#define LUX_LEVEL_CAPACITY 32768u
#define LUX_LED_PIN "GP16"
#else
#define LUX_LEVEL_CAPACITY 2u
#define LUX_LED_PIN ""
#endif

#ifndef LUX_SAMPLE_BITS
#define LUX_SAMPLE_BITS 12
#define LUX_SAMPLE_CAPACITY 65536u
#define LUX_ADC_PIN "GP26"
#else
#define LUX_SAMPLE_CAPACITY 2u
#define LUX_ADC_PIN ""
#endif

#define LUX_MAX_PAYLOAD 248
#define LUX_WATCHDOG_MILLIS 700

#endif
