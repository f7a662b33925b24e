#include "frame.h"

#define LONGEST_GROUP 0xFF

/* CRC-16/IBM-3740 a byte at a time, by shifts: a table would take a quarter of an Uno's RAM. */
static inline uint16_t crc_step(uint16_t crc, uint8_t byte) {
  uint8_t x = (uint8_t)((crc >> 8) ^ byte);
  x ^= (uint8_t)(x >> 4);
  const uint8_t high = (uint8_t)((uint8_t)crc ^ (uint8_t)(x << 4) ^ (uint8_t)(x >> 3));
  const uint8_t low = (uint8_t)(x ^ (uint8_t)(x << 5));
  return (uint16_t)((uint16_t)high << 8 | low);
}

static void append(lux_reader *reader, uint8_t byte) {
  if (reader->length == LUX_FRAME_BYTES) {
    reader->overflowed = true;
    return;
  }
  reader->bytes[reader->length++] = byte;
  reader->crc = crc_step(reader->crc, byte);
}

uint16_t lux_frame_read(lux_reader *reader, uint8_t byte) {
  if (byte == 0) {
    const bool whole = reader->begun && !reader->overflowed && reader->group_left == 0 &&
                       reader->length >= 4 && reader->crc == 0;
    reader->begun = false;
    return whole ? (uint16_t)(reader->length - 2) : 0;
  }
  if (!reader->begun) {
    reader->begun = true;
    reader->length = 0;
    reader->crc = 0xFFFF;
    reader->group_left = 0;
    reader->zero_follows = false;
    reader->overflowed = false;
  }
  if (reader->group_left > 0) {
    reader->group_left--;
    append(reader, byte);
  } else {
    if (reader->zero_follows) {
      append(reader, 0);
    }
    reader->group_left = (uint8_t)(byte - 1);
    reader->zero_follows = byte != LONGEST_GROUP;
  }
  return 0;
}

void lux_frame_send(uint8_t *frame, uint16_t length) {
  static uint8_t wire[LUX_WIRE_BYTES(LUX_MAX_PAYLOAD)];
  uint16_t crc = 0xFFFF;
  const uint8_t *end = frame + length;
  for (const uint8_t *next = frame; next != end; next++) {
    crc = crc_step(crc, *next);
  }
  frame[length] = (uint8_t)(crc >> 8);
  frame[length + 1] = (uint8_t)crc;
  end += 2;

  uint8_t *code = wire;
  uint8_t *out = wire + 1;
  uint8_t group = 1;
  for (const uint8_t *next = frame; next != end; next++) {
    const uint8_t byte = *next;
    if (byte != 0) {
      *out++ = byte;
      group++;
    }
    if (byte == 0 || group == LONGEST_GROUP) {
      *code = group;
      code = out++;
      group = 1;
    }
  }
  *code = group;
  *out++ = 0;
  lux_port_write(wire, (uint16_t)(out - wire));
}
