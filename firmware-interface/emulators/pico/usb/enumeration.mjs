// Enumerates the device as operating systems do, and tries the cases that they seldom reach.
import { Buffer } from 'node:buffer';
import { MILLISECOND } from './bus.mjs';
import { ACK, NAK, SILENCE, STALL } from './controller.mjs';
import { checkConfiguration, checkDevice, checkString } from './descriptors.mjs';
import { ensure } from './violation.mjs';

// Requests, as bmRequestType, bRequest, wValue, wIndex and wLength.
const getDescriptor = (type, index, length, language = 0) => [0x80, 6, (type << 8) | index, language, length];
const getStatus = (recipient, index) => [0x80 | recipient, 0, 0, index, 2];
const setHalt = (endpoint, halted) => [2, halted ? 3 : 1, 0, endpoint, 0];
const setConfiguration = (value) => [0, 9, value, 0, 0];
const GET_CONFIGURATION = [0x80, 8, 0, 0, 1];
const SET_LINE_CODING = [0x21, 0x20, 0, 0, 7];
const GET_LINE_CODING = [0xa1, 0x21, 0, 0, 7];
const RAISE_DTR_AND_RTS = [0x21, 0x22, 3, 0, 0];

const UNSUPPORTED = {
  'the qualifier of a high-speed device': getDescriptor(6, 0, 10),
  'a second configuration descriptor': getDescriptor(2, 1, 9),
  "Windows' own string": getDescriptor(3, 0xee, 18),
  'a configuration that does not exist': setConfiguration(2),
  'the status of an interface that does not exist': getStatus(1, 2),
  'the status of an endpoint that does not exist': getStatus(2, 0x87),
  "a vendor's request": [0xc0, 1, 0, 0, 4],
};

function* ask(bus, request, options) {
  const reply = yield* bus.control(request, options);
  ensure(typeof reply !== 'string', `request ${request} got ${reply}`);
  return reply;
}

function* expect(bus, request, bytes, what) {
  ensure((yield* ask(bus, request)).equals(Buffer.from(bytes)), `${what} is wrong`);
}

function* assignAddress(bus, address) {
  yield* bus.reset();
  yield* ask(bus, getDescriptor(1, 0, 64), { mostPackets: 1 });
  yield* ask(bus, [0, 5, address, 0, 0]);
  yield 2 * MILLISECOND;
  ensure((yield* bus.control(GET_CONFIGURATION)) === SILENCE, 'the device still answers at address 0');
  bus.address = address;
  yield* expect(bus, GET_CONFIGURATION, [0], 'the configuration after a bus reset');
}

function* readDescriptors(bus) {
  const strings = checkDevice(yield* ask(bus, getDescriptor(1, 0, 18)));
  const whole = yield* ask(bus, getDescriptor(2, 0, 255));
  for (const length of [0, 9, 64, whole.length]) {
    yield* expect(bus, getDescriptor(2, 0, length), whole.subarray(0, length), `a read of ${length} bytes`);
  }
  // A transfer that is cut short, and one that is abandoned, must leave nothing behind.
  yield* ask(bus, getDescriptor(2, 0, 255), { mostPackets: 1 });
  yield* bus.setup(getDescriptor(2, 0, 255));
  const languages = yield* ask(bus, getDescriptor(3, 0, 255));
  checkString(languages);
  for (const index of strings) checkString(yield* ask(bus, getDescriptor(3, index, 255, languages.readUInt16LE(2))));
  return checkConfiguration(whole);
}

function* configure(bus, port) {
  ensure((yield* bus.receive(port.in)) === SILENCE, 'an endpoint answers before the device is configured');
  yield* ask(bus, setConfiguration(1));
  Object.values(port).forEach((endpoint) => bus.resetToggle(endpoint));
  yield* expect(bus, GET_CONFIGURATION, [1], 'the configuration');
}

// A zero byte is an empty frame, which the board ignores. It moves the data toggle on.
function* sendZero(bus, port) {
  yield MILLISECOND;
  ensure((yield* bus.send(port.out, [0])) === ACK, 'the serial port takes no data');
}

function* tryHalts(bus, port) {
  for (const endpoint of Object.values(port)) {
    const poll = () => (endpoint === port.out ? bus.send(endpoint, []) : bus.receive(endpoint));
    yield* ask(bus, setHalt(endpoint, true));
    ensure((yield* poll()) === STALL, `endpoint ${endpoint} does not stall when it is halted`);
    yield* expect(bus, getStatus(2, endpoint), [1, 0], 'the status of a halted endpoint');
    yield* ask(bus, setHalt(endpoint, false));
    bus.resetToggle(endpoint);
    yield* expect(bus, getStatus(2, endpoint), [0, 0], 'the status of an endpoint');
    ensure([ACK, NAK].includes(yield* poll()), `endpoint ${endpoint} does not recover from a halt`);
  }
}

/** Leaves the serial port open, and returns the addresses of its endpoints. */
export function* enumerate(bus) {
  yield* assignAddress(bus, 5);
  const port = yield* readDescriptors(bus);
  yield* configure(bus, port);
  for (const [what, request] of Object.entries(UNSUPPORTED)) {
    ensure((yield* bus.control(request)) === STALL, `asking for ${what} must stall`);
    yield* expect(bus, getStatus(0, 0), [0, 0], "the device's status after a stall");
  }
  yield* expect(bus, [0x81, 10, 0, 1, 1], [0], 'the alternate setting');
  yield* sendZero(bus, port);
  yield* tryHalts(bus, port);

  // A bus reset must undo the address, the configuration and the toggles.
  yield* assignAddress(bus, 9);
  yield* configure(bus, port);
  yield* sendZero(bus, port);
  const coding = [0x00, 0xc2, 0x01, 0x00, 0, 0, 8];
  yield* ask(bus, SET_LINE_CODING, { data: coding });
  yield* expect(bus, GET_LINE_CODING, coding, 'the line coding that is read back');
  yield* ask(bus, RAISE_DTR_AND_RTS);
  return port;
}
