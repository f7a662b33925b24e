package org.luxrig.internal.virtual;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.channel.Echoes;

/**
 * A room's impulse response as a tapped delay line. An echo that falls between two time steps is
 * split between them.
 */
final class DelayLine {
  private final Propagation propagation;

  /** The delays and the gains of the taps, for each of the link's responses. */
  private final int[][] delays;

  private final double[][] gains;

  /** A ring buffer whose length is a power of two. */
  private final double[] inputs;

  private int newest;

  DelayLine(Propagation propagation, double stepSeconds, double settledAt) {
    this.propagation = propagation;
    int responses = propagation.responses().echoes().size();
    delays = new int[responses][];
    gains = new double[responses][];
    int longest = 0;
    for (int i = 0; i < responses; i++) {
      double[] taps = taps(propagation.responses().echoes().get(i), stepSeconds);
      delays[i] = IntStream.range(0, taps.length).filter(delay -> taps[delay] != 0).toArray();
      gains[i] = Arrays.stream(delays[i]).mapToDouble(delay -> taps[delay]).toArray();
      longest = Math.max(longest, taps.length);
    }
    inputs = new double[2 * Integer.highestOneBit(longest)];
    Arrays.fill(inputs, settledAt);
  }

  private static double[] taps(Echoes echoes, double stepSeconds) {
    double[] taps = new double[(int) echoes.lengthChips(1 / stepSeconds) + 3];
    for (int echo = 0; echo < echoes.gains().length; echo++) {
      double delay = echoes.delaysSeconds()[echo] / stepSeconds;
      int whole = (int) delay;
      taps[whole] += echoes.gains()[echo] * (1 - (delay - whole));
      taps[whole + 1] += echoes.gains()[echo] * (delay - whole);
    }
    return taps;
  }

  double step(double input) {
    newest = (newest + 1) & (inputs.length - 1);
    inputs[newest] = input;
    if (propagation.isSteady()) {
      return output(0);
    }
    double sum = propagation.weight() * output(propagation.index());
    return propagation.nextWeight() == 0
        ? sum
        : sum + propagation.nextWeight() * output(propagation.index() + 1);
  }

  private double output(int response) {
    int[] tapDelays = delays[response];
    double[] tapGains = gains[response];
    int mask = inputs.length - 1;
    double sum = 0;
    for (int i = 0; i < tapDelays.length; i++) {
      sum += tapGains[i] * inputs[(newest - tapDelays[i]) & mask];
    }
    return sum;
  }
}
