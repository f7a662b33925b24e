/* The path from the LED's pin to the ADC's input: ambient light, one pole, and noise. */
#ifndef LUXRIG_LIGHT_H
#define LUXRIG_LIGHT_H

#include <stdbool.h>

void light_set_bandwidth(double hertz);

/* Switches the LED at a time, which may lie a little ahead. Calls must come in order of time. */
void light_switch(double seconds, bool on);

/* The reading at a time, as a part of the ADC's range. */
double light_read(double seconds);

#endif
