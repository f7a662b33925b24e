package org.luxrig.channel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.signal.Fir;

/** A multipath impulse response in continuous time: the delay and the gain of each path. */
public record Echoes(double[] delaysSeconds, double[] gains) {
  /** The most chips that a response may last. */
  public static final int MAX_CHIPS = 2048;

  public Echoes {
    if (gains.length != delaysSeconds.length || Arrays.stream(gains).allMatch(g -> g == 0)) {
      throw new IllegalArgumentException("echoes need one delay each, and some gain");
    }
  }

  /** Echoes at even intervals, from a delay of zero. */
  public static Echoes spaced(double[] gains, double rateHz) {
    return new Echoes(
        IntStream.range(0, gains.length).mapToDouble(i -> i / rateHz).toArray(), gains);
  }

  public double totalGain() {
    return Arrays.stream(gains).sum();
  }

  /** Drops what comes before the first echo above 1% of the largest, and starts time there. */
  public Echoes fromFirstArrival() {
    double peak = Arrays.stream(gains).map(Math::abs).max().orElseThrow();
    int first = 0;
    while (Math.abs(gains[first]) <= 0.01 * peak) {
      first++;
    }
    double origin = delaysSeconds[first];
    return new Echoes(
        Arrays.stream(delaysSeconds).skip(first).map(delay -> delay - origin).toArray(),
        Arrays.copyOfRange(gains, first, gains.length));
  }

  /** How many chips pass from a delay of zero to the last echo. */
  public double lengthChips(double symbolRateHz) {
    return delaysSeconds[delaysSeconds.length - 1] * symbolRateHz;
  }

  /** Sums the echoes that arrive during each chip. */
  public Fir taps(double symbolRateHz) {
    double rounding = 1e-6;
    double[] taps = new double[(int) (lengthChips(symbolRateHz) + rounding) + 1];
    for (int i = 0; i < gains.length; i++) {
      taps[(int) (delaysSeconds[i] * symbolRateHz + rounding)] += gains[i];
    }
    return Fir.causal(taps);
  }
}
