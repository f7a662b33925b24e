// A host's driver for a USB serial port, which joins the bulk endpoints to the pseudo-terminal.
import { Bus, MILLISECOND, PACKET_BYTES } from './bus.mjs';
import { ACK, Controller, NAK } from './controller.mjs';
import { enumerate } from './enumeration.mjs';
import { ensure } from './violation.mjs';

// A host waits this long after a device has attached (USB 2.0 section 7.1.7.3).
const DEBOUNCE_NANOS = 100 * MILLISECOND;
// How soon a host asks again after a NAK, and how many NAKs show that a transfer has stopped.
const POLL_NANOS = 50e3;
const NAKS_WHEN_STOPPED = 8;

function* carry(bus, port, host) {
  let packet = [];
  let unfinishedNaks = null;
  for (;;) {
    while (packet.length < PACKET_BYTES && host.hasByte) packet.push(host.takeByte());
    const sent = packet.length > 0 ? yield* bus.send(port.out, packet) : NAK;
    ensure(sent === ACK || sent === NAK, `the OUT endpoint gave ${sent}`);
    if (sent === ACK) packet = [];

    const received = yield* bus.receive(port.in);
    if (received === NAK) {
      if (unfinishedNaks !== null) unfinishedNaks++;
      ensure(unfinishedNaks < NAKS_WHEN_STOPPED, 'a transfer ended with a full packet, and no zero-length one');
      if (sent === NAK) yield POLL_NANOS;
    } else {
      ensure(typeof received !== 'string', `the IN endpoint gave ${received}`);
      received.forEach((byte) => host.giveByte(byte));
      unfinishedNaks = received.length === PACKET_BYTES ? 0 : null;
    }
  }
}

/** Returns a function to call whenever the host may have new bytes. This host polls by itself. */
export function connectUsb(chip, { host, pcap, trace }) {
  const device = new Controller(chip);
  const bus = new Bus(device, pcap);
  function* life() {
    while (!device.attached) yield MILLISECOND;
    yield DEBOUNCE_NANOS;
    const port = yield* enumerate(bus);
    trace.enumerated(chip.clock.nanos);
    yield* carry(bus, port, host);
  }
  const steps = life();
  const alarm = chip.clock.createAlarm(() => alarm.schedule(steps.next().value));
  alarm.schedule(MILLISECOND);
  return () => {};
}
