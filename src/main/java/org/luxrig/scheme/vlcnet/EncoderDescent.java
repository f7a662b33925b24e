package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Training;

/**
 * Trains the thesis' encoder from a random start, by gradient descent on noisy frames.
 *
 * <p>Two things keep the thesis' own training from converging. FRAU passes no gradient to the
 * choice of lit chips, so here it is a {@link SoftFrau} that hardens. And a receiving network lags
 * behind thousands of moving words, so here the loss is the cross-entropy of the likelihood
 * receiver, which follows them exactly. Only a word's nearest neighbours add to that.
 */
final class EncoderDescent {
  private static final int NEIGHBOURS = 32;
  private static final int STEPS_BETWEEN_SEARCHES = 10;
  private static final int LEAST_BATCH = 512;
  private static final double LEARNING_RATE = 0.05;
  private static final double STEERING = 0.2;
  private static final double SMOOTHING = 0.1;
  private static final double TEMPERATURE = 0.5;

  /**
   * What a half-open gate costs, against a word's cost in errors. It rises, to harden the gates.
   */
  private static final double FIRST_PENALTY = 0.02;

  private static final double LAST_PENALTY = 3;

  /** The squared distance of typical nearest words, over 8 times the noise's variance. */
  private static final double FIRST_MARGIN = 2.2;

  private static final double LAST_MARGIN = 4.5;

  /** The last part of the steps has FRAU itself. */
  private static final double SOFT_PART = 0.85;

  private final VlcNetSpec size;
  private final SignalSpace space;
  private final DriveRule rule;
  private final Job job;
  private final Network encoder;
  private final Trainer trainer;
  private final float[][] messages;
  private int[][] neighbours = new int[0][];

  /** The derivative of the loss by the logarithm of the noise's variance, over the last steps. */
  private double smoothCost;

  EncoderDescent(VlcNetSpec size, Training training) {
    this.size = size;
    job = training.job();
    rule = new DriveRule(size, training.drive());
    space = CodebookDesign.spaceFor(size, training);
    encoder =
        Network.initial(
            Architecture.encoder(
                size.messages(), size.chips(), job.random("weights", 1).nextLong()));
    trainer =
        new Trainer(encoder, false, size.messages(), Trainer.Statistics.OF_BATCH, job.workers());
    messages = Autoencoder.asInputs(IntStream.range(0, size.messages()).toArray());
  }

  /** Each step sends every message equally often. */
  int framesPerStep() {
    return Math.max(LEAST_BATCH, size.messages());
  }

  Codebook run(long steps) {
    for (long step = 0; step < steps; step++) {
      step(step, steps);
      job.progress().update("Training the transmitter", (step + 1.0) / steps);
    }
    float[][] inputs = trainer.forward(messages);
    return new Codebook(
        rule.hold(Arrays.stream(inputs).map(size.frau()::apply).toArray(float[][]::new)));
  }

  private static double between(double first, double last, double part) {
    return first * Math.pow(last / first, part);
  }

  private void step(long step, long steps) {
    double done = (step + 0.5) / steps;
    double hardened = Math.min(1, done / SOFT_PART);
    SoftFrau frau = new SoftFrau(size.frau(), TEMPERATURE);
    float[][] inputs = trainer.forward(messages);
    int count = inputs.length;
    float[][] gates = new float[count][];
    float[][] words = new float[count][];
    SignalSpace.eachWord(
        count,
        job.workers(),
        i -> {
          gates[i] = hardened < 1 ? frau.gates(inputs[i]) : hardGates(inputs[i]);
          words[i] = frau.apply(inputs[i], gates[i]);
        });
    float[][] points = space.points(words, job.workers());
    if (step % STEPS_BETWEEN_SEARCHES == 0) {
      neighbours = NearestNeighbours.of(points, points, NEIGHBOURS + 1, job.workers());
    }
    double variance = typicalDistance(points) / 8 / between(FIRST_MARGIN, LAST_MARGIN, done);
    float[][] atPoints = lossGradient(points, variance, step);
    smoothCost += (step == 0 ? 1 : SMOOTHING) * (noiseCost(points, atPoints) - smoothCost);
    rule.steer(words, STEERING);
    DriveRule.Price price = rule.price(smoothCost, words);
    double penalty = between(FIRST_PENALTY, LAST_PENALTY, hardened) * smoothCost / count;
    float[][] gradient = new float[count][];
    SignalSpace.eachWord(
        count,
        job.workers(),
        i -> {
          float[] atWord = space.pullBack(words[i], atPoints[i]);
          for (int c = 0; c < atWord.length; c++) {
            atWord[c] += (float) price.slope(words[i][c]);
          }
          gradient[i] = frau.pullBack(inputs[i], gates[i], atWord, penalty);
        });
    trainer.backward(gradient);
    trainer.update(LEARNING_RATE * Schedule.cosine(step, steps));
  }

  /** Scaling every point is the same as scaling the noise the other way. */
  private static double noiseCost(float[][] points, float[][] atPoints) {
    double sum = 0;
    for (int i = 0; i < points.length; i++) {
      for (int d = 0; d < points[i].length; d++) {
        sum -= atPoints[i][d] * points[i][d] / 2;
      }
    }
    return sum;
  }

  private float[] hardGates(float[] input) {
    float[] word = size.frau().apply(input);
    return Vectors.of(word.length, i -> word[i] > 0 ? 1 : 0);
  }

  private double typicalDistance(float[][] points) {
    double sum = 0;
    for (int i = 0; i < points.length; i++) {
      int nearest = neighbours[i][neighbours[i][0] == i ? 1 : 0];
      sum += NearestNeighbours.squaredDistance(points[i], points[nearest]);
    }
    return Math.max(1e-9, sum / points.length);
  }

  /** Sends one batch of frames, and returns the gradient of their cross-entropy at each point. */
  private float[][] lossGradient(float[][] points, double variance, long step) {
    int count = points.length;
    int dimensions = points[0].length;
    float[][] gradient = new float[count][dimensions];
    NormalizedGaussianSampler gaussian =
        ZigguratSampler.NormalizedGaussian.of(job.random("frames", step));
    double deviation = Math.sqrt(variance);
    double[] weights = new double[neighbours[0].length];
    for (int frame = 0; frame < framesPerStep(); frame++) {
      int sent = frame % count;
      float[] received =
          Vectors.of(dimensions, d -> points[sent][d] + deviation * gaussian.sample());
      int[] rivals = neighbours[sent];
      double own = NearestNeighbours.squaredDistance(received, points[sent]);
      double total = 1;
      for (int k = 0; k < rivals.length; k++) {
        double excess = NearestNeighbours.squaredDistance(received, points[rivals[k]]) - own;
        weights[k] = rivals[k] == sent ? 0 : FastMath.exp(-excess / (2 * variance));
        total += weights[k];
      }
      for (int k = 0; k < rivals.length; k++) {
        float force = (float) (weights[k] / total / variance);
        for (int d = 0; weights[k] > 1e-4 && d < dimensions; d++) {
          float push = force * (received[d] - points[rivals[k]][d]);
          gradient[rivals[k]][d] += push;
          gradient[sent][d] -= push;
        }
      }
    }
    return gradient;
  }
}
