/* Joins the player and the recorder into the core's one burst, and runs the core. */
#include "pico.h"

void lux_port_hold(uint16_t level) {
  player_hold(level);
  recorder_stop();
}

void lux_port_start(const lux_burst *burst) {
  player_prepare(burst);
  recorder_prepare(burst);
  interrupts_off();
  player_start();
  recorder_start();
  interrupts_on();
}

void lux_port_progress(lux_progress *progress) {
  progress->finished = true;
  progress->late = false;
  player_progress(progress);
  recorder_progress(progress);
}

int main(void) {
  clocks_init();
  release_from_reset(RESET_IO_BANK0 | RESET_PADS_BANK0 | RESET_DMA);
  player_init();
  recorder_init();
  line_init();
  tick_init();
  for (;;) {
    lux_poll();
    if (!line_active()) {
      wait_for_interrupt();
    }
  }
}
