package org.luxrig.rig.pi;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.exception.Pi4JException;
import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.gpio.digital.DigitalState;
import org.luxrig.RigException;

/** An LED that a GPIO pin switches. Levels between off and on are first-order sigma-delta. */
final class PinLed implements Led {
  private final int number;
  private final Context context;
  private final DigitalOutput pin;
  private final Runnable lastWord;
  private boolean lit;

  /** Light asked for and not yet given, in sample periods. It stays within a half. */
  private double owed;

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
      lastWord = host.lowerAtEnd(number);
    } catch (RuntimeException | LinkageError e) {
      context.shutdown();
      throw e instanceof RigException known ? known : failure(e);
    }
  }

  @Override
  public void play(double level) {
    owed += Math.max(0, Math.min(1, level));
    boolean on = owed >= 0.5;
    owed -= on ? 1 : 0;
    if (on != lit) {
      set(on);
    }
  }

  @Override
  public void hold(double level) {
    owed = 0;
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
      lastWord.run();
      context.shutdown();
    }
  }
}
