package org.luxrig.scheme;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.luxrig.channel.Channel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * The modified MMSE adapter: a filter that shapes a new room's response into the one that a
 * receiver was trained on (Ülkar 2020, eq. 3.14).
 *
 * <p>The filter is designed for the chips' variation about their mean frame. The mean frame is
 * known, so its part of the output is corrected exactly, apart from the filter.
 */
public record MmseAdapter(Fir filter, Fir measured, Fir trained) {
  private static final int LEAST_TAPS = 15;
  private static final int MOST_TAPS = 127;

  /** Designs the filter, long enough for both responses and with the delay that suits them best. */
  public static MmseAdapter between(Channel measured, Fir trained, ChipStatistics chips) {
    return design(measured, trained, chips.mean(), chips::autocovariance);
  }

  /**
   * Returns a filter that makes a scheme's frames from a link look as if they had passed through
   * the trained response. If the link has a learned model, the filter uses every sample and the
   * noise's spectrum.
   */
  public static UnaryOperator<Frames> following(LinkModel link, Fir trained, Scheme scheme) {
    ChipStatistics chips = ChipStatistics.of(scheme);
    Supplier<UnaryOperator<Frames>> plain =
        () -> between(link.channel(), trained, chips).forChips(chips);
    if (link.channel().learned() == null) {
      return plain.get();
    }
    byte[] bits =
        RandomStreams.bits(
            RandomStreams.of(0, "adapter", 0),
            PerLinkMmseAdapter.designFrames(link) * scheme.bitsPerFrame());
    return new PerLinkMmseAdapter(link, trained, scheme.encode(bits), plain);
  }

  /**
   * The textbook MMSE equaliser, which assumes independent chips. A line code's structure is left
   * for its decoder to use. On a flat channel the filter does nothing.
   */
  public static MmseAdapter equaliser(Channel measured, ChipStatistics chips) {
    return design(
        measured, Fir.identity(), chips.mean(), lag -> lag == 0 ? chips.autocovariance(0) : 0);
  }

  private static MmseAdapter design(
      Channel measured, Fir trained, double meanLevel, IntToDoubleFunction chips) {
    Fir room = measured.response();
    int taps =
        Math.min(
            MOST_TAPS, Math.max(LEAST_TAPS, 2 * Math.max(room.memory(), trained.memory()) + 1));
    double[] auto =
        IntStream.range(0, taps).mapToDouble(lag -> covariance(room, room, lag, chips)).toArray();
    auto[0] += measured.varianceAtLevel(meanLevel);
    double[][] toeplitz = new double[taps][taps];
    for (int i = 0; i < taps; i++) {
      int row = i;
      Arrays.setAll(toeplitz[i], column -> auto[Math.abs(row - column)]);
    }
    var solver =
        NormalEquations.factor(new Array2DRowRealMatrix(toeplitz, false), 1e-9).getSolver();
    double[] cross =
        IntStream.range(1 - taps, taps)
            .mapToDouble(lag -> covariance(trained, room, lag, chips))
            .toArray();
    Fir best = Fir.identity();
    double explained = 0;
    for (int precursors = 0; precursors < taps; precursors++) {
      RealVector part = new ArrayRealVector(cross, taps - 1 - precursors, taps);
      RealVector filter = solver.solve(part);
      if (filter.dotProduct(part) > explained) {
        explained = filter.dotProduct(part);
        best = new Fir(filter.toArray(), precursors);
      }
    }
    // An MMSE estimate is biased towards the mean. Decisions are better without that bias.
    double unbias = explained > 0 ? covariance(trained, trained, 0, chips) / explained : 1;
    return new MmseAdapter(best.times(unbias), room, trained);
  }

  /** The covariance of {@code (a * x)[n]} and {@code (b * x)[n - lag]}. */
  private static double covariance(Fir a, Fir b, int lag, IntToDoubleFunction chips) {
    double sum = 0;
    for (int i = a.firstLag(); i <= a.lastLag(); i++) {
      for (int j = b.firstLag(); j <= b.lastLag(); j++) {
        sum += a.at(i) * b.at(j) * chips.applyAsDouble(lag + j - i);
      }
    }
    return sum;
  }

  /**
   * Returns a filter that makes frames from the measured room look as if they came from the trained
   * one.
   */
  public UnaryOperator<Frames> forChips(ChipStatistics chips) {
    float[] mean = chips.meanFrame();
    int margin = filter.memory() + reach(measured) + reach(trained);
    float[] padded = new float[mean.length + 2 * margin];
    System.arraycopy(mean, 0, padded, margin, mean.length);
    float[] correction =
        Signals.plus(trained.apply(padded), -1, filter.apply(measured.apply(padded)));
    return frames -> {
      float[] samples = filter.apply(frames.samples());
      for (int start : withIdleNeighbours(frames)) {
        int first = start - margin;
        for (int i = Math.max(0, -first);
            i < Math.min(correction.length, samples.length - first);
            i++) {
          samples[first + i] += correction[i];
        }
      }
      return frames.withSamples(samples);
    };
  }

  private static int reach(Fir response) {
    return Math.max(Math.abs(response.firstLag()), Math.abs(response.lastLag()));
  }

  /**
   * Without guards, the idle chips on either side of the frames are treated as one more mean frame.
   */
  private static int[] withIdleNeighbours(Frames frames) {
    int stride = frames.framing().stride();
    return frames.framing().backToBack()
        ? IntStream.of(frames.starts())
            .flatMap(start -> IntStream.of(start - stride, start, start + stride))
            .distinct()
            .toArray()
        : frames.starts();
  }
}
