/* The core against PROTOCOL.md, whose numbers are written out here rather than shared. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"
#include "host_port.h"

enum { HELLO = 1, START, LEVELS, TAKE, LIGHT, PING };
enum { DONE = 3, UNDERRUN, OVERRUN, WATCHDOG };

#define MOST_SAMPLES 4096

static struct {
  uint8_t sequence, state, refusal;
  uint32_t credit, received;
  uint16_t samples[MOST_SAMPLES];
} seen;

static uint32_t number(const uint8_t *at, int bytes) {
  return bytes == 0 ? 0 : at[0] | number(at + 1, bytes - 1) << 8;
}

static void listen(void) {
  static lux_reader reader;
  for (size_t i = 0; i < host.output_count; i++) {
    const uint16_t length = lux_frame_read(&reader, host.output[i]);
    const uint8_t *frame = reader.bytes;
    if (length > 0 && frame[0] == 0x82) {
      seen.state = frame[2];
      seen.refusal = frame[3];
      seen.credit = number(frame + 4, 4);
    } else if (length > 0 && frame[0] == 0x83) {
      seen.received = number(frame + 2, 4);
      for (int at = 6; at < length; at += 2) {
        seen.samples[seen.received++ % MOST_SAMPLES] = (uint16_t)number(frame + at, 2);
      }
    }
  }
  host.output_count = 0;
}

static void feed(const uint8_t *bytes, size_t count) {
  host.input = bytes;
  host.input_left = count;
  for (int spare = 4; host.input_left > 0 || spare-- > 0;) {
    lux_poll();
    listen();
  }
}

/* Sends a command whose payload is the given fields, each a width in bytes and then a value. */
static void command(uint8_t type, size_t count, const uint32_t *fields) {
  uint8_t frame[LUX_FRAME_BYTES] = {type, ++seen.sequence};
  uint16_t length = 2;
  for (size_t i = 0; i < count; i += 2) {
    for (uint32_t byte = 0; byte < fields[i]; byte++) {
      frame[length++] = (uint8_t)(fields[i + 1] >> (8 * byte));
    }
  }
  const uint16_t room = host.room;
  host.room = UINT16_MAX;
  lux_frame_send(frame, length);
  host.room = room;
  uint8_t wire[LUX_WIRE_BYTES(LUX_MAX_PAYLOAD)];
  const size_t size = host.output_count;
  memcpy(wire, host.output, size);
  host.output_count = 0;
  feed(wire, size);
}

#define COMMAND(type, ...)                                                                         \
  command(type, sizeof((uint32_t[]){__VA_ARGS__}) / 4, (uint32_t[]){__VA_ARGS__})

static void begin(uint32_t levels, uint32_t samples) {
  COMMAND(HELLO, 1, 1);
  COMMAND(START, 4, 7, 4, 100, 2, 2, 2, 5, 4, levels, 4, samples);
  seen.received = 0;
}

static size_t unhex(const char *text, uint8_t *bytes) {
  size_t count = 0;
  for (unsigned value = 0; sscanf(&text[2 * count], "%2x", &value) == 1;) {
    bytes[count++] = (uint8_t)value;
  }
  return count;
}

static void agrees_with_the_shared_vectors(const char *path) {
  FILE *file = fopen(path, "r");
  assert(file);
  char line[2048];
  int vectors = 0;
  while (fgets(line, sizeof line, file)) {
    if (line[0] == '#') {
      continue;
    }
    uint8_t frame[LUX_FRAME_BYTES];
    uint8_t wire[LUX_WIRE_BYTES(LUX_MAX_PAYLOAD)];
    const size_t length = unhex(strtok(line, " "), frame);
    const size_t size = unhex(strtok(NULL, " "), wire);
    lux_frame_send(frame, (uint16_t)length);
    assert(host.output_count == size && memcmp(host.output, wire, size) == 0);
    host.output_count = 0;
    lux_reader reader = {0};
    for (size_t i = 0; i < size; i++) {
      assert(lux_frame_read(&reader, wire[i]) == (i + 1 == size ? length : 0));
    }
    assert(memcmp(reader.bytes, frame, length) == 0);
    vectors++;
  }
  fclose(file);
  assert(vectors > 0);
}

static void refuses_commands_before_hello(void) {
  COMMAND(LIGHT, 2, 9);
  assert(seen.refusal == 2 && host.led == 0);
}

static void streams_a_burst_longer_than_its_rings(void) {
  begin(1000, 2010);
  COMMAND(TAKE, 4, 0, 4, 2010, 1, 0);
  for (uint32_t loaded = 0, rounds = 0; seen.state != DONE || seen.received < 2010; rounds++) {
    assert(rounds < 2000 && seen.state <= DONE);
    for (; loaded < 1000 && loaded < seen.credit; loaded++) {
      COMMAND(LEVELS, 2, loaded);
    }
    host_tick(3);
    feed(NULL, 0);
  }
  for (int n = 0; n < 2010; n++) {
    assert(seen.samples[n] == (n < 2000 ? n / 2 : 5));
  }
  assert(host.led == 5);
}

static void reports_an_underrun_even_if_the_levels_come_just_after(void) {
  begin(100, 0);
  for (uint32_t i = 0; i < LUX_LEVEL_CAPACITY; i++) {
    COMMAND(LEVELS, 2, i);
  }
  host_tick(8);
  feed(NULL, 0);
  host_tick(2 * LUX_LEVEL_CAPACITY - 7);
  COMMAND(LEVELS, 2, 1, 2, 2);
  assert(seen.state == UNDERRUN && host.led == 5);
}

static void never_sends_a_sample_that_was_overwritten(void) {
  begin(0, 1000);
  host_tick(LUX_SAMPLE_CAPACITY + 1);
  COMMAND(TAKE, 4, 0, 4, 1000, 1, 0);
  assert(seen.state == OVERRUN && seen.received == 0);

  begin(0, 1000);
  COMMAND(TAKE, 4, 0, 4, 1000, 1, 0);
  for (int i = 0; i < 4; i++) {
    host_tick(100);
    feed(NULL, 0);
  }
  COMMAND(TAKE, 4, 200, 4, 1000, 1, 1);
  assert(seen.state < DONE);
  COMMAND(TAKE, 4, 100, 4, 1000, 1, 1);
  assert(seen.state == OVERRUN);
}

static void goes_dark_when_the_host_is_silent_while_the_clock_wraps(void) {
  host.millis = UINT16_MAX - 100;
  COMMAND(HELLO, 1, 1);
  COMMAND(LIGHT, 2, 700);
  host.millis += LUX_WATCHDOG_MILLIS;
  feed(NULL, 0);
  assert(host.led == 700);
  host.millis++;
  feed((const uint8_t *)"noise", 6);
  assert(host.led == 0 && seen.state == WATCHDOG);
}

static uint32_t any(void) { return (uint32_t)rand() >> (rand() % 31); }

/* Rubbish rarely passes the checksum, so most of the input is valid frames with random fields. */
static void survives_random_input(void) {
  srand(1);
  for (int round = 0; round < 200000; round++) {
    uint8_t rubbish[600];
    const size_t count = rand() % 50 == 0 ? any() % sizeof rubbish : 0;
    for (size_t i = 0; i < count; i++) {
      rubbish[i] = (uint8_t)rand();
    }
    feed(rubbish, count);
    host.room = (uint16_t)(rand() % 4 ? 1024 : rand() % 300);
    host.millis += (uint16_t)(rand() % 1000 == 0 ? 600 : 1);
    host_tick(any() % 64);
    const uint32_t fields[] = {
        4, any(), 4, 10 + any() % 1000, 2, any() % 4, 2, any() % 1100, 4, any(), 4, any()};
    const uint8_t type = (uint8_t)(rand() % 20 ? LEVELS + rand() % 2 : rand() % 9);
    command(type, type == LEVELS ? 2 : rand() % 8 ? 12 : 2 * (size_t)(rand() % 6), fields);
    if (rand() % 100 == 0) {
      COMMAND(HELLO, 1, 1);
      assert(host.led == 0);
    }
    assert(host.led < 1 << LUX_LEVEL_BITS);
  }
  host.room = 1024;
  feed((const uint8_t *)"", 1);
  streams_a_burst_longer_than_its_rings();
}

int main(int count, char **arguments) {
  assert(count == 2);
  agrees_with_the_shared_vectors(arguments[1]);
  refuses_commands_before_hello();
  streams_a_burst_longer_than_its_rings();
  reports_an_underrun_even_if_the_levels_come_just_after();
  never_sends_a_sample_that_was_overwritten();
  goes_dark_when_the_host_is_silent_while_the_clock_wraps();
  survives_random_input();
  puts("the core passes");
  return 0;
}
