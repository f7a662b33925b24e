package org.luxrig;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;

/**
 * Links that taps and a curve do not describe, for testing receivers. They take drive levels from 0
 * to 1, one a chip, and give 4 samples a chip. Only the reading and writing of files is luxrig's.
 */
public enum FrontEnds {
  /** One pole and white noise. */
  PLAIN(0.2),
  /** An LED by its rate equation, and white noise. */
  SLOW_LED(0.198),
  /** A tanh amplifier between two poles, and white noise behind it. */
  COMPRESSING(0.097),
  /** One pole, and noise that is mostly at low frequencies. */
  LOW_FREQUENCY(0.0713),
  /** One pole, and a wandering tone 7 dB above the white noise. */
  TONE(0.19),
  /** The LED, the amplifier, the low-frequency noise and the tone together. */
  ALL(0.0365);

  public static final int SAMPLES_PER_CHIP = 4;

  private final double referenceNoise;

  FrontEnds(double referenceNoise) {
    this.referenceNoise = referenceNoise;
  }

  /** The noise scale at which {@link TrueLimit} is about 1e-3 for {@code vlcnet-factory-d6}. */
  public double referenceNoise() {
    return referenceNoise;
  }

  /** The noiseless part, settled at a drive level. */
  FrontEndSignal signal(double idleLevel) {
    return new FrontEndSignal(has(SLOW_LED), has(COMPRESSING), idleLevel);
  }

  FrontEndNoise noise(double noiseScale, SplittableRandom random) {
    return new FrontEndNoise(has(LOW_FREQUENCY), has(TONE), noiseScale, random);
  }

  private boolean has(FrontEnds impairment) {
    return this == impairment || this == ALL;
  }

  /**
   * Records drive levels. The link rests at their mean before them.
   *
   * @param delayChips how long the recording runs before the first chip, to a 32nd of a chip
   * @param noiseScale the standard deviation of a sample's white noise; all other noise follows it
   */
  public double[] record(double[] levels, double delayChips, double noiseScale, long seed) {
    double idleLevel = Arrays.stream(levels).average().orElseThrow();
    double[] samples = signal(idleLevel).play(levels, delayChips);
    noise(noiseScale, new SplittableRandom(seed)).addTo(samples);
    return samples;
  }

  /**
   * Records a waveform from {@code luxrig encode --samples-per-symbol 1} once, into a file. With
   * {@code --symbol-rate 1M}, luxrig reads that file with {@code --rate 4M}.
   */
  public Path capture(Path waveform, double delayChips, double noiseScale, long seed, Path out) {
    double[] levels = SampleFile.read(waveform).choose(null, "tx").values();
    SeriesWriter.to(out)
        .write(new Series("rx", record(levels, delayChips, noiseScale, seed), null));
    return out;
  }

  /** Makes a capture from the shell. NOISE_FACTOR multiplies {@link #referenceNoise}. */
  public static void main(String[] args) {
    if (args.length < 5 || args.length > 6) {
      throw new IllegalArgumentException(
          "give KIND NOISE_FACTOR SEED in.npy out.npy [DELAY_CHIPS], where KIND is one of "
              + Arrays.toString(values()));
    }
    FrontEnds kind = valueOf(args[0].toUpperCase(Locale.ROOT));
    kind.capture(
        Path.of(args[3]),
        args.length == 6 ? Double.parseDouble(args[5]) : 0,
        Double.parseDouble(args[1]) * kind.referenceNoise,
        Long.parseLong(args[2]),
        Path.of(args[4]));
  }
}
