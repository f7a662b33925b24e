/*
 * Records samples. The ADC paces itself, and the DMA empties its FIFO into lux_samples.
 *
 * The DMA cannot wrap a ring above 32 kB, so an interrupt starts each lap. The FIFO's four places
 * give it 8 microseconds at the fastest rate, and an overflow is reported.
 */
#include "pico.h"

#define CONVERSION_CYCLES 96u
#define CYCLES_A_TICK (ADC_HZ / LUX_TIMER_HZ)
#define FIFO_TO_DMA (ADC_FCS_EN | ADC_FCS_DREQ_EN | ADC_FCS_THRESH(1u))

_Static_assert(ADC_HZ % LUX_TIMER_HZ == 0, "a tick must be whole cycles");
_Static_assert(CYCLES_A_TICK *LUX_MIN_DIVISOR >= CONVERSION_CYCLES, "the ADC is not that fast");
_Static_assert(CYCLES_A_TICK *LUX_MAX_DIVISOR <= 0x10000, "DIV.INT has 16 bits");

volatile lux_sample lux_samples[LUX_SAMPLE_CAPACITY] __attribute__((section(".rings.samples")));

static uint32_t wanted;
static uint32_t divider;
static volatile uint32_t lap_end;

static void wait_until_ready(void) {
  while (!(ADC_CS & ADC_READY)) {
  }
}

void recorder_init(void) {
  /* No digital input and no pull-down, which would load the photodiode's amplifier. */
  PAD(PIN_ADC) = PAD_OD;
  release_from_reset(RESET_ADC);
  ADC_CS = ADC_EN;
  wait_until_ready();
  NVIC_ISER = 1u << IRQ_DMA_0;
}

void recorder_stop(void) {
  DMA_INTE0 = 0;
  ADC_CS = ADC_EN;
  dma_abort(DMA_SAMPLES);
  wait_until_ready();
  ADC_FCS = 0;
  while (!(ADC_FCS & ADC_FCS_EMPTY)) {
    (void)ADC_FIFO;
  }
}

static void start_lap(void) {
  const uint32_t left = wanted - lap_end;
  const uint32_t count = left < LUX_SAMPLE_CAPACITY ? left : LUX_SAMPLE_CAPACITY;
  DMA_WRITE_ADDR(DMA_SAMPLES) = (uintptr_t)lux_samples;
  DMA_AL1_TRANS_COUNT_TRIG(DMA_SAMPLES) = count;
  lap_end += count;
}

void recorder_prepare(const lux_burst *burst) {
  const uint32_t cycles = burst->divisor * CYCLES_A_TICK;
  /* 0 converts back to back, so no start can fall on the last cycle of a conversion and be lost. */
  divider = cycles == CONVERSION_CYCLES ? 0 : (cycles - 1) << 8;
  wanted = burst->samples;
  lap_end = 0;
  if (wanted == 0) {
    return;
  }
  /* Writing OVER clears it. */
  ADC_FCS = FIFO_TO_DMA | ADC_FCS_OVER;
  DMA_READ_ADDR(DMA_SAMPLES) = (uintptr_t)&ADC_FIFO;
  DMA_AL1_CTRL(DMA_SAMPLES) = DMA_PACED(DMA_SAMPLES, DREQ_ADC) | DMA_HALFWORDS | DMA_INCR_WRITE;
  DMA_DBG_CTDREQ(DMA_SAMPLES) = 0;
  DMA_INTS0 = 1u << DMA_SAMPLES;
  DMA_INTE0 = 1u << DMA_SAMPLES;
  start_lap();
}

void recorder_start(void) {
  if (wanted > 0) {
    /* Writing the divider restarts it, which gives every burst the same phase. */
    ADC_DIV = divider;
    ADC_CS = ADC_EN | ADC_START_MANY;
  }
}

void recorder_interrupt(void) {
  if (DMA_INTS0 == 0) {
    return;
  }
  DMA_INTS0 = 1u << DMA_SAMPLES;
  if (lap_end == wanted) {
    ADC_CS = ADC_EN;
  } else {
    start_lap();
  }
}

void recorder_progress(lux_progress *progress) {
  progress->recorded = 0;
  if (wanted > 0) {
    interrupts_off();
    progress->recorded = lap_end - DMA_TRANS_COUNT(DMA_SAMPLES);
    interrupts_on();
    progress->late |= (ADC_FCS & ADC_FCS_OVER) != 0;
    progress->finished &= progress->recorded == wanted;
  }
}
