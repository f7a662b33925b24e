/*
 * Plays levels. One PWM slice drives the LED. Another drives no pin, and at each of its wraps (a
 * step) the DMA moves the next duty to the first.
 *
 * The DMA reads a short ring of duties, and not lux_levels itself, because the bus would copy a
 * byte into both halves of the 16-bit compare value. That ring also lets a level last several
 * steps, and lets the idle level follow the last one on time.
 */
#include "pico.h"

#define LED_SLICE (PIN_LED / 2 % 8)
#define PACING_SLICE 1
#define CARRIER_CYCLES 256u
/* The carrier wraps this long after a step, by when the DMA has delivered the duty. */
#define DELIVERY_CYCLES 32u
#define LARGEST_PRESCALER 256u
#define CYCLES_A_TICK (SYSTEM_HZ / LUX_TIMER_HZ)
#define DUTY_RING_BITS 12
#define DUTIES ((1u << DUTY_RING_BITS) / sizeof(uint16_t))

_Static_assert(SYSTEM_HZ % LUX_TIMER_HZ == 0, "a tick must be whole cycles");
_Static_assert(CYCLES_A_TICK *LUX_MAX_DIVISOR <= 0x10000, "TOP has 16 bits");

volatile lux_level lux_levels[LUX_LEVEL_CAPACITY] __attribute__((section(".rings.levels")));
static volatile uint16_t duties[DUTIES]
    __attribute__((section(".rings.duties"), aligned(1u << DUTY_RING_BITS)));

static struct {
  uint32_t levels;
  uint32_t steps; /* after step 0, which the processor plays; the last one sets the idle level */
  uint32_t steps_a_level;
  uint32_t staged;  /* steps whose duties have been put in the ring */
  uint32_t read;    /* levels taken from lux_levels */
  uint32_t repeats; /* steps that the level last read still needs */
  uint16_t duty;
  uint16_t idle;
  bool too_long;
} play;

/* The top level has no gap at all. */
static uint16_t duty_of(uint16_t level) { return level == 255 ? CARRIER_CYCLES : level; }

void player_init(void) {
  release_from_reset(RESET_PWM);
  PWM_TOP(LED_SLICE) = CARRIER_CYCLES - 1;
  PWM_EN = 1u << LED_SLICE;
  if (LUX_LEVEL_BITS > 0) {
    GPIO_CTRL(PIN_LED) = GPIO_FUNC_PWM;
  }
}

void player_hold(uint16_t level) {
  PWM_EN = 1u << LED_SLICE;
  dma_abort(DMA_LEVELS);
  PWM_CC(LED_SLICE) = duty_of(level);
}

/* Fills the ring, given that the steps before `done` have left it. */
static void stage(uint32_t done) {
  const uint32_t end = play.steps - done < DUTIES ? play.steps + 1 : done + DUTIES;
  for (uint32_t step = play.staged; step != end; step++) {
    if (play.repeats == 0) {
      const bool more = play.read < play.levels;
      play.duty = duty_of(more ? lux_levels[play.read++ % LUX_LEVEL_CAPACITY] : play.idle);
      play.repeats = play.steps_a_level;
    }
    play.repeats--;
    duties[step % DUTIES] = play.duty;
  }
  play.staged = end;
}

void player_prepare(const lux_burst *burst) {
  uint32_t prescaler = burst->hold < LARGEST_PRESCALER ? burst->hold : LARGEST_PRESCALER;
  while (burst->hold % prescaler != 0) {
    prescaler--;
  }
  play.steps_a_level = burst->hold / prescaler;
  play.too_long = burst->levels > (UINT32_MAX - 1) / play.steps_a_level;
  play.levels = play.too_long ? 0 : burst->levels;
  play.steps = play.levels * play.steps_a_level;
  play.idle = burst->idle;
  play.staged = play.read = play.repeats = 0;
  if (play.steps == 0) {
    return;
  }
  stage(0);

  /* An integer part of 0 divides by 256. */
  PWM_DIV(PACING_SLICE) = (prescaler % LARGEST_PRESCALER) << 4;
  PWM_TOP(PACING_SLICE) = burst->divisor * CYCLES_A_TICK - 1;
  PWM_CTR(PACING_SLICE) = 0;
  DMA_READ_ADDR(DMA_LEVELS) = (uintptr_t)&duties[1];
  DMA_WRITE_ADDR(DMA_LEVELS) = (uintptr_t)&PWM_CC(LED_SLICE);
  DMA_AL1_CTRL(DMA_LEVELS) = DMA_PACED(DMA_LEVELS, DREQ_PWM_WRAP(PACING_SLICE)) | DMA_HALFWORDS |
                             DMA_READ_RING(DUTY_RING_BITS);
  /* A request left over from the last burst would play a step early. */
  DMA_DBG_CTDREQ(DMA_LEVELS) = 0;
  DMA_AL1_TRANS_COUNT_TRIG(DMA_LEVELS) = play.steps;
}

void player_start(void) {
  if (play.steps > 0) {
    PWM_EN = 0;
    PWM_CTR(LED_SLICE) = CARRIER_CYCLES - DELIVERY_CYCLES;
    PWM_CC(LED_SLICE) = duties[0];
    PWM_EN = 1u << LED_SLICE | 1u << PACING_SLICE;
  }
}

static uint32_t last_step_played(void) { return play.steps - DMA_TRANS_COUNT(DMA_LEVELS); }

void player_progress(lux_progress *progress) {
  progress->late |= play.too_long;
  if (play.steps > 0) {
    const uint32_t staged_before = play.staged;
    stage(last_step_played());
    const uint32_t last = last_step_played();
    /* The step after the last may already be on its way through the DMA. */
    progress->late |= staged_before <= play.steps && last + 1 >= staged_before;
    progress->finished &= last == play.steps;
  }
  progress->played = play.read;
}
