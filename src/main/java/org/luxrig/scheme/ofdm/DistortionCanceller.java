package org.luxrig.scheme.ofdm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * Receives OFDM by iterative soft interference cancellation on a link's model. Each round sends the
 * current estimate of the symbols through the transmitter and the model, subtracts the result from
 * the samples, and equalises the residual. As the estimates improve, that removes clipping,
 * distortion, echoes beyond the prefix and the predictable part of the noise. The rounds' filters
 * are designed on a simulation.
 */
final class DistortionCanceller {
  private static final int MOST_ROUNDS = 8;
  private static final int LEAST_SYMBOLS = 256;

  /** A round is kept if it lowers the mean of the subcarriers' log variances by this much. */
  private static final double LEAST_GAIN = 0.02;

  /** Filters are designed for guesses whose error is at least this part of a symbol's energy. */
  private static final double LEAST_ERROR = 2e-3;

  /**
   * One round.
   *
   * @param scales what brings each carrier's correction to the scale of its constellation
   */
  private record Round(FineEqualiser equaliser, double[] scales) {}

  private final OpticalOfdm modem;
  private final ModelledLink link;
  private final List<Round> rounds = new ArrayList<>();

  /** After each round, the alphabets with the noise that is left on them. */
  private final List<Alphabet[]> noises = new ArrayList<>();

  DistortionCanceller(OpticalOfdm modem, LinkModel known, ModemScheme scheme) {
    this.modem = modem;
    link = ModelledLink.of(known);
    UniformRandomProvider random = RandomStreams.of(0, "canceller", 0);
    int chips = Math.max(FineEqualiser.DESIGN_CHIPS, LEAST_SYMBOLS * modem.size());
    float[] sent =
        scheme.values(
            RandomStreams.bits(
                random, (1 + chips / scheme.chipsPerFrame()) * scheme.bitsPerFrame()));
    Frames trial = known.transmit(modem.modulate(sent), random);
    float[] guess = new float[sent.length];
    double least = Double.POSITIVE_INFINITY;
    while (rounds.size() < MOST_ROUNDS) {
      Round round = design(trial, sent, rounds.isEmpty() ? guess : perturbed(sent, guess, random));
      float[] estimated = improve(round, trial, guess);
      Residuals residuals = new Residuals(modem, sent, estimated);
      double error =
          Arrays.stream(residuals.errors()).map(e -> Math.log(e + 1e-12)).average().orElseThrow();
      if (!rounds.isEmpty() && error > least - LEAST_GAIN) {
        break;
      }
      least = error;
      rounds.add(round);
      noises.add(residuals.alphabets());
      guess = expected(estimated, residuals.alphabets());
    }
  }

  /**
   * A synthetic estimate with the same error power as a real one on each subcarrier. Its errors are
   * independent of the noise, so a filter fitted to it cannot learn to repeat a decision.
   */
  private float[] perturbed(float[] sent, float[] guess, UniformRandomProvider random) {
    double[] errors = new Residuals(modem, sent, guess).errors();
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    float[] perturbed = new float[sent.length];
    for (int i = 0; i < sent.length; i++) {
      double error = Math.max(LEAST_ERROR, Math.min(0.9, errors[i / 2 % errors.length]));
      perturbed[i] =
          (float) ((1 - error) * sent[i] + Math.sqrt(error * (1 - error) / 2) * gaussian.sample());
    }
    return perturbed;
  }

  private Round design(Frames trial, float[] sent, float[] guess) {
    FrameStream stream = link.stream(trial);
    float[] drive = stream.with(modem.modulate(sent));
    float[] guessed = stream.with(modem.modulate(guess));
    float[] expected = link.model().expect(guessed);
    FineEqualiser equaliser =
        FineEqualiser.fit(
            Signals.plus(link.samples(trial), -1, expected),
            Signals.plus(drive, -1, guessed),
            FineEqualiser.lagsFor(link.model(), 0));
    float[] noiseless =
        modem.transformed(
            trial.withSamples(
                equaliser.apply(Signals.plus(link.model().expect(drive), -1, expected))));
    int carriers = modem.carriers().size();
    double[] squares = new double[carriers];
    double[] products = new double[carriers];
    for (int i = 0; i < sent.length; i++) {
      double miss = sent[i] - guess[i];
      squares[i / 2 % carriers] += miss * miss;
      products[i / 2 % carriers] += miss * noiseless[i];
    }
    return new Round(
        equaliser,
        IntStream.range(0, carriers)
            .mapToDouble(c -> products[c] > 0 ? squares[c] / products[c] : 0)
            .toArray());
  }

  private float[] improve(Round round, Frames frames, float[] guess) {
    float[] values =
        modem.transformed(
            frames.withSamples(
                round.equaliser.apply(link.residual(frames, modem.modulate(guess)))));
    for (int i = 0; i < values.length; i++) {
      values[i] = guess[i] + (float) round.scales[i / 2 % round.scales.length] * values[i];
    }
    return values;
  }

  private static float[] expected(float[] estimated, Alphabet[] alphabets) {
    float[] expected = new float[estimated.length];
    for (int i = 0; i < expected.length; i++) {
      expected[i] = alphabets[i % alphabets.length].expected(estimated[i]);
    }
    return expected;
  }

  /** The estimated constellation values of whole frames. */
  float[] estimate(Frames frames) {
    int symbols = frames.count() * frames.framing().frameChips() / (modem.size() + modem.prefix());
    float[] estimated =
        improve(rounds.get(0), frames, new float[symbols * 2 * modem.carriers().size()]);
    for (int i = 1; i < rounds.size(); i++) {
      estimated = improve(rounds.get(i), frames, expected(estimated, noises.get(i - 1)));
    }
    return estimated;
  }
}
