// Runs a Pico's UF2 image with UART0, or its USB serial port, on file descriptors 0 and 1. SIGUSR2 resets the chip.
import { readFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Board } from './board.mjs';
import { Host } from './host.mjs';
import { LightPath } from './light.mjs';
import { Trace } from './trace.mjs';
import { connectUart } from './uart.mjs';
import { flashOf } from './uf2.mjs';
import { Pcap } from './usb/pcap.mjs';
import { connectUsb } from './usb/serial-port.mjs';

const USAGE = 'usage: node emulate.mjs IMAGE.uf2 [--usb] [--pcap FILE] [--trace FILE] [--bandwidth HZ]';
// 0.35 times the firmware's default symbol rate.
const BANDWIDTH_HZ = 3500;
const SLICE_MILLIS = 2;
// Time lost beyond this stays lost: racing to catch up would hurry the board's watchdog.
const CATCH_UP_MILLIS = 10;

function orExit(subject, action) {
  try {
    return action();
  } catch (error) {
    process.stderr.write(`${subject}: ${error.message}\n`);
    return process.exit(2);
  }
}

const { values, positionals } = orExit(USAGE, () => {
  const text = { type: 'string' };
  const options = { trace: text, pcap: text, bandwidth: text, usb: { type: 'boolean' } };
  const parsed = parseArgs({ options, allowPositionals: true });
  if (parsed.positionals.length !== 1) throw new Error('name one image');
  return parsed;
});
const flash = orExit(positionals[0], () => flashOf(readFileSync(positionals[0])));
const trace = orExit('--trace', () => new Trace(values.trace));
const host = new Host();
const pcap = orExit('--pcap', () => new Pcap(values.pcap));
const connectLine = (chip) => (values.usb ? connectUsb(chip, { host, pcap, trace }) : connectUart(chip, host));
const bench = { connectLine, trace, light: new LightPath(Number(values.bandwidth ?? BANDWIDTH_HZ)) };

let board = new Board(flash, 0, bench);
process.on('SIGUSR2', () => {
  trace.reset(board.nanos);
  board = new Board(flash, board.nanos, bench);
});

// The real time up to which the board has run.
let reached = performance.now();
for (;;) {
  const now = performance.now();
  host.exchange(now);
  reached = host.isAwaited(now) ? now : Math.max(reached, now - CATCH_UP_MILLIS);
  if (now - reached < SLICE_MILLIS) {
    await setTimeout(Math.ceil(SLICE_MILLIS - (now - reached)));
  } else {
    const before = board.nanos;
    board.run(SLICE_MILLIS * 1e6);
    reached += (board.nanos - before) / 1e6;
    trace.advance(board.nanos);
    await setImmediate();
  }
}
