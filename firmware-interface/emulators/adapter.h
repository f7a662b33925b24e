/* A USB-serial adapter between a host's pseudo-terminal and an emulated board. */
#ifndef LUXRIG_ADAPTER_H
#define LUXRIG_ADAPTER_H

#include <stdbool.h>
#include <stdint.h>

#define QUEUE_BYTES 65536

typedef struct {
  const char *name;
  double write_seconds; /* how long each transfer to the board takes */
  double read_seconds;  /* how late the board's bytes reach the host */
  int packet_bytes;     /* the most bytes that reach the host at once */
  /* The rate that it makes when it is asked for one, or NULL if there is no UART on the way. */
  double (*baud)(double asked);
} adapter_model;

typedef struct {
  uint8_t bytes[QUEUE_BYTES];
  double due[QUEUE_BYTES];
  unsigned in, out;
} byte_queue;

typedef struct {
  const adapter_model *model;
  int host, board; /* non-blocking descriptors; the host's is -1 once it is unplugged */
  double board_baud;
  byte_queue to_board, to_host;
} adapter;

/* Returns NULL for a name that is not known. */
const adapter_model *adapter_named(const char *name);

/* Moves the bytes that are due, in both directions. */
void adapter_run(adapter *link, double seconds);

/* Makes a terminal raw, at the baud rate with which boards start. */
bool terminal_prepare(int descriptor);

#endif
