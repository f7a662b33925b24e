package org.luxrig.internal.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.rig.RigFile;

class ResampledPathTest {
  private static final String UNIT_GAIN =
      "symbol-rate = 1e6; samples-per-chip = 4; receiver.gain = 1; receiver.offset = 0; ";
  private static final String QUIET = "noise.snr-db = 200; ";
  private static final Drive DARK = new Drive(new float[1], 1, 0, 0, 0);

  @TempDir Path folder;

  private double[] read(String settings, Drive drive, SampleTimes times) {
    RigFile file = RigFile.load(Bed.rig(folder, UNIT_GAIN + settings));
    return DoubleStream.generate(new ResampledPath(VirtualFrontEnd.read(file), drive, times, 1))
        .limit(times.count())
        .toArray();
  }

  /** The integral of a step's response through a pole at 100 kHz. */
  private static double ramp(double seconds) {
    double tau = 1 / (2 * Math.PI * 1e5);
    return seconds <= 0 ? 0 : seconds + tau * Math.expm1(-seconds / tau);
  }

  /**
   * The rates reach the tabulated and the stepped chain, with samples longer and shorter than a
   * point.
   */
  @ParameterizedTest
  @CsvSource({"1e6, 4e6", "1e6, 3.7e6", "5e6, 0.73e6", "1e5, 50e6", "60e6, 2.1e6", "2e4, 1e6"})
  void echoesDelayAndBandwidthKeepTheirSecondsAtAnyRates(double pointRateHz, double sampleRateHz) {
    float[] levels = new float[(int) Math.round(50e-6 * pointRateHz)];
    Arrays.fill(levels, 1);
    double period = 1 / sampleRateHz;
    SampleTimes times = new SampleTimes(5e-6, period, (int) (70e-6 * sampleRateHz));

    double[] samples =
        read(
            QUIET + "room.taps = [0.75, 0, 0.25]; led.bandwidth = 1e5; receiver.delay = '3.3 us'",
            new Drive(levels, pointRateHz, 1, 0, 0),
            times);

    DoubleUnaryOperator pulse = t -> ramp(t - 3.3e-6) - ramp(t - 53.3e-6);
    DoubleUnaryOperator area =
        t -> 0.75 * pulse.applyAsDouble(t) + 0.25 * pulse.applyAsDouble(t - 2e-6);
    for (int n = 0; n < samples.length; n++) {
      double from = times.startSeconds() + n * period;
      assertThat(samples[n])
          .as("sample %d", n)
          .isCloseTo(
              (area.applyAsDouble(from + period) - area.applyAsDouble(from)) / period,
              within(0.01));
    }
  }

  /** 20 dB at 1 MBd is a variance of 0.01 over a microsecond. */
  @ParameterizedTest
  @ValueSource(doubles = {3e5, 4e6, 1e8})
  void thermalNoiseKeepsItsDensity(double sampleRateHz) {
    int count = 50_000;
    double[] samples =
        read(
            "room.taps = [1.0]; noise.snr-db = 20",
            DARK,
            new SampleTimes(0, 1 / sampleRateHz, count));
    assertThat(StatUtils.variance(samples))
        .isCloseTo(0.01 * sampleRateHz / 1e6, withinPercentage(500 * Math.sqrt(2.0 / count)));
  }

  @Test
  void aToneVanishesInSamplesOfItsOwnPeriod() {
    String tone =
        QUIET + "room.taps = [1.0]; noise.tone.level-db = 160; noise.tone.frequency = 1e5";
    assertThat(StatUtils.sumSq(read(tone, DARK, new SampleTimes(0, 1e-7, 1000))) / 1000)
        .isCloseTo(4e-4, withinPercentage(1));
    assertThat(StatUtils.sumSq(read(tone, DARK, new SampleTimes(0, 1e-5, 1000)))).isLessThan(1e-9);
  }

  @Test
  void acCouplingHasAlreadyRemovedALoopsMean() {
    Drive loop = new Drive(new float[] {1, 1, 1, 0}, 1e5, Double.POSITIVE_INFINITY, 0, 0);
    double[] samples =
        read(
            QUIET + "room.taps = [1.0]; receiver.ac-coupling = 10",
            loop,
            new SampleTimes(0, 1e-6, 400));
    assertThat(samples[5]).isCloseTo(0.25, within(0.005));
    assertThat(samples[35]).isCloseTo(-0.75, within(0.005));
  }

  @Test
  void aSlowTimeBaseAveragesBillionsOfPoints() {
    Drive loop = new Drive(new float[] {1, 0, 0, 0}, 1e8, Double.POSITIVE_INFINITY, 0, 0);
    double[] samples = read(QUIET + "room.taps = [1.0]", loop, new SampleTimes(0, 0.1, 1000));
    assertThat(DoubleStream.of(samples)).allMatch(sample -> Math.abs(sample - 0.25) < 1e-4);
  }
}
