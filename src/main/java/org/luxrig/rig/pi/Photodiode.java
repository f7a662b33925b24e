package org.luxrig.rig.pi;

/** Single-ended readings from an open MCP3008 or MCP3208. */
final class Photodiode implements AutoCloseable {
  private static final int START = 0b10000;
  private static final int START_AND_SINGLE_ENDED = 0b11000;

  /** Eight differential inputs, and eight single-ended ones. */
  private static final int INPUTS = 16;

  private final Adc.Chip chip;
  private final SpiPort port;
  private final byte[] request;
  private final byte[] reply = new byte[Adc.FRAME_BYTES];
  private boolean answered;

  Photodiode(Host host, Adc adc) {
    chip = adc.chip();
    request = request(START_AND_SINGLE_ENDED | adc.channel());
    port = new SpiPort(host, adc.address(), adc.clockHz());
  }

  /** A clock to sample and a null bit follow the command, and the result ends with the frame. */
  private byte[] request(int command) {
    int frame = command << (chip.bits + 2);
    return new byte[] {(byte) (frame >> 16), (byte) (frame >> 8), 0};
  }

  /**
   * Fails if the chip has never sent a 1, on any of its inputs. A missing chip whose data line is
   * pulled low reads as zeros, like darkness, but a dark chip is seldom that quiet.
   */
  void requireAnswer() {
    for (int input = 0; input < INPUTS && !answered; input++) {
      transfer(request(START | input));
    }
    if (!answered) {
      throw port.failure(
          "no %s answers: its data line stays low, also for its other inputs. Check its power, clock, chip select and DOUT wire"
              .formatted(chip));
    }
  }

  private void transfer(byte[] frame) {
    port.transfer(frame, reply);
    answered |= (reply[0] | reply[1] | reply[2]) != 0;
  }

  /** From 0 to 1 over the converter's range. */
  float read() {
    transfer(request);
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
