package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The spectra and counts of a virtual rig's interference. */
class InterferenceTest {
  /** With this thermal noise, a level of 100 dB is a variance of 4. */
  private static final String QUIET = "noise.snr-db = 100; ";

  private static final double VARIANCE = 4;
  private static final double RATE_HZ = Readings.SAMPLE_RATE_HZ;

  @TempDir Path folder;

  private Readings rig(String table, String keys) {
    return new Readings(folder, QUIET + "[noise." + table + "]; level-db = 100; " + keys);
  }

  /** The mean periodogram of Hann-windowed segments: two-sided, in variance for each hertz. */
  private static double[] spectrum(double[] samples, int length) {
    double[] density = new double[length / 2];
    int segments = samples.length / length;
    for (int segment = 0; segment < segments; segment++) {
      double[] windowed = Arrays.copyOfRange(samples, segment * length, (segment + 1) * length);
      Arrays.setAll(windowed, n -> windowed[n] * Math.pow(Math.sin(Math.PI * n / length), 2));
      Complex[] bins =
          new FastFourierTransformer(DftNormalization.UNITARY)
              .transform(windowed, TransformType.FORWARD);
      Arrays.setAll(
          density, k -> density[k] + Math.pow(bins[k].abs(), 2) * 8 / 3 / RATE_HZ / segments);
    }
    return density;
  }

  @Test
  void lowFrequencyNoiseHasALorentzianSpectrum() {
    int segments = 1000;

    double[] density = spectrum(rig("low-frequency", "corner = 4e4").dark(1024 * segments), 1024);

    for (int bin : new int[] {2, 10, 30, 80}) {
      double ratio = bin * RATE_HZ / 1024 / 4e4;
      assertThat(density[bin])
          .isCloseTo(
              VARIANCE / (Math.PI * 4e4 * (1 + ratio * ratio)),
              withinPercentage(400 / Math.sqrt(segments)));
    }
  }

  @Test
  void aSteadyToneIsASineOfItsPower() {
    double[] samples = rig("tone", "frequency = '137 kHz'").dark(40_000);

    assertThat(StatUtils.variance(samples)).isCloseTo(VARIANCE, withinPercentage(0.1));
    double twiceCosine = 2 * Math.cos(2 * Math.PI * 137e3 / RATE_HZ);
    for (int n = 2; n < samples.length; n++) {
      assertThat(samples[n] + samples[n - 2]).isCloseTo(twiceCosine * samples[n - 1], within(1e-3));
    }
  }

  @Test
  void aToneWandersAsFarAndAsSlowlyAsItsFileSays() {
    int block = 100;
    int lag = 40;
    double[] samples =
        rig("tone", "frequency = 5e5; wander = 2e4; wander-time = '1 ms'").dark(4_000_002);

    // A sine has x[n - 1] + x[n + 1] = 2 cos(w) x[n], which gives each block's frequency.
    double[] offsets = new double[samples.length / block];
    for (int i = 0; i < offsets.length; i++) {
      double cross = 0;
      double energy = 0;
      for (int n = i * block + 1; n <= (i + 1) * block; n++) {
        cross += samples[n] * (samples[n - 1] + samples[n + 1]);
        energy += samples[n] * samples[n];
      }
      offsets[i] = (Math.acos(cross / energy / 2) * RATE_HZ / (2 * Math.PI) - 5e5) / 2e4;
    }
    double laterProduct =
        IntStream.range(lag, offsets.length).mapToDouble(i -> offsets[i] * offsets[i - lag]).sum();
    // The second that was recorded holds 1,000 correlation times.
    double tolerance = 4 * Math.sqrt(2.0 / 1000);
    assertThat(StatUtils.mean(offsets)).isCloseTo(0, within(tolerance));
    assertThat(StatUtils.variance(offsets)).isCloseTo(1, within(tolerance));
    assertThat(laterProduct / offsets.length).isCloseTo(Math.exp(-1), within(tolerance));
  }

  @Test
  void impulsesComeAtTheirRateWithTheirLengthAndPower() {
    double[] samples = rig("impulses", "rate = 4000; duration = '2 us'").dark(2_000_000);

    // Thermal noise is below this, and an impulse's sample nearly never is.
    int[] hit =
        IntStream.range(0, samples.length).filter(n -> Math.abs(samples[n]) > 2e-4).toArray();
    double impulses =
        1 + IntStream.range(1, hit.length).filter(i -> hit[i] > hit[i - 1] + 2).count();
    assertThat(impulses).isCloseTo(2000, within(4 * Math.sqrt(2000)));
    assertThat(hit.length / impulses).isCloseTo(8, within(0.1));
    assertThat(StatUtils.sumSq(samples) / hit.length)
        .isCloseTo(VARIANCE, withinPercentage(400 * Math.sqrt(2.0 / hit.length)));
  }

  @Test
  void aSourceLeavesTheOtherNoiseAsItWas() {
    double[] alone = rig("tone", "frequency = 1e5").dark(1000);

    double[] joined =
        rig("tone", "frequency = 1e5; [noise.low-frequency]; level-db = -60; corner = 1e3")
            .dark(1000);

    assertThat(joined).isNotEqualTo(alone).containsExactly(alone, within(1e-6));
  }
}
