package org.luxrig.internal.bench;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Json;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.Eye;
import org.luxrig.link.Sighting;
import org.luxrig.run.Tally;
import org.luxrig.signal.Spectrum;

/** The live bench's signal-to-noise meter, spectrum and running error rate. */
public final class BenchMeters {
  private static final int SPECTRUM_SIZE = 512;
  private static final int EYE_TRACES = 80;

  /** How much of each new spectrum goes into the one that is shown. */
  private static final double SMOOTHING = 0.25;

  /** The error rate is of the latest bursts, so that it follows a receiver that moves. */
  private static final int WINDOW_BURSTS = 48;

  private static final long WINDOW_NANOS = 15_000_000_000L;

  private record Counted(long nanos, Tally tally) {}

  private final Deque<Counted> window = new ArrayDeque<>();
  private double peakDb = Double.NaN;
  private double[] spectrum = {};

  public synchronized void resetPeak() {
    peakDb = Double.NaN;
  }

  void resetErrors() {
    window.clear();
  }

  /** The fields to show while nothing is being received. */
  public static Json blank() {
    Json blank = new Json();
    Stream.of("snrDb", "saturation", "trace", "spectrum", "eyes", "constellation", "evm", "errors")
        .forEach(name -> blank.put(name, null));
    return blank;
  }

  synchronized Json read(Sighting sighting, double sampleRateHz) {
    peakDb = Double.isNaN(peakDb) || sighting.snrDb() > peakDb ? sighting.snrDb() : peakDb;
    double[] fresh = Spectrum.of(sighting.capture().samples(), SPECTRUM_SIZE);
    double[] old = spectrum.length == 0 ? fresh : spectrum;
    spectrum =
        IntStream.range(0, fresh.length)
            .mapToDouble(k -> old[k] + SMOOTHING * (fresh[k] - old[k]))
            .toArray();
    double[] samples = BenchState.rounded(Vectors.toDoubles(sighting.trace()));
    double[] db =
        Arrays.stream(spectrum)
            .map(power -> Math.rint(100 * Math.log10(power + 1e-14)) / 10)
            .toArray();
    List<List<double[]>> eyes = sighting.eyes().stream().map(BenchMeters::traces).toList();
    return new Json()
        .put("snrDb", sighting.snrDb())
        .put("peakSnrDb", peakDb)
        .put("saturation", Saturation.of(sighting.capture().clippedPart()).orElse(null))
        .put("trace", new Json().put("sampleRate", sampleRateHz).put("samples", samples))
        .put("spectrum", new Json().put("step", sampleRateHz / SPECTRUM_SIZE).put("db", db))
        .put("eyes", eyes.isEmpty() ? null : eyes);
  }

  private static List<double[]> traces(Eye eye) {
    return Arrays.stream(eye.traces()).limit(EYE_TRACES).map(BenchState::rounded).toList();
  }

  Json count(Tally burst) {
    long now = System.nanoTime();
    window.add(new Counted(now, burst));
    while (window.size() > WINDOW_BURSTS || now - window.element().nanos > WINDOW_NANOS) {
      window.remove();
    }
    return toJson(window.stream().map(Counted::tally).reduce(Tally::plus).orElseThrow());
  }

  static Json toJson(Tally tally) {
    return new Json()
        .putInterval("fer", tally.frameErrorRate())
        .putInterval("ber", tally.bitErrorRate())
        .put("frames", tally.frames())
        .put("frameErrors", tally.frameErrors())
        .put("lostBursts", tally.lostBursts());
  }
}
