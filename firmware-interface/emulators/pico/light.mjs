// The path from the LED's duty to the ADC's reading: ambient light, one pole, and noise.
const AMBIENT = 0.25;
const GAIN = 0.5;
const NOISE_RMS = 0.02;
// 0.35 times the firmware's default symbol rate.
const CORNER_HZ = 3500;
const TIME_CONSTANT_NANOS = 1e9 / (2 * Math.PI * CORNER_HZ);
const FULL_SCALE = 4095;

export class LightPath {
  #duty = 0;
  #light = 0;
  #nanos = 0;
  #seed = 0x2545f491;

  drive(nanos, duty) {
    this.#settle(nanos);
    this.#duty = duty;
  }

  /** Returns a 12-bit reading. */
  read(nanos) {
    this.#settle(nanos);
    const reading = AMBIENT + GAIN * this.#light + NOISE_RMS * this.#gaussian();
    return Math.max(0, Math.min(FULL_SCALE, Math.round(reading * FULL_SCALE)));
  }

  #settle(nanos) {
    const left = Math.exp((this.#nanos - nanos) / TIME_CONSTANT_NANOS);
    this.#light = this.#duty + (this.#light - this.#duty) * left;
    this.#nanos = nanos;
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
