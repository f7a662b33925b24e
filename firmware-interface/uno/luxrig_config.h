/* An ATmega328P at 16 MHz: the Arduino Uno and Nano. */
#ifndef LUXRIG_CONFIG_H
#define LUXRIG_CONFIG_H

/* Set one of these to 0 for a board that only receives, or only transmits. */
#ifndef LUX_TRANSMITS
#define LUX_TRANSMITS 1
#endif
#ifndef LUX_RECEIVES
#define LUX_RECEIVES 1
#endif

/* Set this to 0 to switch the pin once a sample, for a driver that is too slow for PWM. */
#ifndef LUX_PWM
#define LUX_PWM 1
#endif

#define LUX_BOARD_NAME "ATmega328P"
#define LUX_LED_PIN "D3"
#define LUX_ADC_PIN "A0"
#define LUX_TIMER_HZ 16000000UL

/* The processor and the UART set this limit. It is three PWM periods. */
#define LUX_MIN_DIVISOR 768UL
#define LUX_MAX_DIVISOR 65536UL
#define LUX_DEFAULT_DIVISOR LUX_MIN_DIVISOR
#define LUX_DEFAULT_HOLD 4
#define LUX_CARRIER_TICKS (LUX_TRANSMITS && LUX_PWM ? 256 : 1)

/* Each baud rate, with the divisor of the fastest sample rate that it carries. */
#define LUX_BAUD_RATES                                                                             \
  {1000000UL, LUX_DEFAULT_DIVISOR}, {500000UL, 1024UL}, { 115200UL, 4608UL }

#define LUX_LEVEL_BITS (LUX_TRANSMITS ? 8 : 0)
#define LUX_SAMPLE_BITS (LUX_RECEIVES ? 10 : 0)
#define LUX_LEVEL_CAPACITY (LUX_TRANSMITS ? (LUX_RECEIVES ? 512 : 1024) : 1)
#define LUX_SAMPLE_CAPACITY (LUX_RECEIVES ? (LUX_TRANSMITS ? 256 : 512) : 1)
#define LUX_MAX_PAYLOAD 64
#define LUX_WATCHDOG_MILLIS 700

#endif
