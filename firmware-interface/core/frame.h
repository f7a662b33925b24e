/* Frames on the wire: byte stuffing and the checksum. */
#ifndef LUXRIG_FRAME_H
#define LUXRIG_FRAME_H

#include "luxrig.h"

/* A type and a sequence number before the payload, and a checksum after it. */
#define LUX_FRAME_BYTES (LUX_MAX_PAYLOAD + 4)
#define LUX_WIRE_BYTES(payload) ((payload) + 4 + ((payload) + 4) / 254 + 2)

typedef struct {
  uint8_t bytes[LUX_FRAME_BYTES];
  uint16_t length;
  uint16_t crc;
  uint8_t group_left;
  bool zero_follows;
  bool begun;
  bool overflowed;
} lux_reader;

/*
 * Takes one byte from the wire. When that ends a valid frame, returns its length without the
 * checksum, and reader->bytes holds it until the next call. Otherwise returns 0.
 */
uint16_t lux_frame_read(lux_reader *reader, uint8_t byte);

/*
 * Sends the type, sequence number and payload in frame[0..length). It writes the checksum after
 * them, so there must be room for two more bytes.
 */
void lux_frame_send(uint8_t *frame, uint16_t length);

#endif
