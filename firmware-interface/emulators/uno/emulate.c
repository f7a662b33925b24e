/*
 * emulate IMAGE.hex [--receiver IMAGE.hex] [--trace FILE] [--bandwidth HZ]
 *
 * Runs an ATmega328P in simavr with its UART on descriptor 0, and its LED shining on its ADC. With
 * --receiver, the LED shines on a second chip instead, on descriptor 3 and on a clock of its own.
 */
#define _GNU_SOURCE
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

#include "light.h"
#include "pins.h"

#define NOMINAL_HZ 16e6
#define RECEIVER_PPM 3000
#define SUPPLY_MILLIVOLTS 5000
#define FASTEST_BYTE_CYCLES 160
#define RX_VECTOR 18
#define BAUD_DESCRIPTOR 4
#define BANDWIDTH_HZ 1800.0

#define STEP_SECONDS 4e-6
#define STEPS_A_SLICE 125

/* A busy computer must not look like a slow host, so time stops for one that is this far behind. */
#define UNANSWERED_BYTES 2000
#define HOST_WAIT_MILLIS 300

enum { UCSR0A = 0xC0, UBRR0L = 0xC4, U2X0 = 1 << 1 };

typedef struct {
  avr_t *avr;
  double hertz;
  int descriptor;
  uint8_t in[256], out[4096];
  int in_count, in_next, out_count, unanswered;
  bool blocked, overrun;
  avr_cycle_count_t next_in, last_out, rx_pending, byte_cycles;
} chip;

static FILE *trace;
static volatile sig_atomic_t reset_wanted;
static double now, lit_at;
static bool lit;

static double wall_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void trace_led(bool driven) {
  lit_at = driven ? now : lit_at;
  if (lit != (driven || (lit && now - lit_at < 0.05))) {
    lit = !lit;
    fprintf(trace, "%.6f %s\n", now, lit ? "lit" : "dark");
  }
}

static void trace_samples(conversions *run) {
  if (run->count > 0 && now - run->last_seconds > 0.005) {
    if (run->count > 1) {
      fprintf(trace, "%.6f sampled %ld %.1f\n", now, run->count,
              (double)(run->count - 1) / (run->last_seconds - run->first_seconds));
    }
    run->count = 0;
  }
}

/* Tells the adapter the UART's rate, whenever the firmware changes it. */
static void follow_baud(chip *board, uint32_t index) {
  const uint8_t *registers = board->avr->data;
  const unsigned bit_cycles = (registers[UBRR0L] + 1u) * (registers[UCSR0A] & U2X0 ? 8 : 16);
  const uint32_t report[] = {index, (uint32_t)(board->hertz / bit_cycles)};
  if (board->byte_cycles != 10 * bit_cycles && write(BAUD_DESCRIPTOR, report, sizeof report) > 0) {
    board->byte_cycles = 10 * bit_cycles;
  }
}

/* A byte that comes sooner than the line could carry it is lost, as on a real chip. */
static void on_output(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq;
  chip *board = context;
  const avr_cycle_count_t cycle = board->avr->cycle;
  if (board->last_out <= cycle + board->byte_cycles && board->out_count < (int)sizeof board->out) {
    board->last_out = (board->last_out > cycle ? board->last_out : cycle) + board->byte_cycles;
    board->out[board->out_count++] = (uint8_t)value;
    board->unanswered++;
  }
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *context) {
  ((chip *)context)->blocked = irq->irq == UART_IRQ_OUT_XOFF && value;
}

static void on_rx_pending(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq;
  chip *board = context;
  board->rx_pending = value ? board->avr->cycle : board->rx_pending;
}

/* simavr buffers 64 bytes, but a real chip loses one if its interrupt waits for two more. */
static void on_rx_served(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq;
  chip *board = context;
  if (value && board->avr->cycle - board->rx_pending > 2 * board->byte_cycles) {
    board->overrun = true;
    fprintf(trace, "%.6f overran\n", now);
  }
}

static void never_sleep(avr_t *avr, avr_cycle_count_t cycles) { (void)avr, (void)cycles; }

static avr_cycle_count_t wake(avr_t *avr, avr_cycle_count_t when, void *context) {
  (void)avr, (void)context;
  return when + FASTEST_BYTE_CYCLES;
}

static void reset(chip *board) {
  const avr_cycle_count_t cycle = board->avr->cycle;
  avr_reset(board->avr);
  board->avr->cycle = cycle;
  board->blocked = false;
  uint32_t flags = 0;
  avr_ioctl(board->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  /* A sleeping chip jumps to its next event, which must not be past the next byte. */
  avr_cycle_timer_register(board->avr, FASTEST_BYTE_CYCLES, wake, NULL);
}

static void power_up(chip *board, const char *image, double hertz, int descriptor) {
  uint32_t size = 0;
  uint32_t start = 0;
  uint8_t *code = read_ihex_file(image, &size, &start);
  if (!code) {
    exit(2);
  }
  *board = (chip){avr_make_mcu_by_name("atmega328p"), .hertz = hertz, .descriptor = descriptor};
  avr_t *avr = board->avr;
  avr_init(avr);
  avr_loadcode(avr, code, size, start);
  free(code);
  avr->frequency = (uint32_t)NOMINAL_HZ;
  avr->vcc = avr->avcc = avr->aref = SUPPLY_MILLIVOLTS;
  avr->sleep = never_sleep;
  reset(board);
  avr_irq_t *uart = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
  avr_irq_register_notify(uart + UART_IRQ_OUTPUT, on_output, board);
  avr_irq_register_notify(uart + UART_IRQ_OUT_XON, on_flow, board);
  avr_irq_register_notify(uart + UART_IRQ_OUT_XOFF, on_flow, board);
  avr_irq_t *interrupt = avr_get_interrupt_irq(avr, RX_VECTOR);
  avr_irq_register_notify(interrupt + AVR_INT_IRQ_PENDING, on_rx_pending, board);
  avr_irq_register_notify(interrupt + AVR_INT_IRQ_RUNNING, on_rx_served, board);
}

static void run_until_now(chip *board) {
  avr_t *avr = board->avr;
  if (board->in_next < board->in_count && avr->cycle >= board->next_in && !board->blocked) {
    const uint8_t byte = board->in[board->in_next++];
    if (!board->overrun) {
      avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), byte);
    }
    board->overrun = false;
    board->next_in = avr->cycle + board->byte_cycles;
  }
  while (avr->cycle < (avr_cycle_count_t)(now * board->hertz)) {
    if (avr_run(avr) >= cpu_Done) {
      fputs("the firmware crashed\n", stderr);
      exit(1);
    }
  }
}

/* What nobody reads is lost, as on a real line. */
static void exchange(chip *board) {
  if (board->out_count > 0 && write(board->descriptor, board->out, (size_t)board->out_count)) {
    board->out_count = 0;
  }
  if (board->in_next == board->in_count) {
    struct pollfd host = {board->descriptor, POLLIN, 0};
    const bool behind = board->unanswered > UNANSWERED_BYTES;
    const bool ready = poll(&host, 1, behind ? HOST_WAIT_MILLIS : 0) > 0;
    const ssize_t count = ready ? read(board->descriptor, board->in, sizeof board->in) : 0;
    board->in_next = 0;
    board->in_count = count > 0 ? (int)count : 0;
    board->unanswered = behind || count > 0 ? 0 : board->unanswered;
  }
}

static void want_reset(int signal_number) { reset_wanted = signal_number; }

static const char *option(char **arguments, const char *name) {
  for (char **next = arguments + 1; *next && next[1]; next++) {
    if (strcmp(*next, name) == 0) {
      return next[1];
    }
  }
  return NULL;
}

int main(int count, char **arguments) {
  static chip boards[2];
  const char *receiver = option(arguments, "--receiver");
  const char *trace_path = option(arguments, "--trace");
  trace = fopen(trace_path ? trace_path : "/dev/null", "a");
  if (count < 2 || !trace) {
    fputs("emulate needs an image, and a --trace file that it can write\n", stderr);
    return 2;
  }
  setlinebuf(trace);
  dup2(2, 1); /* simavr's own messages are not the chip's */
  signal(SIGUSR2, want_reset);
  const int chips = receiver ? 2 : 1;
  power_up(&boards[0], arguments[1], NOMINAL_HZ, 0);
  if (receiver) {
    power_up(&boards[1], receiver, NOMINAL_HZ * (1 + RECEIVER_PPM * 1e-6), 3);
  }
  const char *bandwidth = option(arguments, "--bandwidth");
  light_set_bandwidth(bandwidth ? atof(bandwidth) : BANDWIDTH_HZ);
  pins_connect_led(boards[0].avr, boards[0].hertz);
  conversions *converted = pins_connect_adc(boards[chips - 1].avr, boards[chips - 1].hertz);

  for (double origin = wall_seconds();;) {
    for (int step = 0; step < STEPS_A_SLICE; step++) {
      now += STEP_SECONDS;
      for (int i = 0; i < chips; i++) {
        run_until_now(&boards[i]);
      }
      trace_led(pins_watch_led(boards[0].avr, now));
    }
    trace_samples(converted);
    for (int i = 0; i < chips; i++) {
      follow_baud(&boards[i], (uint32_t)i);
      exchange(&boards[i]);
    }
    if (reset_wanted) {
      reset_wanted = 0;
      reset(&boards[0]);
    }
    /* Emulated time never runs ahead of real time, nor races to catch up with it. */
    const double ahead = now - (wall_seconds() - origin);
    if (ahead > 0) {
      usleep((useconds_t)(ahead * 1e6));
    } else if (ahead < -0.002) {
      origin -= ahead;
    }
  }
}
