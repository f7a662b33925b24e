#include "pins.h"

#include <stddef.h>

#include <simavr/avr_adc.h>

#include "light.h"

#define CARRIER_CYCLES 256

enum {
  DDRD = 0x2A,
  PORTD = 0x2B,
  ADCSRA = 0x7A,
  ADCSRB,
  TCCR2A = 0xB0,
  TCCR2B,
  TCNT2,
  OCR2B = 0xB4
};
enum { LED_BIT = 1 << 3, INVERTED_PWM = 0x30, ADEN = 0x80, ADATE = 0x20, ADC_PRESCALER = 7 };
enum { TRIGGER_SOURCE = 7, TIMER1_COMPARE_B = 5, TIMER1_COMPARE_B_VECTOR = 12 };

static double led_hertz, adc_hertz;
static avr_cycle_count_t adc_enabled_at, matched_at, hold_at;
static bool adc_enabled;
static conversions converted;

static bool has_pwm(const avr_t *avr) {
  return avr->data[DDRD] & LED_BIT && (avr->data[TCCR2A] & INVERTED_PWM) == INVERTED_PWM;
}

/* Timer 2 takes a new duty only when it wraps. Its pin is low until the count passes OCR2B. */
static avr_cycle_count_t on_wrap(avr_t *avr, avr_cycle_count_t cycle, void *context) {
  (void)context;
  if (has_pwm(avr)) {
    const unsigned low_cycles = avr->data[OCR2B] + 1u;
    light_switch((double)cycle / led_hertz, false);
    light_switch((double)(cycle + low_cycles) / led_hertz, low_cycles < CARRIER_CYCLES);
  }
  return cycle + CARRIER_CYCLES;
}

static void on_timer_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
  avr_cycle_timer_register(avr, CARRIER_CYCLES - (address == TCNT2 ? value : 0u), on_wrap, context);
}

void pins_connect_led(avr_t *avr, double hertz) {
  led_hertz = hertz;
  avr_register_io_write(avr, TCCR2B, on_timer_write, NULL);
  avr_register_io_write(avr, TCNT2, on_timer_write, NULL);
}

bool pins_watch_led(const avr_t *avr, double seconds) {
  if (has_pwm(avr)) {
    return avr->data[OCR2B] != 255;
  }
  const bool on = avr->data[DDRD] & avr->data[PORTD] & LED_BIT;
  light_switch(seconds, on);
  return on;
}

static void on_adc_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
  (void)address, (void)context;
  adc_enabled_at = adc_enabled ? adc_enabled_at : avr->cycle;
  adc_enabled = value & ADEN;
}

static avr_cycle_count_t on_hold(avr_t *avr, avr_cycle_count_t cycle, void *context) {
  (void)cycle, (void)context;
  converted.last_seconds = (double)hold_at / adc_hertz;
  converted.first_seconds =
      converted.count++ == 0 ? converted.last_seconds : converted.first_seconds;
  avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0),
                (uint32_t)(light_read(converted.last_seconds) * avr->avcc));
  return 0;
}

static void on_match(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq;
  matched_at = value ? ((const avr_t *)context)->cycle : matched_at;
}

/*
 * A timer's trigger restarts the ADC's clock, and the input is held 2 periods and 3 cycles later.
 * A start by software waits for that clock's next edge, and holds the input 1.5 periods later.
 */
static void on_conversion(avr_irq_t *irq, uint32_t value, void *context) {
  (void)irq, (void)value;
  avr_t *avr = context;
  const unsigned period = 1u << (avr->data[ADCSRA] & ADC_PRESCALER);
  const bool triggered =
      avr->data[ADCSRA] & ADATE && (avr->data[ADCSRB] & TRIGGER_SOURCE) == TIMER1_COMPARE_B;
  const avr_cycle_count_t edge = avr->cycle + period - (avr->cycle - adc_enabled_at) % period;
  hold_at = triggered ? matched_at + 2 * period + 3 : edge + 3 * period / 2;
  avr_cycle_timer_register(avr, hold_at > avr->cycle ? hold_at - avr->cycle : 1, on_hold, NULL);
}

conversions *pins_connect_adc(avr_t *avr, double hertz) {
  adc_hertz = hertz;
  avr_register_io_write(avr, ADCSRA, on_adc_write, NULL);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                          on_conversion, avr);
  avr_irq_register_notify(avr_get_interrupt_irq(avr, TIMER1_COMPARE_B_VECTOR) + AVR_INT_IRQ_PENDING,
                          on_match, avr);
  return &converted;
}
