#include "adapter.h"

#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define FIRST_BAUD 1000000
#define TRANSFER_BYTES 1024
#define BITS_A_BYTE 10
/* A receiver that is faster than the sender can make several bytes of each. */
#define MOST_RECEIVED (5 * TRANSFER_BYTES)

/* Only Linux' termios2 holds the rate as a number. */
#ifdef __linux__
#include <asm/termbits.h>
typedef struct termios2 terminal;
#define GET_TERMINAL TCGETS2
#define SET_TERMINAL TCSETS2
#else
#include <termios.h>
typedef struct termios terminal;
#define GET_TERMINAL TIOCGETA
#define SET_TERMINAL TIOCSETA
#define BOTHER 0
#endif

bool terminal_prepare(int descriptor) {
  terminal raw = {.c_cflag = CS8 | CREAD | CLOCAL | BOTHER};
  raw.c_ispeed = raw.c_ospeed = FIRST_BAUD;
  raw.c_cc[VMIN] = 1;
  return ioctl(descriptor, SET_TERMINAL, &raw) == 0;
}

static double asked_baud(int descriptor) {
  terminal settings;
  return ioctl(descriptor, GET_TERMINAL, &settings) == 0 && settings.c_ospeed > 0
             ? (double)settings.c_ospeed
             : FIRST_BAUD;
}

/* An FT232R divides 3 MHz in eighths. */
static double ftdi_baud(double asked) { return 24e6 / fmax(8, round(24e6 / asked)); }

/* A CP2102 has a fixed table of rates. These are its usual ones, of which it takes the nearest. */
static double cp2102_baud(double asked) {
  static const double rates[] = {9600,   19200,  38400,  57600,  115200, 230400,
                                 250000, 460800, 500000, 576000, 921600};
  double nearest = rates[0];
  for (size_t i = 1; i < sizeof rates / sizeof *rates; i++) {
    nearest = fabs(rates[i] - asked) < fabs(nearest - asked) ? rates[i] : nearest;
  }
  return nearest;
}

const adapter_model *adapter_named(const char *name) {
  static const adapter_model models[] = {
      {"ftdi", 4e-3, 16e-3, 62, ftdi_baud},
      {"cp2102", 4e-3, 16e-3, 64, cp2102_baud},
      {"none", 0, 0, TRANSFER_BYTES, NULL},
  };
  for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
    if (strcmp(name, models[i].name) == 0) {
      return &models[i];
    }
  }
  return NULL;
}

/* The line's level at a time in the sender's bits, while it sends some bytes back to back. */
static int line_level(const uint8_t *sent, int count, double time) {
  const int bit = (int)time;
  return bit >= BITS_A_BYTE * count
             ? 1
             : (0x200 | sent[bit / BITS_A_BYTE] << 1) >> bit % BITS_A_BYTE & 1;
}

/* What a UART reads whose bits last `length` of the sender's. It samples the middle of each. */
static int receive(const uint8_t *sent, int count, double length, uint8_t *received) {
  int made = 0;
  for (int edge = 0; edge < BITS_A_BYTE * count; edge++) {
    const bool falls =
        !line_level(sent, count, edge) && (edge == 0 || line_level(sent, count, edge - 1));
    if (falls && !line_level(sent, count, edge + length / 2)) {
      int byte = 0;
      for (int bit = 0; bit < 8; bit++) {
        byte |= line_level(sent, count, edge + (bit + 1.5) * length) << bit;
      }
      received[made++] = (uint8_t)byte;
      edge = (int)(edge + 9.5 * length);
    }
  }
  return made;
}

static void take(int descriptor, byte_queue *queue, double bit_length, double due) {
  uint8_t sent[TRANSFER_BYTES];
  uint8_t received[MOST_RECEIVED];
  if (queue->in - queue->out > QUEUE_BYTES - MOST_RECEIVED) {
    return;
  }
  const int count = receive(sent, (int)read(descriptor, sent, sizeof sent), bit_length, received);
  for (int i = 0; i < count; i++, queue->in++) {
    queue->bytes[queue->in % QUEUE_BYTES] = received[i];
    queue->due[queue->in % QUEUE_BYTES] = due;
  }
}

static void give(int descriptor, byte_queue *queue, int packet_bytes, double seconds) {
  for (;;) {
    const unsigned first = queue->out % QUEUE_BYTES;
    unsigned count = 0;
    while (count < (unsigned)packet_bytes && queue->out + count != queue->in &&
           first + count < QUEUE_BYTES && queue->due[first + count] <= seconds) {
      count++;
    }
    const ssize_t written = count > 0 ? write(descriptor, queue->bytes + first, count) : 0;
    if (written <= 0) {
      return;
    }
    queue->out += (unsigned)written;
  }
}

void adapter_run(adapter *link, double seconds) {
  const adapter_model *model = link->model;
  const double ratio = model->baud ? model->baud(asked_baud(link->host)) / link->board_baud : 1;
  /* One transfer to the board is under way at a time. */
  if (link->to_board.in == link->to_board.out) {
    take(link->host, &link->to_board, ratio, seconds + model->write_seconds);
  }
  give(link->board, &link->to_board, TRANSFER_BYTES, seconds);
  take(link->board, &link->to_host, 1 / ratio, seconds + model->read_seconds);
  give(link->host, &link->to_host, model->packet_bytes, seconds);
}
