package org.luxrig.scheme.csnet;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.code.line.VariableLengthLine;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.neural.Classifier;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;

/**
 * Simulates the training examples of a decoder.
 *
 * @param chips computes the network's inputs; it may have been designed for less noise than the
 *     link has
 */
record TrainingSet(CsNet scheme, LinkModel link, ChipInputs chips) {
  private static final int PROBE_FRAMES = 4096;

  /** At this error rate, errors are common enough to learn from and still like the rare ones. */
  private static final double TRAINING_BER = 0.02;

  private static final int VALIDATION_LEVELS = 4;
  private static final int VALIDATION_BITS = 200_000;

  /** The network's inputs for some frames, and their bits. */
  record Batch(float[][] inputs, byte[] bits) {}

  static TrainingSet on(CsNet scheme, ChannelFamily family, double ebN0Db) {
    ChipStatistics statistics = ChipStatistics.of(scheme);
    Channel channel = statistics.channelAt(family, ebN0Db);
    int guard = scheme.guardChips(channel.response().memory());
    Framing framing = Framing.simulated(scheme.chipsPerFrame(), guard, statistics.mean());
    LinkModel link = new LinkModel(channel, framing);
    return new TrainingSet(scheme, link, ChipInputs.on(link, scheme));
  }

  /** The level, in decibels, at which the exact decoder has the training error rate. */
  static double trainingLevel(DoubleFunction<TrainingSet> at, double low, double high, Job job) {
    DoublePredicate tooManyErrors =
        level -> {
          TrainingSet examples = at.apply(level);
          Batch batch = examples.draw(PROBE_FRAMES, job.random("probe", 0));
          return differences(examples.scheme.exactDecode(batch.inputs), batch.bits, 1)
              > TRAINING_BER * batch.bits.length;
        };
    return Math.round(2 * TrainingNoise.search(low, high, 0.3, tooManyErrors).quietDb()) / 2.0;
  }

  TrainingSet noisier(double factor) {
    return new TrainingSet(
        scheme, new LinkModel(link.channel().noisier(factor), link.framing()), chips);
  }

  Batch draw(int frames, UniformRandomProvider random) {
    byte[] bits = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
    return new Batch(chips.scaled(link.transmit(scheme.encode(bits), random)), bits);
  }

  /**
   * The normalised validation error, over levels a decibel apart from {@code ebN0Db} up: bit errors
   * over those of maximum likelihood (eq. 9), or wrong packets over those with a wrong chip (eq.
   * 15).
   */
  static double validationError(CsNet scheme, ChannelFamily family, double ebN0Db, Job job) {
    Classifier classifier = Classifier.of(scheme.network().get());
    double[] ratios = new double[VALIDATION_LEVELS];
    boolean packets = scheme.line() instanceof VariableLengthLine;
    int frames = VALIDATION_BITS / scheme.bitsPerFrame();
    IntConsumer validate =
        i -> {
          Batch batch = on(scheme, family, ebN0Db + i).draw(frames, job.random("validation", i));
          byte[] decided = scheme.decide(classifier, batch.inputs);
          long errors = differences(decided, batch.bits, packets ? scheme.bitsPerFrame() : 1);
          long reference =
              packets
                  ? rawErrors(batch.inputs, scheme.encode(batch.bits))
                  : differences(scheme.exactDecode(batch.inputs), batch.bits, 1);
          ratios[i] = (errors + 1.0) / (reference + 1);
        };
    job.workers().forEach(ratios.length, validate);
    return StatUtils.mean(ratios);
  }

  private static long rawErrors(float[][] odds, float[] chips) {
    int length = odds[0].length;
    return IntStream.range(0, odds.length)
        .filter(
            frame ->
                IntStream.range(0, length)
                    .anyMatch(i -> (odds[frame][i] > 0) != (chips[frame * length + i] > 0)))
        .count();
  }

  /** How many blocks of {@code runBits} bits differ. */
  private static long differences(byte[] a, byte[] b, int runBits) {
    return IntStream.range(0, a.length / runBits)
        .filter(
            i ->
                !Arrays.equals(
                    a, i * runBits, (i + 1) * runBits, b, i * runBits, (i + 1) * runBits))
        .count();
  }
}
