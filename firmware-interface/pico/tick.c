/* The millisecond clock. It only times the watchdog, so it may lose a little at each tick. */
#include "pico.h"

static volatile uint16_t millis;

static void arm(void) { TIMER_ALARM0 = TIMER_RAWL + 1000; }

void tick_init(void) {
  release_from_reset(RESET_TIMER);
  TIMER_INTE = 1;
  NVIC_ISER = 1u << IRQ_TIMER_0;
  arm();
}

void tick_interrupt(void) {
  TIMER_INTR = 1;
  arm();
  millis++;
}

uint16_t lux_port_millis(void) { return millis; }
