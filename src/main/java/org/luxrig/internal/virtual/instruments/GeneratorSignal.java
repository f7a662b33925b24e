package org.luxrig.internal.virtual.instruments;

import java.util.stream.DoubleStream;
import org.luxrig.internal.virtual.Drive;

/**
 * What a generator puts across a high impedance.
 *
 * @param clockHz the converter's highest rate, above which it skips points
 * @param cycles 0 for a constant, and infinity for a loop
 * @param beforeVolts the level before a burst; {@code afterVolts} is that after it
 */
record GeneratorSignal(
    boolean isOn,
    Waveform waveform,
    Levels levels,
    double frequencyHz,
    double clockHz,
    double cycles,
    double beforeVolts,
    double afterVolts) {
  static final GeneratorSignal OFF =
      new GeneratorSignal(false, Waveform.ZERO, new Levels(0, 0, 0, 0), 1, 2, 0, 0, 0);

  /** Turns a waveform's points into volts, within the voltage limits. */
  record Levels(double offsetVolts, double peakVolts, double leastVolts, double mostVolts) {
    double volts(double point) {
      return limited(offsetVolts + peakVolts * point);
    }

    double limited(double volts) {
      return Steps.clamp(volts, leastVolts, mostVolts);
    }
  }

  boolean isLoop() {
    return Double.isInfinite(cycles);
  }

  boolean isConstant() {
    return cycles == 0;
  }

  /** Levels among which are the lowest and the highest. */
  DoubleStream extremeVolts() {
    return DoubleStream.concat(
        isLoop() ? DoubleStream.empty() : DoubleStream.of(beforeVolts, afterVolts),
        isConstant()
            ? DoubleStream.empty()
            : DoubleStream.of(waveform.lowest(), waveform.highest()).map(levels::volts));
  }

  private int playedPoints() {
    return (int) Steps.clamp(Math.rint(clockHz / frequencyHz), 2, waveform.length());
  }

  double pointRateHz() {
    return frequencyHz * playedPoints();
  }

  /** The LED's drive, which is full at one volt. */
  Drive drive() {
    float[] drive = new float[isConstant() ? 1 : playedPoints()];
    for (int i = 0; i < drive.length; i++) {
      double point = waveform.at((int) ((long) i * waveform.length() / drive.length));
      drive[i] = (float) Steps.clamp(levels.volts(point), 0, 1);
    }
    return new Drive(
        drive,
        pointRateHz(),
        cycles,
        Steps.clamp(beforeVolts, 0, 1),
        Steps.clamp(afterVolts, 0, 1));
  }

  /** The sync output, from 0 to 1. It is high for the first half of each cycle. */
  Drive sync() {
    return new Drive(new float[] {1, 0}, 2 * frequencyHz, cycles, 0, 0);
  }
}
