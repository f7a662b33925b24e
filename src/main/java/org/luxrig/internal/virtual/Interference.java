package org.luxrig.internal.virtual;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.luxrig.format.Settings;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.signal.RandomStreams;

/**
 * The interference that a virtual rig picks up at its ADC's input, as a fraction of the ADC's
 * range.
 *
 * @param sources the noise sources by table name. The name also selects a source's random stream,
 *     so adding one source changes no other
 */
record Interference(Map<String, NoiseSource> sources) {
  private static final String LEVEL = "level-db";

  /**
   * Reads the tables within {@code [noise]}.
   *
   * @param thermalDeviation that of one sample's unfiltered thermal noise, which is 0 dB
   */
  static Interference read(Settings settings, double thermalDeviation, double sampleRateHz) {
    Map<String, NoiseSource> sources = new LinkedHashMap<>();
    if (given(settings, LowFrequencyNoise.TABLE, LowFrequencyNoise.CORNER)) {
      double deviation = thermalDeviation * ratio(settings, LowFrequencyNoise.TABLE);
      sources.put(
          LowFrequencyNoise.TABLE, LowFrequencyNoise.read(settings, deviation, sampleRateHz));
    }
    if (given(settings, Tone.TABLE, Tone.FREQUENCY, Tone.WANDER, Tone.WANDER_TIME)) {
      double deviation = thermalDeviation * ratio(settings, Tone.TABLE);
      sources.put(Tone.TABLE, Tone.read(settings, deviation, sampleRateHz));
    }
    if (given(settings, Impulses.TABLE, Impulses.RATE, Impulses.DURATION)) {
      double deviation = thermalDeviation * ratio(settings, Impulses.TABLE);
      sources.put(Impulses.TABLE, Impulses.read(settings, deviation, sampleRateHz));
    }
    return new Interference(sources);
  }

  private static boolean given(Settings settings, String table, String... keys) {
    return new KeyGroup(Stream.concat(Stream.of(table + LEVEL), Stream.of(keys)).toList())
        .isGiven(settings);
  }

  private static double ratio(Settings settings, String table) {
    return Math.pow(10, settings.number(table + LEVEL, Double.NaN, -60, 200) / 20);
  }

  /** Each source as {@link NoiseSource#averagedOver} gives it. */
  Interference averagedOver(double periodSeconds, double statedSeconds) {
    Map<String, NoiseSource> averaged = new LinkedHashMap<>(sources);
    averaged.replaceAll((name, source) -> source.averagedOver(periodSeconds, statedSeconds));
    return new Interference(averaged);
  }

  /** Starts every source's samples. */
  DoubleSupplier[] begin(double periodSeconds, long seed, int burstId) {
    return sources.entrySet().stream()
        .map(
            one ->
                one.getValue().begin(periodSeconds, RandomStreams.of(seed, one.getKey(), burstId)))
        .toArray(DoubleSupplier[]::new);
  }

  /**
   * Adds this noise to a burst's light path. The noise depends only on the seed and the burst's id.
   */
  FrontEnd.Run addTo(FrontEnd.Run path, SampleClock clock, long seed, int burstId) {
    if (sources.isEmpty()) {
      return path;
    }
    DoubleSupplier[] noises = begin(clock.periodSeconds(), seed, burstId);
    return new FrontEnd.Run() {
      @Override
      public int levelsNeeded() {
        return path.levelsNeeded();
      }

      @Override
      public void play(double level) {
        path.play(level);
      }

      @Override
      public double sample() {
        double sample = path.sample();
        for (DoubleSupplier noise : noises) {
          sample += noise.getAsDouble();
        }
        return sample;
      }
    };
  }
}
