package org.luxrig.rig.pi;

import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalOutputBase;
import com.pi4j.io.gpio.digital.DigitalOutputConfig;
import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.gpio.digital.DigitalOutputProviderBase;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiBase;
import com.pi4j.io.spi.SpiConfig;
import com.pi4j.io.spi.SpiMode;
import com.pi4j.io.spi.SpiProvider;
import com.pi4j.io.spi.SpiProviderBase;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;

/** Chips behind Pi4J providers, a clock with seeded jitter, and one pole from LED to ADC. */
final class ModelPi implements Host, Clock {
  static final double DARK = 0.2;
  static final double GAIN = 0.5;

  final Map<String, ChipModel> chips = new HashMap<>();
  final Map<String, String> lastFrames = new HashMap<>();
  final Map<String, Integer> clocksHz = new HashMap<>();
  DoubleSupplier drive = this::pinLevel;
  IntToDoubleFunction input = this::photodiode;
  Runnable onWait = () -> {};
  String failingDevice = "";
  double timeConstantNanos = 1;
  double jitterNanos;
  double noise;
  long overheadNanos = 10_000;
  int openPorts;
  int armedSwitches;
  double brightest;

  private final Random random = new Random(1);
  private long now = 123_456_789;
  private boolean pinHigh;
  private double light;

  ModelPi adc(int bits) {
    chips.put("0.0", new AdcModel(bits, channel -> input.applyAsDouble(channel)));
    return this;
  }

  ModelPi dac(boolean dual, int channel) {
    DacModel dac = new DacModel(dual);
    chips.put("0.1", dac);
    drive = () -> dac.output(channel);
    return this;
  }

  private double pinLevel() {
    return pinHigh ? 1 : 0;
  }

  private double photodiode(int channel) {
    return channel == 0 ? DARK + GAIN * light + noise * random.nextGaussian() : 0;
  }

  void pass(long nanos) {
    double level = drive.getAsDouble();
    brightest = Math.max(brightest, level);
    light = level + (light - level) * Math.exp(-nanos / timeConstantNanos);
    now += nanos;
  }

  @Override
  public long nanos() {
    return now;
  }

  /** Wakes late by an exponential time, whose mean and standard deviation are both the jitter. */
  @Override
  public void waitUntil(long deadline) {
    pass(Math.max(0, deadline - now) - (long) (jitterNanos * Math.log(1 - random.nextDouble())));
    onWait.run();
  }

  @Override
  public String model() {
    return "Model Pi";
  }

  @Override
  public Runnable sendAtEnd(SpiAddress address, byte[] frame) {
    lastFrames.put("at end", HexFormat.of().formatHex(frame));
    return lowerAtEnd(0);
  }

  @Override
  public Runnable lowerAtEnd(int pin) {
    armedSwitches++;
    return () -> armedSwitches--;
  }

  @Override
  public SpiProvider spi(SpiAddress address) {
    return new SpiProviderBase("model-spi", "model") {
      @Override
      public Spi create(SpiConfig config) {
        Spi spi = new Bus(this, config);
        context.registry().add(spi);
        return spi;
      }
    };
  }

  @Override
  public DigitalOutputProvider gpio() {
    return new DigitalOutputProviderBase("model-gpio", "model") {
      @Override
      public DigitalOutput create(DigitalOutputConfig config) {
        DigitalOutput pin =
            new DigitalOutputBase(this, config) {
              @Override
              public DigitalOutput state(DigitalState state) {
                pass(2000);
                pinHigh = config.address() == 17 && state.isHigh();
                return super.state(state);
              }
            };
        context.registry().add(pin);
        return pin;
      }
    };
  }

  private final class Bus extends SpiBase {
    private final String device;

    Bus(SpiProvider provider, SpiConfig config) {
      super(provider, config);
      if (config.mode() != SpiMode.MODE_0) {
        throw new AssertionError("the models speak mode 0");
      }
      device = config.bus().getBus() + "." + config.getChipSelect().getChipSelect();
      clocksHz.put(device, config.baud());
      openPorts++;
    }

    @Override
    public void close() {
      openPorts--;
    }

    @Override
    public int transfer(byte[] write, int writeOffset, byte[] read, int readOffset, int length) {
      if (device.equals(failingDevice)) {
        return -1;
      }
      lastFrames.put(device, HexFormat.of().formatHex(write, writeOffset, writeOffset + length));
      ChipModel chip = chips.getOrDefault(device, new DacModel(false));
      pass(overheadNanos / 2);
      chip.select();
      for (int i = 0; i < length; i++) {
        int answer = 0;
        for (int bit = 7; bit >= 0; bit--) {
          answer = 2 * answer + (chip.clock((write[writeOffset + i] >> bit & 1) == 1) ? 1 : 0);
        }
        read[readOffset + i] = (byte) answer;
        pass(8_000_000_000L / config.baud());
      }
      chip.deselect();
      pass(overheadNanos / 2);
      return length;
    }

    @Override
    public int write(byte data) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int write(byte[] data, int offset, int length) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int read() {
      throw new UnsupportedOperationException();
    }

    @Override
    public int read(byte[] data, int offset, int length) {
      throw new UnsupportedOperationException();
    }
  }
}
