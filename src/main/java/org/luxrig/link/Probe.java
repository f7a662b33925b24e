package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A calibration burst, all of whose chips are known. It begins with random on-off chips for
 * synchronisation. Dim, medium and bright stretches follow, to measure noise at many light levels,
 * and some have levels between off and on, to measure the LED's curve.
 */
record Probe(float[] chips) {
  static final double IDLE_LEVEL = 0.5;

  private static final int PREAMBLE_CHIPS = 1024;
  private static final int STRETCH_CHIPS = 48;
  private static final int TRACKED_CHIPS = 256;
  private static final int MOST_TRACKED = 32;

  /** The part of each stretch that is lit; NaN stands for random levels. */
  private static final double[] DENSITIES = {0.5, 0.12, 0.88, Double.NaN};

  static Probe of(int length, UniformRandomProvider random) {
    return of(length, PREAMBLE_CHIPS, random);
  }

  /** A probe with no preamble, which takes its timing from the probe before it. */
  static Probe ofStretches(int length, UniformRandomProvider random) {
    return of(length, 0, random);
  }

  /** A probe of plain random chips alone. */
  static Probe ofOnOff(int length, UniformRandomProvider random) {
    return of(length, length, random);
  }

  /**
   * A probe of short stretches like the chips of any scheme: on and off in any proportion, or
   * random levels within a range that may be wide or narrow, and dim or bright.
   */
  static Probe ofLevels(int length, UniformRandomProvider random) {
    float[] chips = new float[length];
    Arrays.fill(chips, (float) IDLE_LEVEL);
    int end = length - BurstLayout.EDGE_CHIPS;
    for (int first = BurstLayout.EDGE_CHIPS; first < end; first += STRETCH_CHIPS / 4) {
      int kind = random.nextInt(4);
      double density = random.nextDouble();
      int width = kind == 1 ? random.nextInt(8) : 15;
      int lowest = random.nextInt(16 - width);
      for (int n = first; n < Math.min(end, first + STRETCH_CHIPS / 4); n++) {
        chips[n] =
            kind == 0
                ? (random.nextDouble() < density ? 1 : 0)
                : (lowest + random.nextInt(width + 1)) / 15f;
      }
    }
    return new Probe(chips);
  }

  private static Probe of(int length, int plainChips, UniformRandomProvider random) {
    float[] chips = new float[length];
    Arrays.fill(chips, (float) IDLE_LEVEL);
    double[] densities = DENSITIES.clone();
    for (int n = 0; n < length - 2 * BurstLayout.EDGE_CHIPS; n++) {
      if (n % (STRETCH_CHIPS * densities.length) == 0) {
        ArraySampler.shuffle(random, densities);
      }
      double density = n < plainChips ? 0.5 : densities[n / STRETCH_CHIPS % densities.length];
      double draw = random.nextDouble();
      // Fifteenths are exact on a converter of 4, 8, 12 or 16 bits.
      chips[BurstLayout.EDGE_CHIPS + n] =
          (float) (Double.isNaN(density) ? Math.floor(draw * 16) / 15 : draw < density ? 1 : 0);
    }
    return new Probe(chips);
  }

  /** The chips between the idle ends. */
  Span body() {
    return new Span(BurstLayout.EDGE_CHIPS, chips.length - BurstLayout.EDGE_CHIPS);
  }

  /** The preamble, and then enough stretches to follow the clock by. */
  List<Span> tracked() {
    if (body().length() < PREAMBLE_CHIPS + TRACKED_CHIPS) {
      return body().split(2);
    }
    Span preamble = new Span(body().from(), body().from() + PREAMBLE_CHIPS);
    Span rest = new Span(preamble.to(), body().to());
    Stream<Span> stretches =
        rest.split(Math.min(MOST_TRACKED, rest.length() / TRACKED_CHIPS)).stream()
            .map(span -> new Span(span.from(), span.from() + TRACKED_CHIPS));
    return Stream.concat(Stream.of(preamble), stretches).toList();
  }

  /** The probe as it should arrive through a response, about its idle level. */
  float[] through(Fir response) {
    return through(response, LedCurve.STRAIGHT);
  }

  /** The same, behind an LED's curve. */
  float[] through(Fir response, LedCurve curve) {
    return response.apply(Signals.scaled(curve.apply(chips), 1, -curve.at(IDLE_LEVEL)));
  }
}
