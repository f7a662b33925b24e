// The path from the LED's PWM pulses to the ADC's reading: ambient light, one pole, and noise.
const AMBIENT = 0.25;
const GAIN = 0.5;
const NOISE_RMS = 0.02;
const FULL_SCALE = 4095;

export class LightPath {
  #timeConstantNanos;
  #duty = 0;
  #periodNanos = 1;
  #wrapNanos = 0;
  // How far the light was from its periodic course at that wrap.
  #transient = 0;
  #seed = 0x2545f491;

  constructor(bandwidthHz) {
    this.#timeConstantNanos = 1e9 / (2 * Math.PI * bandwidthHz);
  }

  /** Begins a train of pulses, each of which is on for the first `duty` of its period. */
  drive(nanos, duty, periodNanos) {
    const light = this.#light(nanos);
    this.#duty = duty;
    this.#periodNanos = periodNanos;
    this.#wrapNanos = nanos;
    this.#transient = light - this.#periodic(0);
  }

  /** Returns a 12-bit reading. */
  read(nanos) {
    const reading = AMBIENT + GAIN * this.#light(nanos) + NOISE_RMS * this.#gaussian();
    return Math.max(0, Math.min(FULL_SCALE, Math.round(reading * FULL_SCALE)));
  }

  #light(nanos) {
    const since = nanos - this.#wrapNanos;
    return this.#periodic(since % this.#periodNanos) + this.#transient * this.#decay(since);
  }

  // The pole's response to an endless train of pulses, at a time within one period.
  #periodic(nanos) {
    const on = this.#duty * this.#periodNanos;
    const peak = (1 - this.#decay(on)) / (1 - this.#decay(this.#periodNanos));
    if (nanos >= on) return peak * this.#decay(nanos - on);
    return 1 + (peak * this.#decay(this.#periodNanos - on) - 1) * this.#decay(nanos);
  }

  #decay(nanos) {
    return Math.exp(-nanos / this.#timeConstantNanos);
  }

  // Box and Muller's transform.
  #gaussian() {
    return Math.sqrt(-2 * Math.log(this.#uniform())) * Math.cos(2 * Math.PI * this.#uniform());
  }

  // Marsaglia's xorshift, which never gives 0.
  #uniform() {
    this.#seed ^= this.#seed << 13;
    this.#seed ^= this.#seed >>> 17;
    this.#seed ^= this.#seed << 5;
    return (this.#seed >>> 0) / 2 ** 32;
  }
}
