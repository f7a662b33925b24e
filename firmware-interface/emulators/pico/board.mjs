// One life of a Pico, from a reset to the next.
import { ConsoleLogger, LogLevel, RP2040 } from 'rp2040js';
import { connectPwm } from './pwm.mjs';
import { FLASH_ADDRESS, PAGE_BYTES } from './uf2.mjs';

// Where the boot ROM runs the second stage.
const SECOND_STAGE_ADDRESS = 0x20041f00;
const CONVERSION_NANOS = 2000;
const ADC_START_MANY = 1 << 3;

export class Board {
  #chip = new RP2040();
  #bornNanos;
  #listen;

  /** Times are emulated nanoseconds since the emulator started. */
  constructor(flash, bornNanos, { connectLine, light, trace }) {
    const chip = this.#chip;
    this.#bornNanos = bornNanos;
    // Standard output is the serial line, so rp2040js may not log to it.
    chip.logger = new ConsoleLogger(LogLevel.Error, true);
    chip.logger.warn = (part, message) => process.stderr.write(`${part}: ${message}\n`);

    this.#listen = connectLine(chip);
    const drive = (duty, periodNanos) => {
      light.drive(this.nanos, duty, periodNanos);
      trace.drive(this.nanos, duty);
    };
    drive(0, 1);
    connectPwm(chip, drive);
    this.#connectAdc(light, trace);

    // RAM does not wake up cleared.
    chip.sram.fill(0xa5);
    chip.flash.set(flash);
    for (let offset = 0; offset < PAGE_BYTES; offset += 4) {
      chip.writeUint32(SECOND_STAGE_ADDRESS + offset, chip.readUint32(FLASH_ADDRESS + offset));
    }
    chip.core.SP = SECOND_STAGE_ADDRESS;
    chip.core.PC = SECOND_STAGE_ADDRESS;
  }

  get nanos() {
    return this.#bornNanos + this.#chip.clock.nanos;
  }

  run(nanos) {
    const chip = this.#chip;
    const { clock, core } = chip;
    const end = clock.nanos + nanos;
    this.#listen();
    while (clock.nanos < end) {
      if (core.waiting) {
        // An alarm a fraction of a nanosecond away must not stall the loop through rounding.
        const due = clock.nextAlarm ? clock.nanosToNextAlarm : Infinity;
        clock.tick(Math.min(due, end - clock.nanos) + 1);
      } else {
        clock.tick((core.executeInstruction() * 1e9) / chip.clkSys);
      }
    }
  }

  #connectAdc(light, trace) {
    const { adc, dma } = this.#chip;
    adc.onADCRead = (channel) => {
      trace.conversion(this.nanos);
      adc.channelValues[0] = light.read(this.nanos);
      adc.currentChannel = channel;
      adc.sampleAlarm.schedule(CONVERSION_NANOS);
    };
    const write = adc.writeUint32.bind(adc);
    adc.writeUint32 = (offset, value) => {
      write(offset, value);
      // rp2040js leaves the request raised if the FIFO is drained while requests are off.
      if (adc.fifo.empty) dma.clearDREQ(adc.dreq);
      if (!(adc.cs & ADC_START_MANY)) {
        // rp2040js would let the old run's pacing start a conversion in the next.
        adc.multiShotAlarm.cancel();
        trace.adcStopped(this.nanos);
      }
    };
  }
}
