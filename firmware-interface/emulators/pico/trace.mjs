// What the LED and the ADC did, as lines in a file for tests to read.
import { openSync, writeSync } from 'node:fs';

const DARK_AFTER_NANOS = 50e6;

export class Trace {
  #file;
  #lit = false;
  #offSince = Infinity;
  #conversions = 0;
  #firstNanos = 0;
  #lastNanos = 0;

  /** Without a path, it writes nothing. */
  constructor(path) {
    this.#file = path === undefined ? null : openSync(path, 'a');
  }

  drive(nanos, duty) {
    this.advance(nanos);
    this.#offSince = duty > 0 ? Infinity : Math.min(this.#offSince, nanos);
    if (duty > 0) this.#show(nanos, true);
  }

  advance(nanos) {
    if (nanos - this.#offSince > DARK_AFTER_NANOS) this.#show(nanos, false);
  }

  conversion(nanos) {
    if (this.#conversions++ === 0) this.#firstNanos = nanos;
    this.#lastNanos = nanos;
  }

  adcStopped(nanos) {
    const count = this.#conversions;
    if (count === 0) return;
    const rate = count > 1 ? ((count - 1) * 1e9) / (this.#lastNanos - this.#firstNanos) : 0;
    this.#write(nanos, `sampled ${count} ${Number(rate.toFixed(2))}`);
    this.#conversions = 0;
  }

  enumerated(nanos) {
    this.#write(nanos, 'enumerated');
  }

  reset(nanos) {
    this.adcStopped(nanos);
    this.#show(nanos, false);
  }

  #show(nanos, lit) {
    if (lit !== this.#lit) this.#write(nanos, lit ? 'lit' : 'dark');
    this.#lit = lit;
  }

  #write(nanos, event) {
    if (this.#file !== null) writeSync(this.#file, `${(nanos / 1e9).toFixed(6)} ${event}\n`);
  }
}
