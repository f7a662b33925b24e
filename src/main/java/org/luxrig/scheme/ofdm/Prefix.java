package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jtransforms.fft.FloatFFT_1D;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Frames;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/** A cyclic prefix of {@code chips} before each symbol of {@code size}. */
record Prefix(int size, int chips) {
  /** Taps below this part of the largest do not count towards a channel's length. */
  private static final double SLIGHT = 0.01;

  /** Reads {@code n} and {@code cp}. */
  static Prefix read(Settings spec, int least, int most) {
    int size = spec.integer("n", 64, least, most);
    if (Integer.bitCount(size) != 1) {
      throw spec.error(
          "n", "is " + size + ", but must be a power of two from " + least + " to " + most);
    }
    return new Prefix(size, spec.integer("cp", size / 4, 0, size));
  }

  int stride() {
    return size + chips;
  }

  /** Writes a symbol behind its prefix. */
  void put(float[] symbol, float[] stream, int index) {
    System.arraycopy(symbol, size - chips, stream, index * stride(), chips);
    System.arraycopy(symbol, 0, stream, index * stride() + chips, size);
  }

  /** The first of the lags that the prefix should cover, so that they hold the most energy. */
  int delay(Fir response) {
    return IntStream.rangeClosed(
            response.firstLag(), Math.max(response.firstLag(), response.lastLag() - chips))
        .boxed()
        .max(
            Comparator.comparingDouble(
                first ->
                    IntStream.rangeClosed(first, first + chips)
                        .mapToDouble(lag -> Math.pow(response.at(lag), 2))
                        .sum()))
        .orElseThrow();
  }

  /** The samples of every symbol of some frames, that much later than its chips. */
  float[][] windows(Frames frames, int delay) {
    int each = frames.framing().frameChips() / stride();
    int[] starts =
        IntStream.range(0, frames.count() * each)
            .map(i -> frames.starts()[i / each] + i % each * stride())
            .toArray();
    return new Frames(frames.samples(), starts, frames.framing())
        .windows(new Span(chips + delay, stride() + delay));
  }

  /** A response at each subcarrier, as real and imaginary parts, for windows at its own delay. */
  float[] gains(Fir response) {
    float[] gains = new float[2 * size];
    int delay = delay(response);
    for (int lag = response.firstLag(); lag <= response.lastLag(); lag++) {
      gains[2 * Math.floorMod(lag - delay, size)] += (float) response.at(lag);
    }
    new FloatFFT_1D(size).complexForward(gains);
    return gains;
  }

  /** A warning, if a response outlasts the prefix. */
  Optional<String> warning(Fir response) {
    double least = SLIGHT * Arrays.stream(response.taps()).map(Math::abs).max().orElseThrow();
    IntSummaryStatistics lags =
        IntStream.rangeClosed(response.firstLag(), response.lastLag())
            .filter(lag -> Math.abs(response.at(lag)) >= least)
            .summaryStatistics();
    int memory = lags.getMax() - lags.getMin();
    return memory <= chips
        ? Optional.empty()
        : Optional.of(
            "the cyclic prefix of %d chips is shorter than the channel's memory of %d, so symbols interfere; use cp=%d%s"
                .formatted(chips, memory, memory, memory > size ? " with a larger n" : ""));
  }

  @Override
  public String toString() {
    return "n=" + size + ",cp=" + chips;
  }
}
