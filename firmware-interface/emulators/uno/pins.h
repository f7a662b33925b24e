/* Gives simavr the timing of a real chip's PWM pulses and of its ADC's sample and hold. */
#ifndef LUXRIG_PINS_H
#define LUXRIG_PINS_H

#include <stdbool.h>

#include <simavr/sim_avr.h>

typedef struct {
  long count;
  double first_seconds, last_seconds;
} conversions;

/* Makes this chip's pin D3 drive the LED. */
void pins_connect_led(avr_t *avr, double hertz);

/* Follows a pin that is switched without PWM. Returns whether the LED gets any drive. */
bool pins_watch_led(const avr_t *avr, double seconds);

/* Makes this chip's ADC read the light. Returns its count of conversions, which may be cleared. */
conversions *pins_connect_adc(avr_t *avr, double hertz);

#endif
