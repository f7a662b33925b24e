package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jtransforms.fft.FloatFFT_1D;
import org.luxrig.format.Settings;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Frames;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/** A cyclic prefix of {@code chips} before each symbol of {@code size}. */
record CyclicPrefix(int size, int chips) {
  /** Taps below this part of the largest do not count towards a channel's length. */
  private static final double NEGLIGIBLE = 0.01;

  /** Reads {@code n} and {@code cp}. */
  static CyclicPrefix read(Settings spec, int least, int most) {
    int size = spec.integer("n", 64, least, most);
    if (Integer.bitCount(size) != 1) {
      throw spec.error(
          "n", "is " + size + ", but must be a power of two from " + least + " to " + most);
    }
    return new CyclicPrefix(size, spec.integer("cp", size / 4, 0, size));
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
    int latest = Math.max(response.firstLag(), response.lastLag() - chips);
    return IntStream.rangeClosed(response.firstLag(), latest)
        .boxed()
        .max(Comparator.comparingDouble(first -> Vectors.energy(response, first, first + chips)))
        .orElseThrow();
  }

  /** The samples of every symbol of some frames, read with this delay. */
  float[][] windows(Frames frames, int delay) {
    int symbolsPerFrame = frames.framing().frameChips() / stride();
    int[] starts =
        IntStream.range(0, frames.count() * symbolsPerFrame)
            .map(i -> frames.starts()[i / symbolsPerFrame] + i % symbolsPerFrame * stride())
            .toArray();
    return new Frames(frames.samples(), starts, frames.framing())
        .windows(new Span(chips + delay, stride() + delay));
  }

  /**
   * The frequency response at each subcarrier, as real and imaginary parts, for windows read at the
   * response's own delay.
   */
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
    double least = NEGLIGIBLE * Arrays.stream(response.taps()).map(Math::abs).max().orElseThrow();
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
