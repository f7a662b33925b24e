package org.luxrig.internal.virtual;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.channel.Echoes;

/**
 * A room's impulse response as a tapped delay line. An echo that falls between two time steps is
 * split between them.
 */
final class DelayLine {
  private final int[] delays;
  private final double[] gains;

  /** A ring buffer whose length is a power of two. */
  private final double[] inputs;

  private int newest;

  DelayLine(Echoes echoes, double stepSeconds, double settledAt) {
    double[] taps = new double[(int) echoes.lengthChips(1 / stepSeconds) + 3];
    for (int echo = 0; echo < echoes.gains().length; echo++) {
      double delay = echoes.delaysSeconds()[echo] / stepSeconds;
      int whole = (int) delay;
      taps[whole] += echoes.gains()[echo] * (1 - (delay - whole));
      taps[whole + 1] += echoes.gains()[echo] * (delay - whole);
    }
    delays = IntStream.range(0, taps.length).filter(delay -> taps[delay] != 0).toArray();
    gains = Arrays.stream(delays).mapToDouble(delay -> taps[delay]).toArray();
    inputs = new double[2 * Integer.highestOneBit(taps.length)];
    Arrays.fill(inputs, settledAt);
  }

  double step(double input) {
    int mask = inputs.length - 1;
    newest = (newest + 1) & mask;
    inputs[newest] = input;
    double sum = 0;
    for (int i = 0; i < delays.length; i++) {
      sum += gains[i] * inputs[(newest - delays[i]) & mask];
    }
    return sum;
  }
}
