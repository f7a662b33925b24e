package org.luxrig.rig.pi;

/** An LED behind an MCP4921 or MCP4822, at a gain of 1 and with the reference unbuffered. */
final class DacLed implements Led {
  private static final int TOP = 4095;
  private static final int UNITY_GAIN_AND_ACTIVE = 0x30;

  private final int command;
  private final int highestCode;
  private final SpiPort port;
  private final Runnable switchOff;
  private final byte[] frame = new byte[2];
  private final byte[] reply = new byte[2];
  private int written = -1;

  DacLed(Host host, LedDriver.Dac dac, double maxDrive) {
    command = dac.channel() << 7 | UNITY_GAIN_AND_ACTIVE;
    highestCode = (int) Math.floor(maxDrive * TOP);
    port = new SpiPort(host, dac.address(), dac.clockHz());
    try {
      switchOff = host.sendAtEnd(dac.address(), new byte[] {(byte) command, 0});
    } catch (RuntimeException e) {
      port.close();
      throw e;
    }
  }

  @Override
  public void play(double level) {
    if (code(level) != written) {
      hold(level);
    }
  }

  @Override
  public void hold(double level) {
    int code = code(level);
    frame[0] = (byte) (command | code >> 8);
    frame[1] = (byte) code;
    port.transfer(frame, reply);
    written = code;
  }

  private int code(double level) {
    return (int) Math.min(highestCode, Math.rint(Math.max(0, level) * TOP));
  }

  @Override
  public void close() {
    try (port) {
      hold(0);
    } finally {
      switchOff.run();
    }
  }
}
