#include "host_port.h"

#include <assert.h>
#include <string.h>

volatile lux_level lux_levels[LUX_LEVEL_CAPACITY];
volatile lux_sample lux_samples[LUX_SAMPLE_CAPACITY];
host_board host = {.room = 1024};

static lux_burst burst;
static lux_progress progress;
static uint64_t ticked;
static bool running;

int lux_port_read(void) { return host.input_left > 0 ? (host.input_left--, *host.input++) : -1; }

uint16_t lux_port_room(void) { return host.room; }

void lux_port_write(const uint8_t *bytes, uint16_t count) {
  assert(count <= host.room && host.output_count + count <= sizeof host.output);
  memcpy(host.output + host.output_count, bytes, count);
  host.output_count += count;
}

uint16_t lux_port_millis(void) { return host.millis; }

void lux_port_hold(uint16_t level) {
  running = false;
  host.led = level;
}

void lux_port_start(const lux_burst *next) {
  burst = *next;
  progress = (lux_progress){0};
  ticked = 0;
  running = true;
}

void lux_port_progress(lux_progress *copy) { *copy = progress; }

void host_tick(unsigned ticks) {
  for (; running && ticks > 0; ticks--, ticked++) {
    if (ticked % burst.hold == 0) {
      const bool more = progress.played < burst.levels;
      host.led = more ? lux_levels[progress.played++ % LUX_LEVEL_CAPACITY] : burst.idle;
    }
    if (progress.recorded < burst.samples) {
      lux_samples[progress.recorded++ % LUX_SAMPLE_CAPACITY] = host.led;
    }
    progress.finished =
        progress.recorded == burst.samples && ticked >= (uint64_t)burst.levels * burst.hold;
  }
}
