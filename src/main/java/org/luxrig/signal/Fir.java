package org.luxrig.signal;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * A finite impulse response: {@code y[n] = sum over lags of at(lag) * x[n - lag]}.
 *
 * @param precursors how many of the taps come before lag 0
 */
public record Fir(double[] taps, int precursors) {
  /** Passes a signal unchanged. */
  public static Fir identity() {
    return causal(1);
  }

  /** A response whose first tap is at lag 0. */
  public static Fir causal(double... taps) {
    return new Fir(taps, 0);
  }

  public Fir {
    if (taps.length == 0 || !Arrays.stream(taps).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("a response needs at least one tap, and finite ones");
    }
  }

  public int firstLag() {
    return -precursors;
  }

  public int lastLag() {
    return taps.length - 1 - precursors;
  }

  /** How many more samples come out than go in. */
  public int memory() {
    return taps.length - 1;
  }

  /** The tap at a lag, which is zero outside the response. */
  public double at(int lag) {
    return lag < firstLag() || lag > lastLag() ? 0 : taps[lag + precursors];
  }

  public double sum() {
    return Arrays.stream(taps).sum();
  }

  public double energy() {
    return Arrays.stream(taps).map(tap -> tap * tap).sum();
  }

  public Fir times(double factor) {
    return new Fir(Arrays.stream(taps).map(tap -> tap * factor).toArray(), precursors);
  }

  /** The time-reversed response, which propagates a gradient back through the filter. */
  public Fir mirrored() {
    return new Fir(
        IntStream.rangeClosed(0, memory()).mapToDouble(i -> taps[memory() - i]).toArray(),
        lastLag());
  }

  public Fir withUnitEnergy() {
    return times(1 / Math.sqrt(energy()));
  }

  /**
   * The gain for slow signals. That is the sum of the taps, unless AC coupling has cancelled most
   * of it: then it is the peak of the step response.
   */
  public double passbandGain() {
    double step = 0;
    double peak = 0;
    for (double tap : taps) {
      step += tap;
      peak = Math.abs(step) > Math.abs(peak) ? step : peak;
    }
    return step / peak > 0.5 ? step : peak;
  }

  /** The same taps, shifted so that lag 0 is the first tap to reach a tenth of the largest. */
  public Fir fromOnset() {
    double peak = Arrays.stream(taps).map(Math::abs).max().orElseThrow();
    int onset = 0;
    while (Math.abs(taps[onset]) < 0.1 * peak) {
      onset++;
    }
    return new Fir(taps, onset);
  }

  /** The same taps, shifted by whole lags to where they correlate best with {@code other}. */
  public Fir alignedTo(Fir other) {
    Fir best = this;
    for (int shift = -other.lastLag(); shift <= memory() - other.firstLag(); shift++) {
      Fir shifted = new Fir(taps, shift);
      best = shifted.dot(other) > best.dot(other) ? shifted : best;
    }
    return best;
  }

  private double dot(Fir other) {
    double sum = 0;
    for (int lag = other.firstLag(); lag <= other.lastLag(); lag++) {
      sum += at(lag) * other.at(lag);
    }
    return sum;
  }

  /** Filters a signal that is zero beyond its ends. The result has the same length. */
  public float[] apply(float[] signal) {
    float[] result = new float[signal.length];
    float[] delayed = new float[signal.length];
    for (int lag = firstLag(); lag <= lastLag(); lag++) {
      int count = signal.length - Math.abs(lag);
      if (count > 0) {
        // The JIT vectorises a loop only where every array has the same index, hence the copy.
        int to = Math.max(lag, 0);
        System.arraycopy(signal, Math.max(-lag, 0), delayed, to, count);
        float tap = (float) at(lag);
        for (int n = to; n < to + count; n++) {
          result[n] += tap * delayed[n];
        }
      }
    }
    return result;
  }

  /** The first frequency, in cycles a tap, at which the power gain has halved; if there is one. */
  public OptionalDouble halfPowerFrequency() {
    int steps = Math.max(2048, 16 * taps.length);
    double peak = 0;
    for (int i = 0; i <= steps; i++) {
      double frequency = 0.5 * i / steps;
      double real = 0;
      double imaginary = 0;
      for (int j = 0; j < taps.length; j++) {
        real += taps[j] * Math.cos(2 * Math.PI * frequency * j);
        imaginary += taps[j] * Math.sin(2 * Math.PI * frequency * j);
      }
      double power = real * real + imaginary * imaginary;
      peak = Math.max(peak, power);
      if (power < peak / 2 && peak > energy() / 2) {
        return OptionalDouble.of(frequency);
      }
    }
    return OptionalDouble.empty();
  }

  /** The root-mean-square delay spread in taps, with each tap weighted by its square. */
  public double delaySpread() {
    double first = 0;
    double second = 0;
    double energy = energy();
    for (int j = 0; j < taps.length; j++) {
      double weight = taps[j] * taps[j] / energy;
      first += weight * j;
      second += weight * j * j;
    }
    return Math.sqrt(Math.max(0, second - first * first));
  }
}
