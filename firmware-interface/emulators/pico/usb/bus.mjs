// A full-speed host's transactions and control transfers. Each is a generator that yields the
// nanoseconds for which it occupies the bus.
import { Buffer } from 'node:buffer';
import { ACK, NAK, SILENCE, STALL } from './controller.mjs';
import { ensure } from './violation.mjs';

export const PACKET_BYTES = 64;
export const MILLISECOND = 1e6;

// Token, handshake and gaps take 13 bytes (USB 2.0 table 5-9), and bit stuffing at most a sixth more.
const transactionNanos = (bytes) => ((13 + bytes) * 8 * (7 / 6) * 1e9) / 12e6;
// Section 9.2.6.4 allows 50 ms for a request's status stage, and more for its data.
const PATIENCE_NANOS = 50 * MILLISECOND;
const RETRY_NANOS = 20e3;

export class Bus {
  address = 0;
  #device;
  #pcap;
  #toggles = new Map();

  constructor(device, pcap) {
    this.#device = device;
    this.#pcap = pcap;
  }

  *reset() {
    this.#device.resetBus();
    this.address = 0;
    // Ten milliseconds of reset, and ten to recover.
    yield 20 * MILLISECOND;
  }

  /** Configuring a device, or clearing a halt, sets an endpoint's toggle to DATA0. */
  resetToggle(endpoint) {
    this.#toggles.set(endpoint, 0);
  }

  /** One IN transaction. Returns the packet, or a handshake. */
  *receive(endpoint) {
    const buffer = this.#device.token(this.address, endpoint);
    if (typeof buffer === 'string') return yield* this.#handshake(buffer);
    const packet = Buffer.from(buffer.bytes);
    ensure(packet.length <= PACKET_BYTES, `endpoint ${endpoint} sent more than a packet`);
    yield* this.#transact(endpoint, buffer, packet.length);
    ensure(packet.equals(buffer.bytes), `endpoint ${endpoint}'s buffer changed while it was sent`);
    buffer.finish(packet.length);
    return packet;
  }

  /** One OUT transaction. Returns its handshake. */
  *send(endpoint, packet) {
    const buffer = this.#device.token(this.address, endpoint);
    if (typeof buffer === 'string') return yield* this.#handshake(buffer, packet.length);
    ensure(packet.length <= buffer.bytes.length, `endpoint ${endpoint}'s buffer is too short`);
    yield* this.#transact(endpoint, buffer, packet.length);
    buffer.bytes.set(packet);
    buffer.finish(packet.length);
    return ACK;
  }

  /** Sends only a SETUP packet, and returns it, or SILENCE. */
  *setup([type, request, value, index, length]) {
    const packet = Buffer.from([type, request, value, value >> 8, index, index >> 8, length, length >> 8]);
    yield transactionNanos(packet.length);
    if (this.#device.setup(this.address, packet) === SILENCE) return SILENCE;
    this.#toggles.set(0x80, 1).set(0, 1);
    // The controller could serve a buffer of the last transfer until the firmware has seen this.
    yield 5 * RETRY_NANOS;
    return packet;
  }

  /**
   * A whole control transfer. Returns the device's reply, STALL or SILENCE. A host may end the data
   * stage early, after `mostPackets`.
   */
  *control(request, { data, mostPackets = Infinity } = {}) {
    const setup = yield* this.setup(request);
    if (setup === SILENCE) return SILENCE;
    const [type, , , , length] = request;
    const result = yield* (type & 0x80 && length > 0 ? this.#read(length, mostPackets) : this.#write(data));
    // Wireshark would call a reply that was cut short malformed.
    if (mostPackets === Infinity) this.#pcap.transfer(this.address, setup, data, result);
    return result;
  }

  *#read(length, mostPackets) {
    const packets = [];
    let total = 0;
    do {
      const packet = yield* this.#retry(() => this.receive(0x80));
      if (packet === STALL) return STALL;
      packets.push(packet);
      total += packet.length;
    } while (packets.at(-1).length === PACKET_BYTES && total < length && packets.length < mostPackets);
    ensure(total <= length, 'a reply is longer than wLength');
    ensure((yield* this.#retry(() => this.send(0, []))) === ACK, 'a status stage was stalled after its data');
    return Buffer.concat(packets);
  }

  *#write(data) {
    if (data && (yield* this.#retry(() => this.send(0, data))) === STALL) return STALL;
    const status = yield* this.#retry(() => this.receive(0x80));
    ensure(status === STALL || status.length === 0, 'a status stage carries data');
    return status;
  }

  *#retry(transaction) {
    for (let waited = 0; ; waited += RETRY_NANOS) {
      const answer = yield* transaction();
      ensure(answer !== SILENCE, 'the device left its address in the middle of a control transfer');
      if (answer !== NAK) return answer;
      ensure(waited < PATIENCE_NANOS, 'a control transfer was never finished; is a zero-length packet missing?');
      yield RETRY_NANOS;
    }
  }

  *#transact(endpoint, buffer, bytes) {
    const toggle = this.#toggles.get(endpoint);
    ensure(buffer.toggle === toggle, `endpoint ${endpoint} has the wrong data toggle; DATA${toggle} is due`);
    this.#toggles.set(endpoint, 1 - toggle);
    yield transactionNanos(bytes);
  }

  *#handshake(answer, bytes = 0) {
    yield transactionNanos(bytes);
    return answer;
  }
}
