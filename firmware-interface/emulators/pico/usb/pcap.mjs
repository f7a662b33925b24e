// Saves control transfers as Linux' usbmon would, so that Wireshark can parse the descriptors.
import { Buffer } from 'node:buffer';
import { openSync, writeSync } from 'node:fs';

const LINKTYPE_USB_LINUX = 189;
const HEADER_BYTES = 48;
const CONTROL = 2;
const EINPROGRESS = -115;
const EPIPE = -32;
const NOTHING = Buffer.alloc(0);

export class Pcap {
  #file;
  #transfers = 0;

  /** Without a path, it writes nothing. */
  constructor(path) {
    this.#file = path === undefined ? null : openSync(path, 'w');
    this.#write(new Uint32Array([0xa1b2c3d4, (4 << 16) | 2, 0, 0, 0xffff, LINKTYPE_USB_LINUX]));
  }

  /** `reply` is the device's data, or a handshake if the transfer failed. */
  transfer(address, setup, data, reply) {
    this.#transfers++;
    const failed = typeof reply === 'string';
    this.#event('S', address, setup, EINPROGRESS, Buffer.from(data ?? NOTHING));
    this.#event('C', address, setup, failed ? EPIPE : 0, failed ? NOTHING : reply);
  }

  #event(kind, address, setup, status, data) {
    const submitted = kind === 'S';
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(this.#transfers, 0);
    header.set([kind.charCodeAt(0), CONTROL, setup[0] & 0x80, address, 1, 0], 8);
    header.write(`${submitted ? '\0' : '-'}${data.length > 0 ? '\0' : '<'}`, 14);
    header.writeInt32LE(status, 28);
    header.writeUInt32LE(submitted ? setup.readUInt16LE(6) : data.length, 32);
    header.writeUInt32LE(data.length, 36);
    if (submitted) header.set(setup, 40);
    const length = HEADER_BYTES + data.length;
    this.#write(new Uint32Array([0, this.#transfers, length, length]));
    this.#write(Buffer.concat([header, data]));
  }

  #write(bytes) {
    if (this.#file !== null) writeSync(this.#file, bytes);
  }
}
