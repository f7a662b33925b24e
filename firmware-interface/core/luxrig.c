#include "luxrig.h"

#include "frame.h"

enum { HELLO = 1, START, LEVELS, TAKE, LIGHT, PING, INFO = 0x81, STATUS, SAMPLES };
enum { IDLE, LOADING, RUNNING, DONE, UNDERRUN, OVERRUN, WATCHDOG };
enum { NO_REFUSAL, OUT_OF_ORDER, NO_SESSION, UNKNOWN_COMMAND, BAD_ARGUMENT };

#define VERSION 1
/* A port that defines LUX_CARRIER_TICKS also states the optional fields of INFO. */
#ifdef LUX_CARRIER_TICKS
#define NAMES_AT 41
#else
#define NAMES_AT 34
#endif
#define STATUS_BYTES 6
#define LEVEL_BYTES (LUX_LEVEL_BITS <= 8 ? 1 : 2)
#define SAMPLE_BYTES (LUX_SAMPLE_BITS <= 8 ? 1 : 2)
#define TOP_LEVEL ((uint16_t)((1UL << LUX_LEVEL_BITS) - 1))
#define LEVELS_A_FRAME (LUX_MAX_PAYLOAD / LEVEL_BYTES)
#define SAMPLES_A_FRAME ((LUX_MAX_PAYLOAD - 4) / SAMPLE_BYTES)
#define CREDIT_WORTH_TELLING                                                                       \
  (LEVELS_A_FRAME < LUX_LEVEL_CAPACITY / 2 ? LEVELS_A_FRAME : (LUX_LEVEL_CAPACITY + 1) / 2)

static const char names[] = LUX_BOARD_NAME "\0" LUX_LED_PIN "\0" LUX_ADC_PIN;

_Static_assert(NAMES_AT + sizeof names - 1 <= LUX_MAX_PAYLOAD, "the names must fit in INFO");
_Static_assert((LUX_LEVEL_CAPACITY & (LUX_LEVEL_CAPACITY - 1)) == 0, "not a power of two");
_Static_assert((LUX_SAMPLE_CAPACITY & (LUX_SAMPLE_CAPACITY - 1)) == 0, "not a power of two");

static lux_reader reader;
static uint8_t reply[LUX_FRAME_BYTES];

static struct {
  bool open;
  bool info_due;
  bool status_due;
  uint8_t accepted;
  uint8_t refusal;
  uint8_t state;
  uint16_t held;
  uint16_t heard_at;
} session;

/* Counts run from the start of the burst. */
static lux_burst burst;
static lux_progress progress;
static uint32_t loaded;
static uint32_t announced;
static uint32_t sent;
static uint32_t allowed;

static uint16_t get16(const uint8_t *at) { return (uint16_t)(at[0] | (uint16_t)at[1] << 8); }

static uint32_t get32(const uint8_t *at) { return get16(at) | (uint32_t)get16(at + 2) << 16; }

static uint8_t *put16(uint8_t *at, uint16_t value) {
  at[0] = (uint8_t)value;
  at[1] = (uint8_t)(value >> 8);
  return at + 2;
}

static uint8_t *put32(uint8_t *at, uint32_t value) {
  return put16(put16(at, (uint16_t)value), (uint16_t)(value >> 16));
}

static uint32_t lesser(uint32_t a, uint32_t b) { return a < b ? a : b; }

static bool in_burst(void) { return session.state >= LOADING && session.state <= DONE; }

static void hold(uint8_t state, uint16_t level) {
  lux_port_hold(level);
  session.held = level;
  session.state = state;
  session.status_due = true;
}

static void send(uint8_t type, const uint8_t *end) {
  reply[0] = type;
  reply[1] = session.accepted;
  lux_frame_send(reply, (uint16_t)(end - reply));
}

#ifdef LUX_BAUD_RATES
/* Long enough for a whole HELLO to arrive, and well short of the time to the next. */
#define UNREADABLE_MILLIS 40

static const struct {
  uint32_t baud;
  uint32_t divisor; /* of the fastest sample rate that it carries */
} rates[] = {LUX_BAUD_RATES};

static struct {
  uint8_t rate;
  bool agreed; /* a valid frame came within the watchdog's period */
  bool unread; /* bytes have come since the last valid frame */
  uint16_t unread_since;
} line;

/* Tries the next baud rate whenever a host sends something that is no frame. */
static void search_baud(bool got_byte, bool got_frame) {
  const uint16_t now = lux_port_millis();
  line.agreed =
      got_frame || (line.agreed && (uint16_t)(now - session.heard_at) <= LUX_WATCHDOG_MILLIS);
  if (line.agreed) {
    line.unread = false;
  } else if (got_byte && !line.unread) {
    line.unread = true;
    line.unread_since = now;
  } else if (line.unread && (uint16_t)(now - line.unread_since) >= UNREADABLE_MILLIS) {
    line.unread = false;
    line.rate = (uint8_t)((line.rate + 1u) % (sizeof rates / sizeof *rates));
    lux_port_baud(rates[line.rate].baud);
  }
}

#define DEFAULT_DIVISOR rates[line.rate].divisor
#else
static void search_baud(bool got_byte, bool got_frame) { (void)got_byte, (void)got_frame; }

#define DEFAULT_DIVISOR LUX_DEFAULT_DIVISOR
#endif

#ifndef LUX_STREAM_DIVISOR
#define LUX_STREAM_DIVISOR DEFAULT_DIVISOR
#endif
#ifndef LUX_NATIVE_USB
#define LUX_NATIVE_USB 0
#endif

static void send_info(void) {
  static const uint8_t zero = 0;
  uint8_t *at = reply + 2;
  *at++ = VERSION;
  *at++ = NAMES_AT;
  at = put32(put32(at, LUX_TIMER_HZ), LUX_MIN_DIVISOR);
  at = put32(put32(at, LUX_MAX_DIVISOR), DEFAULT_DIVISOR);
  at = put16(at, LUX_DEFAULT_HOLD);
  *at++ = LUX_LEVEL_BITS;
  *at++ = LUX_SAMPLE_BITS;
  at = put32(put32(at, LUX_LEVEL_CAPACITY), LUX_SAMPLE_CAPACITY);
  at = put16(put16(at, LUX_MAX_PAYLOAD), LUX_WATCHDOG_MILLIS);
#ifdef LUX_CARRIER_TICKS
  at = put32(put16(at, LUX_CARRIER_TICKS), LUX_STREAM_DIVISOR);
  *at++ = LUX_NATIVE_USB;
#endif
  for (const char *next = names; next != names + sizeof names - 1; next++) {
    *at++ = (uint8_t)*next;
  }
  lux_port_write(&zero, 1);
  send(INFO, at);
}

static uint32_t credit(void) { return in_burst() ? progress.played + LUX_LEVEL_CAPACITY : 0; }

static void send_status(void) {
  announced = credit();
  reply[2] = session.state;
  reply[3] = session.refusal;
  send(STATUS, put32(reply + 4, announced));
  session.refusal = NO_REFUSAL;
  session.status_due = false;
}

/* Looks at the port's progress, and ends the burst if a ring has run dry or over. */
static void follow(void) {
  if (session.state == LOADING && loaded == lesser(burst.levels, LUX_LEVEL_CAPACITY)) {
    lux_port_start(&burst);
    session.state = RUNNING;
    session.status_due = true;
  }
  if (session.state == RUNNING) {
    lux_port_progress(&progress);
    if (progress.played > loaded) {
      hold(UNDERRUN, burst.idle);
    } else if (progress.late) {
      hold(OVERRUN, burst.idle);
    } else if (progress.finished) {
      hold(DONE, burst.idle);
    } else if (credit() - announced >= CREDIT_WORTH_TELLING && announced < burst.levels) {
      session.status_due = true;
    }
  }
  /* While the clock runs, the place of the next sample is as good as overwritten. */
  if (in_burst() &&
      progress.recorded - sent + (progress.recorded < burst.samples) > LUX_SAMPLE_CAPACITY) {
    hold(OVERRUN, burst.idle);
  }
}

static void send_samples(void) {
  const uint32_t ready = lesser(progress.recorded, allowed);
  const bool last = ready == allowed || ready == burst.samples;
  if (ready <= sent || (ready - sent < SAMPLES_A_FRAME && !last)) {
    return;
  }
  const uint16_t count = (uint16_t)lesser(ready - sent, SAMPLES_A_FRAME);
  uint8_t *at = put32(reply + 2, sent);
  unsigned place = (unsigned)sent;
  for (uint16_t left = count; left > 0; left--) {
    const lux_sample sample = lux_samples[place++ & (LUX_SAMPLE_CAPACITY - 1)];
    *at++ = (uint8_t)sample;
    if (SAMPLE_BYTES == 2) {
      *at++ = (uint8_t)(sample >> 8);
    }
  }
  /* The clock ran on during the copy, and may have overtaken it. */
  follow();
  if (in_burst()) {
    sent += count;
    send(SAMPLES, at);
  }
}

static bool start(const uint8_t *fields) {
  const uint32_t divisor = get32(fields + 4);
  const uint32_t levels = get32(fields + 12);
  const uint32_t samples = get32(fields + 16);
  if (divisor < LUX_MIN_DIVISOR || divisor > LUX_MAX_DIVISOR || get16(fields + 8) == 0 ||
      get16(fields + 10) > TOP_LEVEL || (levels | samples) > INT32_MAX ||
      (LUX_LEVEL_BITS == 0 && levels > 0) || (LUX_SAMPLE_BITS == 0 && samples > 0)) {
    return false;
  }
  hold(LOADING, get16(fields + 10));
  burst.divisor = divisor;
  burst.levels = levels;
  burst.samples = samples;
  burst.hold = get16(fields + 8);
  burst.idle = session.held;
  progress.played = progress.recorded = 0;
  loaded = sent = allowed = 0;
  return true;
}

static bool load(const uint8_t *at, uint16_t length) {
  const uint16_t count = length / LEVEL_BYTES;
  if (loaded + count > lesser(credit(), burst.levels)) {
    return false;
  }
  unsigned place = (unsigned)loaded;
  for (uint16_t left = count; left > 0; left--, at += LEVEL_BYTES) {
    const uint16_t level = LEVEL_BYTES == 1 ? *at : get16(at);
    lux_levels[place++ & (LUX_LEVEL_CAPACITY - 1)] = (lux_level)lesser(level, TOP_LEVEL);
  }
  /* These count only once it is known that the clock had not already passed them. */
  follow();
  loaded += count;
  return true;
}

static bool take(const uint8_t *fields) {
  const uint32_t have = get32(fields);
  if (have > progress.recorded) {
    return false;
  }
  allowed = get32(fields + 4);
  if (fields[8] != 0 || have > sent) {
    sent = have;
  }
  return true;
}

static uint8_t execute(uint8_t type, const uint8_t *fields, uint16_t length) {
  bool valid = true;
  switch (type) {
  case START:
    valid = length >= 20 && start(fields);
    break;
  case LEVELS:
    valid = !in_burst() || load(fields, length);
    break;
  case TAKE:
    valid = !in_burst() || (length >= 9 && take(fields));
    break;
  case LIGHT:
    valid = length >= 2 && get16(fields) <= TOP_LEVEL;
    if (valid) {
      hold(IDLE, get16(fields));
    }
    break;
  case PING:
    break;
  default:
    return UNKNOWN_COMMAND;
  }
  return valid ? NO_REFUSAL : BAD_ARGUMENT;
}

static void handle(const uint8_t *frame, uint16_t length) {
  const uint8_t ahead = (uint8_t)(frame[1] - session.accepted);
  uint8_t refusal = NO_REFUSAL;
  session.heard_at = lux_port_millis();
  if (frame[0] == HELLO) {
    hold(IDLE, 0);
    session.open = session.info_due = true;
    session.status_due = false;
    session.refusal = NO_REFUSAL;
    session.accepted = frame[1];
    return;
  }
  if (!session.open) {
    refusal = NO_SESSION;
  } else if (ahead == 1) {
    session.accepted = frame[1];
    refusal = execute(frame[0], frame + 2, (uint16_t)(length - 2));
  } else if (ahead != 0 && ahead <= 128) {
    refusal = OUT_OF_ORDER;
  }
  /* If the line is busy, one STATUS answers several commands, with the gravest refusal. */
  session.refusal = refusal > session.refusal ? refusal : session.refusal;
  session.status_due = true;
}

void lux_poll(void) {
  /* One frame at a time, so that a flood of bytes starves neither the samples nor the watchdog. */
  uint16_t bytes = 0;
  uint16_t length = 0;
  for (; length == 0 && bytes < LUX_WIRE_BYTES(LUX_MAX_PAYLOAD); bytes++) {
    const int byte = lux_port_read();
    if (byte < 0) {
      break;
    }
    length = lux_frame_read(&reader, (uint8_t)byte);
  }
  if (length > 0) {
    handle(reader.bytes, length);
  }
  search_baud(bytes > 0, length > 0);
  const bool active = session.held > 0 || session.state == LOADING || session.state == RUNNING;
  if (active && (uint16_t)(lux_port_millis() - session.heard_at) > LUX_WATCHDOG_MILLIS) {
    hold(WATCHDOG, 0);
  }
  follow();
  if (session.info_due) {
    if (lux_port_room() > LUX_WIRE_BYTES(LUX_MAX_PAYLOAD)) {
      session.info_due = false;
      send_info();
    }
    return;
  }
  if (session.status_due && lux_port_room() >= LUX_WIRE_BYTES(STATUS_BYTES)) {
    send_status();
  }
  if (in_burst() && !session.status_due && lux_port_room() >= LUX_WIRE_BYTES(LUX_MAX_PAYLOAD)) {
    send_samples();
  }
}
