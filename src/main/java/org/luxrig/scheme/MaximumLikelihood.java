package org.luxrig.scheme;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.luxrig.internal.model.GaussianScores;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.signal.Span;

/**
 * The maximum-likelihood receiver, which scores every codeword. For guarded frames it is exact,
 * also with shot noise. For frames sent back to back, the neighbours are modelled as Gaussian noise
 * of their true covariance.
 */
public final class MaximumLikelihood {
  private MaximumLikelihood() {}

  /** The receiver for a codebook of {@code bits} bits a word. */
  public static Receiver of(Codebook codebook, int bits, LinkModel link) {
    if (!link.channel().curve().isStraight()) {
      return of(codebook.through(link.channel().curve()), bits, link.linear());
    }
    ChipStatistics chips = new ChipStatistics(codebook, bits);
    boolean interfering = link.framing().guardChips() < link.channel().response().memory();
    Function<Frames, int[]> decide =
        interfering ? amongNeighbours(codebook, chips, link) : isolated(codebook, chips, link);
    return frames -> Messages.toBits(decide.apply(frames), bits);
  }

  /**
   * The sum of -(y - r)²/2v - ln(v)/2 is linear in y and y², so one matrix product scores all
   * words.
   */
  private static Function<Frames, int[]> isolated(
      Codebook codebook, ChipStatistics chips, LinkModel link) {
    Span window = link.litWindow();
    int size = window.length();
    boolean shot = link.channel().shotVariance() > 0;
    float[][] means = link.expectEach(codebook, chips).windows(window);
    float[][] variances =
        link.variances(codebook.encode(IntStream.range(0, means.length).toArray())).windows(window);
    float[][] weights = new float[means.length][(shot ? 2 : 1) * size + 1];
    for (int m = 0; m < means.length; m++) {
      double bias = 0;
      for (int i = 0; i < size; i++) {
        double variance = variances[m][i];
        weights[m][i] = (float) (means[m][i] / variance);
        bias -= (means[m][i] * means[m][i] / variance + Math.log(variance)) / 2;
        if (shot) {
          weights[m][size + i] = (float) (-0.5 / variance);
        }
      }
      weights[m][weights[m].length - 1] = (float) bias;
    }
    Classifier scores = Classifier.linear(weights);
    return frames -> {
      float[][] windows = frames.windows(window);
      for (int frame = 0; shot && frame < windows.length; frame++) {
        float[] row = Arrays.copyOf(windows[frame], 2 * size);
        for (int i = 0; i < size; i++) {
          row[size + i] = row[i] * row[i];
        }
        windows[frame] = row;
      }
      return scores.classify(windows);
    };
  }

  private static Function<Frames, int[]> amongNeighbours(
      Codebook codebook, ChipStatistics chips, LinkModel link) {
    // Samples of the neighbouring frames help to estimate their interference in this one.
    int margin = Math.min(16, link.channel().response().memory());
    Span window = new Span(link.litWindow().from() - margin, link.litWindow().to() + margin);
    double[][] means =
        Arrays.stream(link.expectEach(codebook, chips).windows(window))
            .map(Vectors::toDoubles)
            .toArray(double[][]::new);
    Classifier scores = GaussianScores.of(means, link.disturbance(codebook, chips, window));
    return frames -> scores.classify(frames.windows(window));
  }
}
