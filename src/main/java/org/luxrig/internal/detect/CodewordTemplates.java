package org.luxrig.internal.detect;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.GaussianScores;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.neural.Classifier;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/** The noiseless samples of each codeword on a learned model, when it is sent among idle chips. */
final class CodewordTemplates {
  private static final int TRIAL_WORDS = 64;
  private static final int TRIAL_FRAMES = 2048;

  /** The longest reach of a word that is looked at, before and after its own chips. */
  private static final int BEFORE = 16;

  private static final int AFTER = 96;

  /** A template is cut where less than this many innovations' worth of its energy is left out. */
  private static final double NEGLIGIBLE = 0.02;

  /** The discriminant sees this many equalised chips on either side of a frame. */
  private static final int BESIDE = 5;

  private final ModelledLink link;
  private final int perChip;
  private final Span span;
  private final float[][] whitened;
  private final float[][] precisions;
  private final float[] logDeviations;
  private final FineEqualiser equaliser;
  private final Span window;
  private final Classifier discriminant;

  CodewordTemplates(Codebook codebook, LinkModel known) {
    link = ModelledLink.of(known);
    perChip = link.model().samplesPerChip();
    int words = codebook.words().length;
    int length = codebook.chipsPerFrame();
    UniformRandomProvider random = RandomStreams.of(0, "templates", 0);
    span = spanOf(codebook.encode(random.ints(TRIAL_WORDS, 0, words).toArray()));
    FrameStream apart = apart(words, Math.max(span.length(), length + BEFORE));
    float[] samples =
        link.model().expect(apart.with(codebook.encode(IntStream.range(0, words).toArray())));
    whitened = cut(whitenedAboveIdle(samples), apart, span, perChip);
    precisions = new float[words][];
    logDeviations = new float[words];
    NoiseModel noise = link.model().noise();
    float[][] levels = cut(samples, apart, span, perChip);
    for (int word = 0; word < words; word++) {
      precisions[word] = word == 0 || noise.followsTheSignal() ? levels[word] : precisions[0];
      for (int i = 0; precisions[word] == levels[word] && i < levels[word].length; i++) {
        precisions[word][i] = (float) (1 / noise.variance(levels[word][i]));
        logDeviations[word] -=
            noise.followsTheSignal() ? (float) Math.log(precisions[word][i]) / 2 : 0;
      }
    }
    int frames = Math.max(TRIAL_FRAMES, FineEqualiser.DESIGN_CHIPS / link.framing().stride());
    int[] sent = random.ints(frames, 0, words).toArray();
    float[] chips = codebook.encode(sent);
    Frames trial = known.transmit(chips, random);
    equaliser =
        FineEqualiser.fit(
            trial.fine(), link.stream(trial).with(chips), FineEqualiser.lagsFor(link.model(), 0));
    window = new Span(-BESIDE, length + BESIDE);
    discriminant =
        discriminant(cut(equaliser.apply(samples), apart, window, 1), equalised(trial), sent);
  }

  private FrameStream apart(int words, int stride) {
    return FrameStream.spaced(
        words,
        link.framing().frameChips(),
        stride,
        link.model().signal().reach() + BEFORE + AFTER,
        link.idleLevel());
  }

  private float[] whitenedAboveIdle(float[] samples) {
    float[] idle = link.model().expect(new float[] {(float) link.idleLevel()});
    float[] above = new float[samples.length];
    for (int s = 0; s < perChip; s++) {
      for (int n = s; n < above.length; n += perChip) {
        above[n] = samples[n] - idle[s];
      }
    }
    return link.model().noise().whitener().apply(above);
  }

  private static float[][] cut(float[] samples, FrameStream stream, Span chips, int perChip) {
    return IntStream.of(stream.starts())
        .mapToObj(
            start ->
                Arrays.copyOfRange(
                    samples, perChip * (start + chips.from()), perChip * (start + chips.to())))
        .toArray(float[][]::new);
  }

  /** The chips, counted from a frame's start, on which the whitened samples of some words fall. */
  private Span spanOf(float[] chips) {
    int peak = link.model().signal().peakLag();
    Span widest = new Span(peak - BEFORE, peak + link.framing().frameChips() + AFTER);
    FrameStream apart = apart(TRIAL_WORDS, widest.length());
    double[] energies = new double[widest.length()];
    for (float[] template :
        cut(whitenedAboveIdle(link.model().expect(apart.with(chips))), apart, widest, perChip)) {
      for (int i = 0; i < template.length; i++) {
        energies[i / perChip] += template[i] * template[i] / TRIAL_WORDS;
      }
    }
    double negligible = NEGLIGIBLE * link.model().noise().meanVariance();
    int from = 0;
    for (double sum = energies[0]; sum < negligible && from < BEFORE; sum += energies[from]) {
      from++;
    }
    int to = energies.length;
    for (double sum = energies[to - 1];
        sum < negligible && to > energies.length - AFTER;
        sum += energies[to - 1]) {
      to--;
    }
    return new Span(widest.from() + from, widest.from() + to);
  }

  private float[][] equalised(Frames frames) {
    return frames.withSamples(equaliser.apply(frames.fine())).windows(window);
  }

  /** The log-likelihood of each word, if noise and neighbours together were Gaussian. */
  private static Classifier discriminant(float[][] means, float[][] examples, int[] sent) {
    int size = means[0].length;
    double[][] errors = new double[examples.length][size];
    for (int i = 0; i < errors.length; i++) {
      for (int j = 0; j < size; j++) {
        errors[i][j] = examples[i][j] - means[sent[i]][j];
      }
    }
    RealMatrix samples = new Array2DRowRealMatrix(errors, false);
    double[] shift =
        IntStream.range(0, size).mapToDouble(j -> StatUtils.mean(samples.getColumn(j))).toArray();
    return GaussianScores.of(
        Arrays.stream(means)
            .map(mean -> IntStream.range(0, size).mapToDouble(j -> mean[j] + shift[j]).toArray())
            .toArray(double[][]::new),
        new Covariance(samples).getCovarianceMatrix());
  }

  /** Shows the discriminant's score of every word to a visitor, frame by frame. */
  void score(Frames frames, Classifier.Visitor visitor) {
    discriminant.run(equalised(frames), visitor);
  }

  /** The chips that a template covers, counted from the start of its frame. */
  Span span() {
    return span;
  }

  /** What a word adds to the whitened samples of idle chips. */
  float[] whitened(int word) {
    return whitened[word];
  }

  /** One over the innovations' variance, at each sample of a word's template. */
  float[] precisions(int word) {
    return precisions[word];
  }

  /** The sum of the logarithms of their standard deviations, up to a constant. */
  float logDeviation(int word) {
    return logDeviations[word];
  }
}
