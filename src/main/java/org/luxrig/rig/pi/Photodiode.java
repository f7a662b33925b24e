package org.luxrig.rig.pi;

/** Single-ended readings from an open MCP3008 or MCP3208. */
final class Photodiode implements AutoCloseable {
  private static final int START_AND_SINGLE_ENDED = 0b11000;

  private final Adc.Chip chip;
  private final SpiPort port;
  private final byte[] request;
  private final byte[] reply = new byte[Adc.FRAME_BYTES];

  Photodiode(Host host, Adc adc) {
    chip = adc.chip();
    // A clock to sample and a null bit follow the command, and the result ends with the frame.
    int frame = (START_AND_SINGLE_ENDED | adc.channel()) << (chip.bits + 2);
    request = new byte[] {(byte) (frame >> 16), (byte) (frame >> 8), 0};
    port = new SpiPort(host, adc.address(), adc.clockHz());
  }

  /** From 0 to 1 over the converter's range. */
  float read() {
    port.transfer(request, reply);
    int word = (reply[1] & 0xff) << 8 | (reply[2] & 0xff);
    if ((word >> chip.bits & 1) != 0) {
      throw port.failure(
          "no %s answers. Check its power, chip select and DOUT wire, and receiver.adc"
              .formatted(chip));
    }
    int top = (1 << chip.bits) - 1;
    return (float) (word & top) / top;
  }

  @Override
  public void close() {
    port.close();
  }
}
