// Checks descriptors against USB 2.0 section 9.6, and CDC 1.2 with its abstract control model.
import { PACKET_BYTES } from './bus.mjs';
import { ensure } from './violation.mjs';

const INTERFACE = 4;
const ENDPOINT = 5;
const CLASS_INTERFACE = 0x24;
const BULK = 2;
const INTERRUPT = 3;

/** Returns the indices of the device's strings. */
export function checkDevice(device) {
  ensure(device.length === 18 && device[0] === 18 && device[1] === 1, 'the device descriptor is malformed');
  ensure([0x110, 0x200].includes(device.readUInt16LE(2)), 'bcdUSB is neither 1.1 nor 2.0');
  ensure(device[4] === 2, 'without an association descriptor, the device class must be communications');
  ensure(device[7] === PACKET_BYTES, 'this host needs a bMaxPacketSize0 of 64');
  ensure(device.readUInt16LE(8) !== 0 && device[17] === 1, 'it needs a vendor, and one configuration');
  return [...device.subarray(14, 17)].filter((index) => index > 0);
}

export function checkString(string) {
  ensure(string.length === string[0] && string.length % 2 === 0 && string[1] === 3, 'a string is malformed');
}

function interfacesOf(configuration) {
  const interfaces = [];
  for (let at = configuration[0]; at < configuration.length; at += configuration[at]) {
    const part = configuration.subarray(at, at + configuration[at]);
    ensure(part.length >= 3 && part.length === part[0], `the descriptor at byte ${at} is cut short`);
    if (part[1] === INTERFACE) {
      ensure(part.length === 9 && part[2] === interfaces.length, 'interfaces must be numbered from 0');
      interfaces.push({ head: part, functions: [], endpoints: [] });
    } else {
      ensure(interfaces.length > 0 && [ENDPOINT, CLASS_INTERFACE].includes(part[1]), `type ${part[1]} is out of place`);
      interfaces.at(-1)[part[1] === ENDPOINT ? 'endpoints' : 'functions'].push(part);
    }
  }
  return interfaces;
}

/** Returns the addresses of the serial port's endpoints. */
export function checkConfiguration(configuration) {
  ensure(configuration[0] === 9 && configuration[1] === 2, 'the configuration descriptor is malformed');
  ensure(configuration.readUInt16LE(2) === configuration.length, 'wTotalLength is wrong');
  ensure(configuration[5] === 1 && (configuration[7] & 0x9f) === 0x80, 'its value or its attributes are wrong');
  ensure(configuration[8] <= 250, 'it asks for more than 500 mA');
  const interfaces = interfacesOf(configuration);
  ensure(interfaces.length === 2 && configuration[4] === 2, 'a serial port has two interfaces');
  ensure(interfaces.every(({ head, endpoints }) => head[4] === endpoints.length), 'bNumEndpoints is wrong');

  const [control, data] = interfaces;
  ensure(control.head[5] === 2 && control.head[6] === 2 && data.head[5] === 10, 'the interface classes are wrong');
  const functional = (subtype, length) => control.functions.find((part) => part[2] === subtype && part[0] === length);
  ensure(control.functions.indexOf(functional(0, 5)) === 0, 'the header must be the first functional descriptor');
  ensure(functional(1, 5)?.[4] === 1, 'call management must name the data interface');
  ensure(functional(2, 4)?.[3] & 2, 'the abstract control descriptor must offer line coding');
  ensure(functional(6, 5)?.[3] === 0 && functional(6, 5)[4] === 1, 'the union must join both interfaces');

  const address = ({ endpoints }, type, direction) => {
    const found = endpoints.find((part) => part[0] === 7 && part[3] === type && (part[2] & 0xf0) === direction);
    ensure(found && (found[2] & 0xf) > 0, 'an endpoint is missing');
    const size = found.readUInt16LE(4);
    const fits = type === BULK ? size === PACKET_BYTES : size >= 10 && size <= PACKET_BYTES && found[6] > 0;
    ensure(fits, `endpoint ${found[2]} has a wrong size or interval`);
    return found[2];
  };
  const port = { notify: address(control, INTERRUPT, 0x80), in: address(data, BULK, 0x80), out: address(data, BULK, 0) };
  ensure(port.notify !== port.in, 'two endpoints share an address');
  return port;
}
