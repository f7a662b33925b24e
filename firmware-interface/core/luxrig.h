/*
 * The board's end of the wire protocol (PROTOCOL.md), for any microcontroller.
 *
 * It allocates nothing and needs no C library. A port supplies luxrig_config.h and the lux_port_
 * functions, and calls lux_poll for ever. PORTING.md goes through it.
 */
#ifndef LUXRIG_H
#define LUXRIG_H

#include <stdbool.h>
#include <stdint.h>

#include "luxrig_config.h"

#ifdef __cplusplus
extern "C" {
#endif

#if LUX_LEVEL_BITS <= 8
typedef uint8_t lux_level;
#else
typedef uint16_t lux_level;
#endif
typedef uint16_t lux_sample;

/*
 * Rings: level or sample n of a burst is at n modulo the capacity, which is a power of two. The
 * port defines them, since only it knows how they must be aligned.
 */
extern volatile lux_level lux_levels[LUX_LEVEL_CAPACITY];
extern volatile lux_sample lux_samples[LUX_SAMPLE_CAPACITY];

typedef struct {
  uint32_t divisor; /* the sample rate is LUX_TIMER_HZ / divisor */
  uint32_t levels;
  uint32_t samples;
  uint16_t hold; /* samples for each level */
  uint16_t idle; /* the level after the last */
} lux_burst;

typedef struct {
  uint32_t played;   /* levels read from the ring, up to the burst's number */
  uint32_t recorded; /* samples written to the ring, up to the burst's number */
  bool finished;     /* the last level has had its time, and the last sample is in */
  bool late;         /* the port could not keep to its clock */
} lux_progress;

/* Does whatever is due, and never waits. The core itself notices a ring that ran over or dry. */
void lux_poll(void);

/* Returns the next byte from the host, or -1 if there is none. */
int lux_port_read(void);

/* Returns how many bytes lux_port_write can take now. It must reach LUX_MAX_PAYLOAD + 32 or so. */
uint16_t lux_port_room(void);

void lux_port_write(const uint8_t *bytes, uint16_t count);

/* A clock that counts milliseconds, and wraps. */
uint16_t lux_port_millis(void);

/* Stops any burst, and holds a level. Level 0 must be wholly dark. */
void lux_port_hold(uint16_t level);

/* Starts the sample clock: plays lux_levels and fills lux_samples until the burst is finished. */
void lux_port_start(const lux_burst *burst);

void lux_port_progress(lux_progress *progress);

#ifdef LUX_BAUD_RATES
/* Sets the UART's rate. The port starts at the first of LUX_BAUD_RATES by itself. */
void lux_port_baud(uint32_t baud);
#endif

#ifdef __cplusplus
}
#endif

#endif
