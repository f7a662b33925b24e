// Gives rp2040js's UART0, which moves bytes in no time, a baud rate and DMA requests.
const DR = 0x00;
const CR = 0x30;
const DMACR = 0x48;
const RXDMAE = 1;
const TXDMAE = 2;
const FIFO_BYTES = 32;
const BITS_A_BYTE = 10;
const FUNCTION_UART = 2;

/** Returns a function to call whenever the host may have new bytes. */
export function connectUart(chip, host) {
  const [uart] = chip.uart;
  const { clock, dma, gpio } = chip;
  const transmitFifo = [];
  let dmaControl = 0;
  let receiving = false;

  const request = (dreq, wanted) => (wanted ? dma.setDREQ(dreq) : dma.clearDREQ(dreq));
  const updateRequests = () => {
    request(uart.dreq.rx, dmaControl & RXDMAE && !uart.rxFIFO.empty);
    request(uart.dreq.tx, dmaControl & TXDMAE && transmitFifo.length < FIFO_BYTES);
  };
  const reaches = (pin) => uart.enabled && gpio[pin].functionSelect === FUNCTION_UART;
  const byteNanos = () => (BITS_A_BYTE * 1e9) / (uart.enabled ? uart.baudRate : 1e6);

  const sent = clock.createAlarm(() => {
    const byte = transmitFifo.shift();
    if (uart.txEnabled && reaches(0)) host.giveByte(byte);
    if (transmitFifo.length > 0) sent.schedule(byteNanos());
    updateRequests();
  });
  uart.onByte = (byte) => {
    if (transmitFifo.length === 0) sent.schedule(byteNanos());
    if (transmitFifo.length < FIFO_BYTES) transmitFifo.push(byte);
  };

  const received = clock.createAlarm(() => {
    const byte = host.takeByte();
    if (uart.rxEnabled && reaches(1) && !uart.rxFIFO.full) uart.feedByte(byte);
    updateRequests();
    receiving = false;
    listen();
  });
  function listen() {
    if (!receiving && host.hasByte) {
      receiving = true;
      received.schedule(byteNanos());
    }
  }

  const read = uart.readUint32.bind(uart);
  uart.readUint32 = (offset) => {
    const value = offset === DMACR ? dmaControl : read(offset);
    if (offset === DR) updateRequests();
    return value;
  };
  const write = uart.writeUint32.bind(uart);
  uart.writeUint32 = (offset, value) => {
    if (offset === DMACR) dmaControl = value;
    else write(offset, value);
    if (offset === CR && uart.enabled) host.reportBaud(uart.baudRate);
    updateRequests();
  };
  return listen;
}
