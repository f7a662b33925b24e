/* Timer 1 clocks the samples, timer 2 makes the PWM, and timer 0 counts milliseconds. */
#include "port.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <util/atomic.h>

#include "luxrig.h"

#define FIRST_BAUD 1000000UL
#define CARRIER_CYCLES 256
#define TX_RING 128
#define RX_RING 256

volatile lux_level lux_levels[LUX_LEVEL_CAPACITY];
volatile lux_sample lux_samples[LUX_SAMPLE_CAPACITY];

static volatile uint8_t tx_ring[TX_RING];
static volatile uint8_t rx_ring[RX_RING];
static volatile uint8_t tx_in, tx_out, rx_in, rx_out;
static volatile uint16_t millis;

/* The sample clock's interrupt shares these, so the rest of the code touches them with it off. */
static lux_burst burst;
static lux_progress progress;
static uint16_t hold_left;
static uint8_t level;
static bool in_burst, converting, played_out;

ISR(USART_RX_vect) {
  const uint8_t byte = UDR0;
  const uint8_t next = (uint8_t)(rx_in + 1);
  if (next != rx_out) { /* otherwise the frame fails its checksum, and is sent again */
    rx_ring[rx_in] = byte;
    rx_in = next;
  }
}

ISR(USART_UDRE_vect) {
  const uint8_t out = tx_out;
  if (out == tx_in) {
    UCSR0B &= (uint8_t)~_BV(UDRIE0);
  } else {
    UDR0 = tx_ring[out % TX_RING];
    tx_out = (uint8_t)(out + 1);
  }
}

ISR(TIMER0_COMPA_vect, ISR_NOBLOCK) { millis++; }

static inline void drive(uint8_t next) {
  level = next;
  /* Inverted PWM is wholly dark at level 0, where plain PWM would still give a spike. */
  OCR2B = (uint8_t)~next;
}

/* First-order sigma-delta: off and full drive are exact, and levels between them are on average. */
static inline void switch_pin(void) {
  static uint8_t owed;
  const uint16_t sum = (uint16_t)owed + level;
  if (sum >= 255) {
    PORTD |= _BV(PORTD3);
    owed = (uint8_t)(sum - 255);
  } else {
    PORTD &= (uint8_t)~_BV(PORTD3);
    owed = (uint8_t)sum;
  }
}

static inline void play(void) {
  if (--hold_left == 0) {
    hold_left = burst.hold;
    played_out = progress.played == burst.levels;
    drive(played_out ? (uint8_t)burst.idle
                     : lux_levels[(uint16_t)progress.played++ & (LUX_LEVEL_CAPACITY - 1)]);
  }
}

/* This tick has triggered a conversion. The last one's result stays until that ends. */
static inline uint16_t take_conversion(void) {
  const uint16_t sample = ADC;
  if (converting && !(ADCSRA & _BV(ADIF))) {
    progress.late = true;
  }
  /* This clears ADIF. ADSC is set already on a real chip, but simavr has no timer trigger. */
  ADCSRA |= _BV(ADSC) | _BV(ADIF);
  TIFR1 = _BV(OCF1B);
  return sample;
}

static inline void record(uint16_t sample) {
  if (converting && progress.recorded != burst.samples) {
    lux_samples[(uint16_t)progress.recorded++ & (LUX_SAMPLE_CAPACITY - 1)] = sample;
  }
  converting = true;
}

ISR(TIMER1_COMPA_vect) {
  const bool recording = LUX_RECEIVES && in_burst;
  const uint16_t sample = recording ? take_conversion() : 0;
  if (in_burst) {
    play();
  }
  if (!LUX_PWM) {
    switch_pin();
  }
  /* The UART loses a byte if it has to wait for 320 cycles, so it may interrupt the rest. */
  sei();
  if (recording) {
    record(sample);
  }
}

int lux_port_read(void) {
  const uint8_t out = rx_out;
  if (out == rx_in) {
    return -1;
  }
  const uint8_t byte = rx_ring[out];
  rx_out = (uint8_t)(out + 1);
  return byte;
}

uint16_t lux_port_room(void) { return (uint8_t)(TX_RING - (uint8_t)(tx_in - tx_out)); }

void lux_port_write(const uint8_t *bytes, uint16_t count) {
  uint8_t in = tx_in;
  for (uint8_t left = (uint8_t)count; left > 0; left--) {
    tx_ring[in++ % TX_RING] = *bytes++;
  }
  tx_in = in;
  UCSR0B |= _BV(UDRIE0);
}

uint16_t lux_port_millis(void) {
  uint16_t now = 0;
  ATOMIC_BLOCK(ATOMIC_FORCEON) { now = millis; }
  return now;
}

void lux_port_hold(uint16_t held) {
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    in_burst = false;
    drive((uint8_t)held);
    /* A switched pin needs the clock between bursts too. */
    TIMSK1 = LUX_PWM ? 0 : _BV(OCIE1A);
  }
}

void lux_port_start(const lux_burst *next) {
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    burst = *next;
    progress.played = progress.recorded = 0;
    progress.late = converting = played_out = false;
    hold_left = 1;
    OCR1A = OCR1B = (uint16_t)(next->divisor - 1);
    /*
     * The first tick comes when the PWM carrier wraps for the second time from now. So every burst
     * meets the ripple at the same phase.
     */
    TCNT1 = (uint16_t)(next->divisor - 2 * CARRIER_CYCLES) + TCNT2;
    TIFR1 = _BV(OCF1A) | _BV(OCF1B);
    TIMSK1 = _BV(OCIE1A);
    in_burst = true;
  }
}

void lux_port_progress(lux_progress *copy) {
  bool over = false;
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    copy->played = progress.played;
    copy->recorded = progress.recorded;
    copy->late = progress.late;
    over = played_out;
  }
  copy->finished = over && copy->recorded == burst.samples;
}

void lux_port_baud(uint32_t baud) { UBRR0 = (uint16_t)((LUX_TIMER_HZ / 8 + baud / 2) / baud - 1); }

void lux_uno_setup(void) {
  cli();
  OCR2B = 255;
  TCCR2A = _BV(WGM21) | _BV(WGM20) | (LUX_PWM ? _BV(COM2B1) | _BV(COM2B0) : 0);
  TCCR2B = _BV(CS20);
  if (LUX_TRANSMITS) {
    DDRD |= _BV(DDD3);
  }

  TCCR1A = 0;
  TCCR1B = _BV(WGM12) | _BV(CS10);
  OCR1A = LUX_DEFAULT_DIVISOR - 1;

  TCCR0A = _BV(WGM01);
  TCCR0B = _BV(CS01) | _BV(CS00);
  OCR0A = LUX_TIMER_HZ / 64 / 1000 - 1;
  TIMSK0 = _BV(OCIE0A);

  /* At 500 kHz a conversion takes 416 cycles. The first takes 800, so it is done here. */
  ADMUX = _BV(REFS0);
  DIDR0 = _BV(ADC0D);
  /* Timer 1's compare match B triggers the others, so no interrupt can delay one. */
  ADCSRB = _BV(ADTS2) | _BV(ADTS0);
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADATE) | _BV(ADPS2) | _BV(ADPS0);

  UCSR0A = _BV(U2X0);
  lux_port_baud(FIRST_BAUD);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sei();
}

void lux_uno_loop(void) {
  lux_poll();
  /* Whatever is missed by sleeping waits for a millisecond at most. */
  if (rx_in == rx_out && !in_burst) {
    sleep_mode();
  }
}
