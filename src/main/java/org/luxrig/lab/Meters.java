package org.luxrig.lab;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Json;
import org.luxrig.link.Sighting;
import org.luxrig.run.Tally;
import org.luxrig.signal.Spectrum;

/**
 * The instruments of a live bench: the signal-to-noise meter, the spectrum and the running error
 * rate.
 */
final class Meters {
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

  synchronized void resetPeak() {
    peakDb = Double.NaN;
  }

  void resetErrors() {
    window.clear();
  }

  /** The fields of a bench that sees nothing. */
  static Json blank() {
    Json blank = new Json();
    Stream.of("snrDb", "saturation", "trace", "spectrum", "eyes", "constellation", "errors")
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
    float[] trace = sighting.trace();
    return new Json()
        .put("snrDb", sighting.snrDb())
        .put("peakSnrDb", peakDb)
        .put("saturation", Saturation.of(sighting.capture().clippedPart()).orElse(null))
        .put(
            "trace",
            new Json()
                .put("sampleRate", sampleRateHz)
                .put(
                    "samples",
                    Display.rounded(
                        IntStream.range(0, trace.length).mapToDouble(n -> trace[n]).toArray())))
        .put(
            "spectrum",
            new Json()
                .put("step", sampleRateHz / SPECTRUM_SIZE)
                .put(
                    "db",
                    Arrays.stream(spectrum)
                        .map(power -> Math.rint(100 * Math.log10(power + 1e-14)) / 10)
                        .toArray()))
        .put(
            "eyes",
            sighting.eyes().isEmpty()
                ? null
                : sighting.eyes().stream()
                    .map(
                        eye ->
                            Arrays.stream(eye.traces())
                                .limit(EYE_TRACES)
                                .map(Display::rounded)
                                .toList())
                    .toList());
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
        .put("frames", tally.frames())
        .put("frameErrors", tally.frameErrors())
        .put("lostBursts", tally.lostBursts());
  }
}
