package org.luxrig.scheme.csnet;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.code.line.VariableLengthLine;
import org.luxrig.neural.Classifier;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;

/**
 * Makes a decoder's examples by simulation.
 *
 * @param chips the front end, which may have been designed for less noise than the link has
 */
record Lessons(CsNet scheme, LinkModel link, ChipInputs chips) {
  private static final int PROBE_FRAMES = 4096;

  /** At this error rate, errors are common enough to learn from and still like the rare ones. */
  private static final double TRAINING_BER = 0.02;

  private static final int VALIDATION_LEVELS = 4;
  private static final int VALIDATION_BITS = 200_000;

  /** The network's inputs for some frames, and their bits. */
  record Batch(float[][] inputs, byte[] bits) {}

  static Lessons on(CsNet scheme, ChannelFamily family, double ebN0Db) {
    ChipStatistics statistics = ChipStatistics.of(scheme);
    Channel channel = statistics.channelAt(family, ebN0Db);
    LinkModel link =
        new LinkModel(
            channel,
            Framing.simulated(
                scheme.chipsPerFrame(),
                scheme.guardChips(channel.response().memory()),
                statistics.mean()));
    return new Lessons(scheme, link, ChipInputs.on(link, scheme));
  }

  /** The level, in decibels, at which the exact decoder has the training error rate. */
  static double trainingLevel(DoubleFunction<Lessons> at, double low, double high, Job job) {
    double noisy = low;
    double quiet = high;
    while (quiet - noisy > 0.3) {
      double middle = (noisy + quiet) / 2;
      Lessons lessons = at.apply(middle);
      Batch batch = lessons.draw(PROBE_FRAMES, job.random("probe", 0));
      if (differences(lessons.scheme.limit(batch.inputs), batch.bits, 1)
          > TRAINING_BER * batch.bits.length) {
        noisy = middle;
      } else {
        quiet = middle;
      }
    }
    return Math.round(2 * quiet) / 2.0;
  }

  Lessons noisier(double factor) {
    return new Lessons(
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
    job.workers()
        .forEach(
            ratios.length,
            level -> {
              Batch batch =
                  on(scheme, family, ebN0Db + level)
                      .draw(
                          VALIDATION_BITS / scheme.bitsPerFrame(), job.random("validation", level));
              boolean packets = scheme.line() instanceof VariableLengthLine;
              long errors =
                  differences(
                      scheme.decide(classifier, batch.inputs),
                      batch.bits,
                      packets ? scheme.bitsPerFrame() : 1);
              long reference =
                  packets
                      ? rawErrors(batch.inputs, scheme.encode(batch.bits))
                      : differences(scheme.limit(batch.inputs), batch.bits, 1);
              ratios[level] = (errors + 1.0) / (reference + 1);
            });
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

  /** How many runs of {@code each} bits differ. */
  private static long differences(byte[] a, byte[] b, int each) {
    return IntStream.range(0, a.length / each)
        .filter(i -> !Arrays.equals(a, i * each, (i + 1) * each, b, i * each, (i + 1) * each))
        .count();
  }
}
