/* UART0, with a DMA ring in each direction. */
#include "pico.h"

#define FIRST_BAUD 1000000u
#define RECEIVE_BITS 12
#define RECEIVE_BYTES (1u << RECEIVE_BITS)
/* Short, because a STATUS queues behind whatever is here. */
#define TRANSMIT_BITS 10
#define TRANSMIT_BYTES (1u << TRANSMIT_BITS)

static volatile uint8_t incoming[RECEIVE_BYTES]
    __attribute__((section(".rings.incoming"), aligned(RECEIVE_BYTES)));
static volatile uint8_t outgoing[TRANSMIT_BYTES]
    __attribute__((section(".rings.outgoing"), aligned(TRANSMIT_BYTES)));

/* Counts of bytes, which wrap. */
static uint32_t taken, arrived;
static volatile uint32_t written, launched, transmitted;
static uint32_t written_when_asked;

/* The receive channel is started again after this many bytes, while the FIFO holds new ones. */
#define RECEIVE_RUN (16 * RECEIVE_BYTES)

/* The divisor has six fractional bits, and takes effect when LCR_H is written. */
void lux_port_baud(uint32_t baud) {
  const uint32_t divisor = (4 * SYSTEM_HZ + baud / 2) / baud;
  UART_CR = 0;
  UART_IBRD = divisor >> 6;
  UART_FBRD = divisor & 63;
  UART_LCR_H = UART_WLEN_8 | UART_FEN;
  UART_CR = UART_UARTEN | UART_TXE | UART_RXE;
}

void line_init(void) {
  release_from_reset(RESET_UART0);
  lux_port_baud(FIRST_BAUD);
  UART_DMACR = UART_RXDMAE | UART_TXDMAE;
  /* The pull-up keeps an unplugged line idle. */
  PAD(PIN_RX) = PAD_IE | PAD_PUE | PAD_SCHMITT;
  GPIO_CTRL(PIN_TX) = GPIO_FUNC_UART;
  GPIO_CTRL(PIN_RX) = GPIO_FUNC_UART;

  DMA_READ_ADDR(DMA_TRANSMIT) = (uintptr_t)outgoing;
  DMA_WRITE_ADDR(DMA_TRANSMIT) = (uintptr_t)&UART_DR;
  DMA_AL1_CTRL(DMA_TRANSMIT) =
      DMA_PACED(DMA_TRANSMIT, DREQ_UART0_TX) | DMA_READ_RING(TRANSMIT_BITS);
  DMA_READ_ADDR(DMA_RECEIVE) = (uintptr_t)&UART_DR;
  DMA_WRITE_ADDR(DMA_RECEIVE) = (uintptr_t)incoming;
  DMA_AL1_CTRL(DMA_RECEIVE) = DMA_PACED(DMA_RECEIVE, DREQ_UART0_RX) | DMA_WRITE_RING(RECEIVE_BITS);
  DMA_AL1_TRANS_COUNT_TRIG(DMA_RECEIVE) = RECEIVE_RUN;
  DMA_INTE1 = 1u << DMA_TRANSMIT | 1u << DMA_RECEIVE;
  NVIC_ISER = 1u << IRQ_DMA_1;
}

static void launch(void) {
  const uint32_t count = written - launched;
  if (launched == transmitted && count > 0) {
    launched += count;
    DMA_AL1_TRANS_COUNT_TRIG(DMA_TRANSMIT) = count;
  }
}

void line_interrupt(void) {
  const uint32_t finished = DMA_INTS1;
  DMA_INTS1 = finished;
  if (finished & 1u << DMA_RECEIVE) {
    DMA_AL1_TRANS_COUNT_TRIG(DMA_RECEIVE) = RECEIVE_RUN;
  }
  if (finished & 1u << DMA_TRANSMIT) {
    transmitted = launched;
    launch();
  }
}

/* The count falls only once a write has landed, unlike the write address (erratum RP2040-E12). */
static bool readable(void) {
  if (taken == arrived) {
    arrived += (RECEIVE_RUN - DMA_TRANS_COUNT(DMA_RECEIVE) - arrived) % RECEIVE_BYTES;
  }
  return taken != arrived;
}

bool line_active(void) {
  const bool wrote = written != written_when_asked;
  written_when_asked = written;
  return wrote || readable();
}

int lux_port_read(void) { return readable() ? incoming[taken++ % RECEIVE_BYTES] : -1; }

uint16_t lux_port_room(void) {
  interrupts_off();
  const uint32_t queued = written - launched + DMA_TRANS_COUNT(DMA_TRANSMIT);
  interrupts_on();
  return (uint16_t)(TRANSMIT_BYTES - queued);
}

void lux_port_write(const uint8_t *bytes, uint16_t count) {
  uint32_t place = written;
  for (const uint8_t *end = bytes + count; bytes != end; bytes++) {
    outgoing[place++ % TRANSMIT_BYTES] = *bytes;
  }
  interrupts_off();
  written = place;
  launch();
  interrupts_on();
}
