package org.luxrig.lab;

import java.nio.file.Path;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Quantities;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.AlignedLink;
import org.luxrig.link.Station;
import org.luxrig.rig.Capture;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Signals;

/** Plays a user's own waveform, one value a chip, and returns the capture. */
public final class Play {
  private Play() {}

  /**
   * Plays a series from a file.
   *
   * @param series its name or number, if the file has several
   * @param rateHz its values a second; by default the file's, or else the rig's symbol rate
   * @return readings from 0 to 1 over the ADC's range, or in volts from an oscilloscope
   */
  public static Series run(
      Path waveform, @Nullable String series, @Nullable Double rateHz, String rig, Job job) {
    return run(waveform, series, ReadOptions.AUTO.withRate(rateHz), rig, captureHz -> {}, job);
  }

  /**
   * The same, with all the options for reading the file.
   *
   * @param checkRate is told the capture's rate before anything is played, and may refuse it
   */
  public static Series run(
      Path waveform,
      @Nullable String series,
      ReadOptions options,
      String rig,
      DoubleConsumer checkRate,
      Job job) {
    Levels wave = read(waveform, series, options, job);
    float[] levels = wave.levels;
    try (Station station = wave.open(rig, job)) {
      checkRate.accept(station.rig().clocking().sampleRateHz());
      Capture capture = station.play(levels, Signals.mean(levels), job.random("play", 0));
      Saturation.of(capture.clippedPart()).ifPresent(job.progress()::warn);

      return new Series(
          "rx",
          Vectors.toDoubles(capture.readings()),
          station.rig().clocking().sampleRateHz(),
          capture.isInVolts() ? "V" : null);
    }
  }

  /**
   * The same, but gives only the samples of the waveform's own levels, as {@link AlignedLink} does.
   */
  public static Series aligned(
      Path waveform,
      @Nullable String series,
      ReadOptions options,
      String rig,
      int samplesPerLevel,
      DoubleConsumer checkRate,
      Job job) {
    Levels wave = read(waveform, series, options, job);
    AlignedLink.check(wave.levels, samplesPerLevel);
    try (Station station = wave.open(rig, job)) {
      double rateHz = samplesPerLevel * station.symbolRateHz();
      checkRate.accept(rateHz);
      return new Series(
          "rx",
          Vectors.toDoubles(
              new AlignedLink(station, null, job).transmit(wave.levels, samplesPerLevel)),
          rateHz);
    }
  }

  private record Levels(float[] levels, @Nullable Double rateHz) {
    Station open(String rig, Job job) {
      RigFile file = RigFile.load(rig);
      return Station.open(rig, rateHz == null ? file : file.atSymbolRate(rateHz), job.progress());
    }
  }

  private static Levels read(Path waveform, @Nullable String series, ReadOptions options, Job job) {
    SampleFile content = SampleFile.read(waveform, options);
    content.warnings().forEach(job.progress()::warn);
    Series chosen = content.choose(series, "tx", "--series");
    float[] levels = chosen.samples(0);
    double low = Signals.min(levels);
    double high = Signals.max(levels);
    if (low < 0 || high > 1) {
      if (low == high) {
        throw new InputException(
            "%s: every value is %s; give drive levels from 0 to 1"
                .formatted(waveform, Quantities.digits(low, 6)));
      }
      job.progress()
          .warn(
              "%s: its values run from %s to %s, so they are scaled to drive levels from 0 to 1"
                  .formatted(waveform, Quantities.digits(low, 4), Quantities.digits(high, 4)));
      levels = Signals.scaled(levels, 1 / (high - low), -low / (high - low));
      for (int n = 0; n < levels.length; n++) {
        levels[n] = Math.max(0, Math.min(1, levels[n]));
      }
    }
    return new Levels(levels, chosen.sampleRateHz());
  }
}
