package org.luxrig.rig.pi;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.exception.Pi4JException;
import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.gpio.digital.DigitalState;
import org.luxrig.RigException;

/**
 * An LED that a GPIO pin switches on and off. Levels in between are made by first-order sigma-delta
 * modulation.
 */
final class PinLed implements Led {
  private final int number;
  private final Context context;
  private final DigitalOutput pin;
  private final Runnable switchOff;
  private boolean lit;

  /**
   * The modulator's error: light requested but not yet emitted, in sample periods. It stays within
   * ±0.5.
   */
  private double residue;

  PinLed(Host host, int number) {
    this.number = number;
    DigitalOutputProvider provider = host.gpio();
    try {
      context = Pi4J.newContextBuilder().noAutoDetect().add(provider).build();
    } catch (RuntimeException | LinkageError e) {
      throw failure(e);
    }
    try {
      pin =
          provider.create(
              DigitalOutput.newConfigBuilder(context)
                  .id("luxrig-led")
                  .address(number)
                  .initial(DigitalState.LOW)
                  .build());
      switchOff = host.lowerAtEnd(number);
    } catch (RuntimeException | LinkageError e) {
      context.shutdown();
      throw e instanceof RigException known ? known : failure(e);
    }
  }

  @Override
  public void play(double level) {
    residue += Math.max(0, Math.min(1, level));
    boolean on = residue >= 0.5;
    residue -= on ? 1 : 0;
    if (on != lit) {
      set(on);
    }
  }

  @Override
  public void hold(double level) {
    residue = 0;
    set(level >= 1);
  }

  private void set(boolean on) {
    try {
      pin.state(on ? DigitalState.HIGH : DigitalState.LOW);
    } catch (Pi4JException e) {
      throw failure(e);
    }
    lit = on;
  }

  private RigException failure(Throwable cause) {
    return new RigException(
        "GPIO %d: cannot be driven (%s). See with `gpioinfo` what has the pin, or change led.pin"
            .formatted(number, cause.getMessage()),
        cause);
  }

  @Override
  public void close() {
    try {
      hold(0);
    } finally {
      switchOff.run();
      context.shutdown();
    }
  }
}
