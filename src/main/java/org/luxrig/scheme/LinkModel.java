package org.luxrig.scheme;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.channel.Molecules;
import org.luxrig.channel.SampleModel;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/** What a receiver may know of a link: its channel, as stated or as calibrated, and its framing. */
public record LinkModel(Channel channel, Framing framing) {
  /**
   * Idle chips added at both ends, beyond the response, so that a receiver's filters have samples
   * to read.
   */
  private static final int MARGIN = 64;

  /**
   * The samples that a frame's light reaches, counted from its start. A molecular channel's tail is
   * endless, so there the window ends with the frame, as in the thesis.
   */
  public Span litWindow() {
    Fir response = channel.response();
    return new Span(
        response.firstLag(),
        framing.frameChips() + (channel.medium().hasEndlessTail() ? 0 : response.lastLag()));
  }

  /** The noiseless samples for whole frames of chips. */
  public Frames expect(float[] chips) {
    SampleModel learned = channel.learned();
    return learned == null
        ? pass(chips, framing.apparentIdleLevel())
        : passThrough(chips, learned::expect);
  }

  private Frames passThrough(float[] chips, UnaryOperator<float[]> model) {
    Frames sent = stream(chips, framing.idleLevel());
    return Frames.fromFine(model.apply(sent.samples()), sent.starts(), this);
  }

  /** The noisy samples for whole frames of chips. */
  public Frames transmit(float[] chips, UniformRandomProvider random) {
    Molecules molecules = channel.molecules();
    if (molecules != null) {
      Frames sent = stream(chips, framing.idleLevel());
      return sent.withSamples(
          molecules.receive(
              sent.samples(), new Span(margin(), sent.samples().length - margin()), random));
    }
    SampleModel learned = channel.learned();
    if (learned != null) {
      return passThrough(chips, drive -> learned.transmit(drive, random));
    }
    Frames frames = expect(chips);
    float[] samples = frames.samples();
    boolean hiddenLight =
        channel.shotVariance() > 0 && framing.idleLevel() != framing.apparentIdleLevel();
    float[] light = hiddenLight ? pass(chips, framing.idleLevel()).samples() : samples;
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    boolean even = channel.shotVariance() == 0;
    double dark = Math.sqrt(channel.darkVariance());
    for (int n = 0; n < samples.length; n++) {
      samples[n] +=
          (float) ((even ? dark : Math.sqrt(channel.variance(light[n]))) * gaussian.sample());
    }
    return frames;
  }

  /** The noise variance of each sample, to which the light of the guards adds too. */
  Frames variances(float[] chips) {
    Frames sent = stream(chips, framing.idleLevel());
    float[] variances = channel.shotResponse().apply(channel.curve().apply(sent.samples()));
    for (int n = 0; n < variances.length; n++) {
      variances[n] = (float) (channel.darkVariance() + Math.max(0, variances[n]));
    }
    return sent.withSamples(variances);
  }

  private Frames pass(float[] chips, double idleLevel) {
    Frames sent = stream(chips, idleLevel);
    return sent.withSamples(channel.response().apply(channel.curve().apply(sent.samples())));
  }

  private int margin() {
    return MARGIN
        + 2
            * Math.max(
                Math.abs(channel.response().firstLag()), Math.abs(channel.response().lastLag()));
  }

  /** The drive levels of frames, their guards and the margins. */
  private Frames stream(float[] chips, double idleLevel) {
    int length = framing.frameChips();
    FrameStream stream =
        FrameStream.spaced(chips.length / length, length, framing.stride(), margin(), idleLevel);
    return new Frames(stream.with(chips), stream.starts(), framing);
  }

  /** This link without the LED's curve, for chips that have already been converted to light. */
  public LinkModel linear() {
    return new LinkModel(
        channel.withCurve(LedCurve.STRAIGHT),
        new Framing(
            framing.frameChips(), framing.guardChips(), channel.curve().at(framing.idleLevel())));
  }

  /**
   * The noiseless samples of each word of a codebook. Where neighbouring frames interfere, they are
   * taken at their mean.
   */
  public Frames expectEach(Codebook codebook, ChipStatistics chips) {
    if (!channel.curve().isStraight() && channel.learned() == null) {
      Codebook lights = codebook.through(channel.curve());
      return linear().expectEach(lights, new ChipStatistics(lights, 1));
    }
    float[] mean = chips.meanFrame();
    // The filters for a learned model's noise reach beyond any guard.
    int spacers =
        framing.backToBack() || framing.guardChips() < channel.response().memory()
            ? 1 + (channel.response().memory() + MARGIN / 2) / mean.length
            : channel.learned() == null ? 0 : 1 + MARGIN / 4 / framing.stride();
    int words = codebook.words().length;
    float[] stream = new float[(words * (spacers + 1) + spacers) * mean.length];
    for (int slot = 0; slot * mean.length < stream.length; slot++) {
      float[] frame =
          slot % (spacers + 1) == spacers ? codebook.words()[slot / (spacers + 1)] : mean;
      System.arraycopy(frame, 0, stream, slot * mean.length, mean.length);
    }
    Frames all = expect(stream);
    int[] starts =
        IntStream.range(0, words).map(m -> all.starts()[m * (spacers + 1) + spacers]).toArray();
    return new Frames(all.samples(), starts, framing, all.fine());
  }

  /**
   * The covariance, over a window, of the noise at the mean light level plus the interference of
   * neighbouring frames.
   */
  public RealMatrix disturbance(Codebook codebook, ChipStatistics chips, Span window) {
    int size = window.length();
    int length = framing.frameChips();
    RealMatrix chipCovariance = MatrixUtils.createRealMatrix(length, length);
    float[] mean = chips.meanFrame();
    for (float[] word : codebook.words()) {
      for (int i = 0; i < length; i++) {
        for (int j = 0; j < length; j++) {
          chipCovariance.addToEntry(
              i, j, (double) (word[i] - mean[i]) * (word[j] - mean[j]) / codebook.words().length);
        }
      }
    }
    RealMatrix covariance =
        MatrixUtils.createRealIdentityMatrix(size)
            .scalarMultiply(channel.varianceAtLevel(chips.mean()));
    int reach = 1 + (size + channel.response().memory()) / framing.stride();
    for (int neighbour = -reach; neighbour <= reach; neighbour++) {
      if (neighbour != 0) {
        RealMatrix leak =
            convolution(
                new Span(
                    window.from() - neighbour * framing.stride(),
                    window.to() - neighbour * framing.stride()));
        covariance = covariance.add(leak.multiply(chipCovariance).multiply(leak.transpose()));
      }
    }
    return covariance;
  }

  /** The matrix that takes a frame's chips to its light in a window. */
  public RealMatrix convolution(Span window) {
    double[][] matrix = new double[window.length()][framing.frameChips()];
    for (int row = 0; row < matrix.length; row++) {
      int sample = window.from() + row;
      Arrays.setAll(matrix[row], chip -> channel.response().at(sample - chip));
    }
    return new Array2DRowRealMatrix(matrix, false);
  }
}
