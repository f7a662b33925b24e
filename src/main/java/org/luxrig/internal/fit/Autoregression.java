package org.luxrig.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.luxrig.internal.model.Correlation;
import org.luxrig.internal.model.FftFilter;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * The filter that whitens some noise, by Levinson and Durbin's recursion. Its order has the least
 * Bayesian information criterion.
 *
 * @param whitening its taps, of which the first is 1
 * @param gainDb how much less variance is left behind it
 */
public record Autoregression(double[] whitening, double gainDb) {
  /** Noise is predicted from at most this many chips, which sets how narrow a tone's notch is. */
  static final int MEMORY_CHIPS = 32;

  /** A piece's ends fade over this part of it, or they would fill the spectrum's valleys. */
  private static final int FADE_ONE_IN = 16;

  private static final int MOST_SAMPLES = 1 << 18;

  /** Fits noise that has {@code samplesPerChip} samples a chip, over some spans of samples. */
  public static Autoregression of(float[] noise, List<Span> spans, int samplesPerChip) {
    double[] correlation = new double[MEMORY_CHIPS * samplesPerChip + 1];
    int count = 0;
    int skip = 1 + SampledPair.chips(spans) / MOST_SAMPLES;
    for (int i = 0; i < spans.size(); i += skip) {
      Span span = spans.get(i);
      float[] piece =
          Arrays.copyOfRange(noise, span.from(), Math.min(span.to(), span.from() + MOST_SAMPLES));
      count += piece.length;
      fade(piece);
      double[] sums = Correlation.linear(piece, piece, new Span(0, correlation.length));
      Arrays.setAll(correlation, lag -> correlation[lag] + sums[lag]);
    }
    // A trace of white noise keeps the recursion stable on noiseless or band-limited samples.
    double power = correlation[0] * (1 + 1e-5) + 1e-30;
    double error = power;
    double[] filter = {1};
    Autoregression best = new Autoregression(filter, 0);
    double bestScore = 0;
    for (int order = 1; order < correlation.length; order++) {
      double sum = 0;
      for (int lag = 0; lag < order; lag++) {
        sum += filter[lag] * correlation[order - lag];
      }
      double reflection = -sum / error;
      if (!(Math.abs(reflection) < 1)) {
        break;
      }
      double[] shorter = Arrays.copyOf(filter, order + 1);
      filter = new double[order + 1];
      for (int lag = 0; lag <= order; lag++) {
        filter[lag] = shorter[lag] + reflection * shorter[order - lag];
      }
      error *= 1 - reflection * reflection;
      double score = count * Math.log(error / power) + order * Math.log(count);
      if (score < bestScore) {
        bestScore = score;
        best = new Autoregression(filter, 10 * Math.log10(power / error));
      }
    }
    return best;
  }

  private static void fade(float[] piece) {
    int length = piece.length / FADE_ONE_IN;
    for (int n = 0; n < length; n++) {
      float gain = (float) Math.sin(Math.PI / 2 * (n + 0.5) / length);
      piece[n] *= gain * gain;
      piece[piece.length - 1 - n] *= gain * gain;
    }
  }

  public float[] whiten(float[] noise) {
    return new FftFilter(Fir.causal(whitening)).apply(noise);
  }

  /** The part of each span whose whitened samples depend on nothing outside it. */
  List<Span> settled(List<Span> spans) {
    return spans.stream()
        .map(
            span ->
                new Span(
                    span.from() + Math.min(span.length() / 2, whitening.length - 1), span.to()))
        .toList();
  }
}
