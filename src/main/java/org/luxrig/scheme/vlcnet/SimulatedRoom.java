package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.model.GaussianScores;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Discriminant;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Simulates the training examples of a receiver.
 *
 * @param front the filter between the link and the network
 */
record SimulatedRoom(
    Codebook codebook,
    ChipStatistics chips,
    LinkModel link,
    UnaryOperator<Frames> front,
    Span window) {
  /**
   * At this frame error rate, errors are common enough to learn from and still like the rare ones.
   */
  private static final double TRAINING_FER = 0.02;

  private static final int PROBE_FRAMES = 2048;
  private static final int QUICK_FRAMES = 2048;

  /** Pairs of examples of each message from which an output layer is solved. */
  private static final int PAIRS = 8;

  private static final int LEAST_PAIRS_IN_ALL = 1 << 15;

  Examples draw(int count, UniformRandomProvider random) {
    return send(random.ints(count, 0, codebook.words().length).toArray(), random);
  }

  private Examples send(int[] messages, UniformRandomProvider random) {
    return new Examples(
        front.apply(link.transmit(codebook.encode(messages), random)).windows(window), messages);
  }

  SimulatedRoom noisier(double factor) {
    return new SimulatedRoom(
        codebook,
        chips,
        new LinkModel(link.channel().noisier(factor), link.framing()),
        front,
        window);
  }

  double ebN0Db() {
    return link.channel().ebN0Db(chips.energyPerBit());
  }

  /** The factor on the noise that brings maximum likelihood to the training error rate. */
  double trainingNoiseFactor(Job job) {
    int bits = Integer.numberOfTrailingZeros(codebook.words().length);
    int[] messages = job.random("probe", 0).ints(PROBE_FRAMES, 0, 1 << bits).toArray();
    // A detector for a learned model is slow to build, and hardly depends on the noise level.
    Receiver learned =
        Detectors.isLearned(link) ? Detectors.maximumLikelihood(codebook, bits, link) : null;
    DoublePredicate tooManyErrors =
        extraDb -> {
          LinkModel trial = noisier(Math.pow(10, extraDb / 10)).link;
          Frames frames = trial.transmit(codebook.encode(messages), job.random("probe", 1));
          Receiver receiver =
              learned == null ? MaximumLikelihood.of(codebook, bits, trial) : learned;
          int[] decided = Messages.of(receiver.decode(frames), bits);
          return IntStream.range(0, PROBE_FRAMES).filter(i -> decided[i] != messages[i]).count()
              > TRAINING_FER * PROBE_FRAMES;
        };
    TrainingNoise found = TrainingNoise.search(ebN0Db() + 5, ebN0Db() - 45, 0.25, tooManyErrors);
    return Math.pow(10, found.quietDb() / 10);
  }

  /**
   * A last layer for this room, by linear discriminant analysis of a few simulated frames. It is
   * rougher than {@link #withOutputSolved}, and quick enough to solve for each moment of a link.
   *
   * @return nothing, if too few hidden units are always active to tell the words apart
   */
  Optional<Function<float[][], int[]>> outputLayerBehind(Classifier hidden) {
    float[][] means = hidden.outputs(front.apply(link.expectEach(codebook, chips)).windows(window));
    Examples examples = draw(QUICK_FRAMES, RandomStreams.of(0, "output layer", 0));
    float[][] units = hidden.outputs(examples.windows());
    // Only the units that never switch off are linear in the samples, and so Gaussian.
    float[] linear = Signals.scaled(means[0], 0, 1);
    for (float[] example : units) {
      for (int unit = 0; unit < linear.length; unit++) {
        linear[unit] = example[unit] > 0 ? linear[unit] : 0;
      }
    }
    float[] centre = means[0];
    Arrays.setAll(
        units,
        i -> Vectors.product(linear, Signals.plus(units[i], -1, means[examples.messages()[i]])));
    Arrays.setAll(means, word -> Vectors.product(linear, Signals.plus(means[word], -1, centre)));
    if (Vectors.energy(linear) < codebook.chipsPerFrame()) {
      return Optional.empty();
    }
    Classifier scores = GaussianScores.ofErrors(means, units);
    return Optional.of(
        windows ->
            scores.classify(
                Arrays.stream(hidden.outputs(windows))
                    .map(outputs -> Signals.plus(outputs, -1, centre))
                    .toArray(float[][]::new)));
  }

  /** The network with its output layer solved for this room and its other layers as they are. */
  Optional<Network> withOutputSolved(Network network, Job job) {
    float[][] centres = front.apply(link.expectEach(codebook, chips)).windows(window);
    Discriminant discriminant = new Discriminant(network);
    int batch = Math.max(centres.length, 4096);
    for (int round = 0;
        round * batch < Math.max(LEAST_PAIRS_IN_ALL, PAIRS * centres.length);
        round++) {
      UniformRandomProvider random = job.random("discriminant", round);
      int[] messages =
          ArraySampler.shuffle(
              random, IntStream.range(0, batch).map(i -> i % centres.length).toArray());
      float[][] windows = send(messages, random).windows();
      discriminant.add(windows, messages);
      // Each example is paired with its mirror image about the noiseless word, so the noise cancels
      // in the class mean.
      Arrays.setAll(
          windows, i -> Signals.plus(Signals.scaled(centres[messages[i]], 2, 0), -1, windows[i]));
      discriminant.add(windows, messages);
    }
    return discriminant.solve();
  }
}
