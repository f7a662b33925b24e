/*
 * emulate IMAGE.hex [--receiver IMAGE.hex] [--trace FILE]
 *
 * Runs an ATmega328P in simavr with its UART on descriptor 0, and its LED shining on its ADC. With
 * --receiver, the LED shines on a second chip instead, on descriptor 3 and on a clock of its own.
 */
#define _GNU_SOURCE
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

#define NOMINAL_HZ 16e6
#define RECEIVER_PPM 3000
#define SUPPLY_MILLIVOLTS 5000
#define CYCLES_A_BYTE 160
#define RX_VECTOR 18

/* The light path, in parts of the ADC's range. */
#define DARK 0.25
#define SWING 0.5
#define NOISE 0.02
#define BANDWIDTH_HZ 1800.0

#define STEP_SECONDS 4e-6
#define STEPS_A_SLICE 125

/* A busy computer must not look like a slow host, so time stops for one that is this far behind. */
#define UNANSWERED_BYTES 1500
#define HOST_WAIT_MILLIS 300

enum { DDRD = 0x2A, PORTD = 0x2B, TCCR2A = 0xB0, OCR2B = 0xB4, LED_BIT = 1 << 3, COM2B = 0x30 };

typedef struct {
  avr_t *avr;
  double hertz;
  int descriptor;
  uint8_t in[256], out[4096];
  int in_count, in_next, out_count, unanswered;
  bool blocked, overrun;
  avr_cycle_count_t next_in, last_out, rx_pending;
} chip;

static FILE *trace;
static volatile sig_atomic_t reset_wanted;
static double now, duty, light, light_at, lit_at;
static double first_sample_at, last_sample_at;
static long samples;
static bool lit;

static double wall_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void advance_light(double time) {
  if (time > light_at) {
    light = duty + (light - duty) * exp(-2 * M_PI * BANDWIDTH_HZ * (time - light_at));
    light_at = time;
  }
}

/* PWM counts as its mean: the ripple is not modelled. */
static void watch_led(const avr_t *avr) {
  const bool pwm = (avr->data[TCCR2A] & COM2B) == COM2B;
  const double pin = pwm ? (255 - avr->data[OCR2B]) / 256.0 : (avr->data[PORTD] & LED_BIT) != 0;
  const double next = avr->data[DDRD] & LED_BIT ? pin : 0;
  if (next != duty) {
    advance_light(now);
    duty = next;
  }
  lit_at = duty > 0 ? now : lit_at;
  if (lit != (duty > 0 || (lit && now - lit_at < 0.05))) {
    lit = !lit;
    fprintf(trace, "%.6f %s\n", now, lit ? "lit" : "dark");
  }
}

static void on_conversion(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq, (void)value;
  const chip *board = context;
  last_sample_at = (double)board->avr->cycle / board->hertz;
  first_sample_at = samples++ == 0 ? last_sample_at : first_sample_at;
  advance_light(last_sample_at);
  const double gaussian = sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
  const double reading = fmax(0, fmin(1, DARK + SWING * light + NOISE * gaussian));
  avr_raise_irq(avr_io_getirq(board->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0),
                (uint32_t)(reading * SUPPLY_MILLIVOLTS));
}

/* A byte that comes sooner than the line could carry it is lost, as on a real chip. */
static void on_output(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq;
  chip *board = context;
  const avr_cycle_count_t cycle = board->avr->cycle;
  if (board->last_out <= cycle + CYCLES_A_BYTE && board->out_count < (int)sizeof board->out) {
    board->last_out = (board->last_out > cycle ? board->last_out : cycle) + CYCLES_A_BYTE;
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
  if (value && board->avr->cycle - board->rx_pending > 2 * CYCLES_A_BYTE) {
    board->overrun = true;
    fprintf(trace, "%.6f overran\n", now);
  }
}

static void never_sleep(avr_t *avr, avr_cycle_count_t cycles) { (void)avr, (void)cycles; }

static avr_cycle_count_t wake(avr_t *avr, avr_cycle_count_t when, void *context) {
  (void)avr, (void)context;
  return when + CYCLES_A_BYTE;
}

static void reset(chip *board) {
  const avr_cycle_count_t cycle = board->avr->cycle;
  avr_reset(board->avr);
  board->avr->cycle = cycle;
  board->blocked = false;
  uint32_t flags = 0;
  avr_ioctl(board->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  /* A sleeping chip jumps to its next event, which must not be past the next byte. */
  avr_cycle_timer_register(board->avr, CYCLES_A_BYTE, wake, NULL);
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
    board->next_in = avr->cycle + CYCLES_A_BYTE;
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
  chip *seeing = &boards[chips - 1];
  avr_irq_register_notify(avr_io_getirq(seeing->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                          on_conversion, seeing);

  for (double origin = wall_seconds();;) {
    for (int step = 0; step < STEPS_A_SLICE; step++) {
      now += STEP_SECONDS;
      for (int i = 0; i < chips; i++) {
        run_until_now(&boards[i]);
      }
      watch_led(boards[0].avr);
    }
    if (samples > 0 && now - last_sample_at > 0.005) {
      if (samples > 1) {
        fprintf(trace, "%.6f sampled %ld %.1f\n", now, samples,
                (double)(samples - 1) / (last_sample_at - first_sample_at));
      }
      samples = 0;
    }
    for (int i = 0; i < chips; i++) {
      exchange(&boards[i]);
    }
    if (reset_wanted) {
      reset_wanted = 0;
      reset(&boards[0]);
    }
    /* Emulated time never runs ahead of real time, nor races to catch up with it. */
    const double lead = now - (wall_seconds() - origin);
    if (lead > 0) {
      usleep((useconds_t)(lead * 1e6));
    } else if (lead < -0.002) {
      origin -= lead;
    }
  }
}
