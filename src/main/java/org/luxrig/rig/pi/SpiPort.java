package org.luxrig.rig.pi;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.io.spi.SpiProvider;
import org.luxrig.RigException;

/**
 * One device on an SPI bus. Each has its own Pi4J context, because a context confuses chip selects
 * on different buses, and GPIO pins, if their numbers are equal.
 */
final class SpiPort implements AutoCloseable {
  private final SpiAddress address;
  private final Context context;
  private final Spi spi;

  SpiPort(Host host, SpiAddress address, int clockHz) {
    this.address = address;
    SpiProvider provider = host.spi(address);
    context = Pi4J.newContextBuilder().noAutoDetect().add(provider).build();
    try {
      spi =
          provider.create(
              Spi.newConfigBuilder(context)
                  .id("luxrig-spi")
                  .bus(address.bus())
                  .channel(address.chipSelect())
                  .mode(SpiMode.MODE_0)
                  .baud(clockHz)
                  .build());
    } catch (RuntimeException | LinkageError e) {
      context.shutdown();
      throw new RigException(
          "%s: cannot be opened (%s). Check that SPI is enabled, and that no overlay has the bus"
              .formatted(address.device(), e.getMessage()),
          e);
    }
  }

  /** Sends a frame under one chip select. Pi4J's {@code write} would hide a failure as 0. */
  void transfer(byte[] frame, byte[] reply) {
    if (spi.transfer(frame, 0, reply, 0, frame.length) < 0) {
      throw failure("an SPI transfer failed. Check that SPI is still enabled, and see `dmesg`");
    }
  }

  RigException failure(String problem) {
    return new RigException(address.device() + ": " + problem);
  }

  @Override
  public void close() {
    try {
      spi.close();
    } finally {
      context.shutdown();
    }
  }
}
