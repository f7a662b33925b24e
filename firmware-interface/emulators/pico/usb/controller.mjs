// The RP2040's USB controller as a device, one transaction at a time. It replaces that of
// rp2040js, which knows no addresses, data toggles or stalls.
import { Buffer } from 'node:buffer';
import { ensure } from './violation.mjs';

export const ACK = 'ACK';
export const NAK = 'NAK';
export const STALL = 'STALL';
export const SILENCE = 'no answer';

const BASE = 0x50110;
const IRQ = 5;
const CLK_USB_CTRL = 0x40008054;
const CLK_ENABLE = 1 << 11;

const ADDR_ENDP = 0x00;
const MAIN_CTRL = 0x40;
const SIE_CTRL = 0x4c;
const SIE_STATUS = 0x50;
const BUFF_STATUS = 0x58;
const EP_STALL_ARM = 0x68;
const USB_MUXING = 0x74;
const USB_PWR = 0x78;
const INTE = 0x90;
const INTS = 0x98;

const PULLUP_EN = 1 << 16;
const SETUP_REC = 1 << 17;
const BUS_RESET = 1 << 19;
// In SIE_CTRL for endpoint 0, and in the control word of any other.
const INTERRUPT_EACH_BUFFER = 1 << 29;

const BUFFER_CONTROLS = 0x80;
const CONTROL_BUFFER = 0x100;
const FIRST_DATA_BUFFER = 0x180;
const LENGTH = 0x3ff;
const AVAILABLE = 1 << 10;
const STALLED = 1 << 11;
const DATA1 = 1 << 13;
const FULL = 1 << 15;
// One period of the controller's clock.
const SETTLING_NANOS = 1e9 / 48e6;

export class Controller {
  #chip;
  #ram;
  #registers = new Uint32Array(0x100);
  #lastWrites = new Map();

  constructor(chip) {
    this.#chip = chip;
    this.#ram = Buffer.from(chip.usbDPRAM.buffer);
    // Its memory does not wake up cleared.
    this.#ram.fill(0xa5);
    chip.usbCtrl = this;
    chip.peripherals[BASE] = this;
  }

  readUint32(offset) {
    return offset === INTS ? this.#interrupts() : this.#registers[offset & 0xfff];
  }

  /** `alias` is 0 for a plain write, and 1, 2 or 3 to flip, set or clear bits. */
  writeUint32Atomic(offset, value, alias) {
    const old = this.#registers[offset];
    const clearedByWriting = offset === SIE_STATUS || offset === BUFF_STATUS;
    this.#registers[offset] = [value, old ^ value, old | value, old & ~value][clearedByWriting ? 3 : alias];
    this.#raise(SIE_STATUS, 0);
  }

  /** rp2040js calls this after each write of a word to the controller's memory. */
  DPRAMUpdated(offset, value) {
    if (!this.#registers[MAIN_CTRL] || offset < BUFFER_CONTROLS || offset >= CONTROL_BUFFER) return;
    const { nanos } = this.#chip.clock;
    const last = this.#lastWrites.get(offset);
    const settled = last?.value === (value & ~AVAILABLE) && nanos - last.nanos >= SETTLING_NANOS;
    ensure(!(value & AVAILABLE) || settled, "AVAILABLE was set without the buffer's other bits settling first");
    this.#lastWrites.set(offset, { value, nanos });
  }

  /** Whether a host sees the pull-up of a full-speed device. */
  get attached() {
    const has = (offset, bits) => (this.#registers[offset] & bits) === bits;
    if (!has(SIE_CTRL, PULLUP_EN)) return false;
    ensure(this.#chip.readUint32(CLK_USB_CTRL) & CLK_ENABLE, 'clk_usb is off');
    ensure(has(MAIN_CTRL, 1) && has(USB_MUXING, 0x9) && has(USB_PWR, 0xc), 'the controller is not set up');
    return true;
  }

  resetBus() {
    this.#raise(SIE_STATUS, BUS_RESET);
  }

  setup(address, bytes) {
    if (address !== this.#registers[ADDR_ENDP]) return SILENCE;
    this.#ram.set(bytes);
    this.#registers[EP_STALL_ARM] = 0;
    this.#raise(SIE_STATUS, SETUP_REC);
    return ACK;
  }

  /** Answers a token with a handshake, or with the buffer that the transaction will use. */
  token(address, endpoint) {
    const index = 2 * (endpoint & 0xf) + (endpoint & 0x80 ? 0 : 1);
    const isControl = index < 2;
    const settings = isControl ? this.#registers[SIE_CTRL] : this.#ram.readUInt32LE(4 * index);
    if (address !== this.#registers[ADDR_ENDP] || !(isControl || settings >>> 31)) return SILENCE;
    const controlAt = BUFFER_CONTROLS + 4 * index;
    const control = this.#ram.readUInt32LE(controlAt);
    if (control & STALLED && (!isControl || this.#registers[EP_STALL_ARM] & (1 << index))) return STALL;
    if (!(control & AVAILABLE)) return NAK;

    const start = isControl ? CONTROL_BUFFER : settings & 0xffff;
    ensure(isControl || (start >= FIRST_DATA_BUFFER && start % 64 === 0), 'a buffer is misplaced');
    ensure(Boolean(control & FULL) === (index % 2 === 0), 'FULL must be set for IN, and clear for OUT');
    return {
      toggle: control & DATA1 ? 1 : 0,
      bytes: this.#ram.subarray(start, start + (control & LENGTH)),
      finish: (length) => {
        this.#ram.writeUInt32LE(((control & ~(AVAILABLE | LENGTH)) ^ FULL) | length, controlAt);
        if (settings & INTERRUPT_EACH_BUFFER) this.#raise(BUFF_STATUS, 1 << index);
      },
    };
  }

  #interrupts() {
    const status = this.#registers[SIE_STATUS];
    const buffers = this.#registers[BUFF_STATUS] ? 1 << 4 : 0;
    return (buffers | (status & BUS_RESET ? 1 << 12 : 0) | (status & SETUP_REC ? 1 << 16 : 0)) & this.#registers[INTE];
  }

  #raise(register, bits) {
    this.#registers[register] |= bits;
    this.#chip.setInterrupt(IRQ, this.#interrupts() !== 0);
  }
}
