/* A port whose line and clocks are in a test's hands, with its ADC wired to its LED. */
#ifndef LUXRIG_HOST_PORT_H
#define LUXRIG_HOST_PORT_H

#include <stddef.h>

#include "luxrig.h"

typedef struct {
  const uint8_t *input;
  size_t input_left;
  uint8_t output[1 << 16];
  size_t output_count;
  uint16_t room;
  uint16_t millis;
  uint16_t led;
} host_board;

extern host_board host;

/* Runs the sample clock for some ticks. */
void host_tick(unsigned ticks);

#endif
