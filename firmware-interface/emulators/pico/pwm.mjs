// Follows the LED's duty, and mends rp2040js's PWM for pacing the DMA.
const LED_PIN = 16;
const LED_SLICE = 0;
const FUNCTION_PWM = 4;
const DREQ_PWM_WRAP0 = 24;

/** Calls onDuty with the LED's duty, from 0 to 1, and its period, at the wrap where a new duty takes effect. */
export function connectPwm(chip, onDuty) {
  const { clock, dma, pwm } = chip;

  // A wrap is one request. rp2040js would leave it raised for ever.
  const wrapped = pwm.channelInterrupt.bind(pwm);
  pwm.channelInterrupt = (slice) => {
    wrapped(slice);
    dma.clearDREQ(DREQ_PWM_WRAP0 + slice);
  };

  // Following the carrier's edges would cost a million events a second, so LightPath works them out.
  const led = pwm.channels[LED_SLICE];
  led.alarmBottom.enable = false;
  const latch = clock.createAlarm(() => {
    const driven = led.timer.enable && chip.gpio[LED_PIN].functionSelect === FUNCTION_PWM;
    const duty = driven ? Math.min(1, (led.cc & 0xffff) / (led.top + 1)) : 0;
    onDuty(duty, ((led.top + 1) * 1e9) / chip.clkSys);
  });
  const latchAtNextWrap = () => latch.schedule(led.timer.toNanos(led.top + 1 - led.timer.counter));

  for (const slice of pwm.channels) {
    slice.alarmA.enable = false;
    slice.alarmB.enable = false;
    const write = slice.writeRegister.bind(slice);
    slice.writeRegister = (offset, value) => {
      write(offset, value);
      // In rp2040js, writing DIV starts a stopped counter.
      slice.updateEnable();
      if (slice === led) latchAtNextWrap();
    };
  }
}
