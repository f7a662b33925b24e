// The host's end of the serial line: non-blocking file descriptors 0 and 1.
import { Buffer } from 'node:buffer';
import { readSync, writeSync } from 'node:fs';

const BAUD_DESCRIPTOR = 4;
const DROP_AFTER_MILLIS = 1000;
// A host that keeps up is silent for 16 frames of samples, about 4,100 bytes, and then its adapter
// takes the time of 2,000 more. Pausing sooner than that would wait for an answer that is not due.
const UNANSWERED_BYTES = 9000;
const PATIENCE_MILLIS = 300;

function orNothing(transfer) {
  try {
    return transfer();
  } catch (error) {
    if (error.code === 'EAGAIN') return 0;
    throw error;
  }
}

export class Host {
  #incoming = Buffer.alloc(4096);
  #next = 0;
  #end = 0;
  #outgoing = [];
  #blockedSince = null;
  #unanswered = 0;
  #waitingSince = null;

  get hasByte() {
    return this.#next < this.#end;
  }

  takeByte() {
    this.#heard();
    return this.#incoming[this.#next++];
  }

  giveByte(byte) {
    this.#outgoing.push(byte);
    this.#unanswered++;
  }

  /** Tells the adapter the UART's rate. */
  reportBaud(baud) {
    writeSync(BAUD_DESCRIPTOR, new Uint32Array([0, baud]));
  }

  /** Moves what it can in both directions. */
  exchange(millis) {
    const incoming = this.#incoming;
    const kept = incoming.copy(incoming, 0, this.#next, this.#end);
    this.#next = 0;
    this.#end = kept + orNothing(() => readSync(0, incoming, kept, incoming.length - kept, null));
    if (this.hasByte) this.#heard();

    if (this.#outgoing.length === 0) return;
    const written = orNothing(() => writeSync(1, Buffer.from(this.#outgoing)));
    this.#outgoing.splice(0, written);
    if (written > 0) {
      this.#blockedSince = null;
    } else if (millis - (this.#blockedSince ??= millis) > DROP_AFTER_MILLIS) {
      this.#outgoing.length = 0;
    }
  }

  /** Whether to pause for a host that has fallen behind, which happens once in each silence. */
  isAwaited(millis) {
    if (this.#unanswered <= UNANSWERED_BYTES) return false;
    return millis - (this.#waitingSince ??= millis) < PATIENCE_MILLIS;
  }

  #heard() {
    this.#unanswered = 0;
    this.#waitingSince = null;
  }
}
