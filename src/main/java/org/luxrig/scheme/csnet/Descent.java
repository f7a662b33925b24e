package org.luxrig.scheme.csnet;

import java.util.Arrays;
import java.util.function.LongFunction;
import org.apache.commons.math3.util.FastMath;
import org.luxrig.code.line.VariableLengthLine;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Job;

/**
 * Gradient descent on a decoder.
 *
 * @param asPaper whether to use the paper's squared error and constant learning rate. Otherwise
 *     bits use the cross-entropy and boundaries the absolute error, whose best estimates are nearer
 *     to hard decisions
 */
record Descent(CsNet scheme, int batchSize, double learningRate, boolean asPaper) {
  /** A boundary's loss is quadratic within this many chips, and linear beyond. */
  private static final float NEAR = 0.25f;

  /** Trains a network in place, and returns how many seconds that took. */
  double run(
      Network network, long steps, LongFunction<TrainingSet.Batch> batches, String task, Job job) {
    long began = System.nanoTime();
    Trainer trainer =
        new Trainer(network, false, batchSize, Trainer.Statistics.STORED, job.workers());
    int frameBits = scheme.bitsPerFrame();
    for (long step = 0; step < steps; step++) {
      TrainingSet.Batch batch = batches.apply(step);
      float[][] outputs = trainer.forward(batch.inputs());
      float[][] gradient = new float[batchSize][outputs[0].length];
      for (int frame = 0; frame < batchSize; frame++) {
        byte[] bits = Arrays.copyOfRange(batch.bits(), frame * frameBits, (frame + 1) * frameBits);
        if (scheme.line() instanceof VariableLengthLine words) {
          atBoundaries(outputs[frame], words.boundaries(bits), gradient[frame]);
        } else {
          atBits(outputs[frame], bits, gradient[frame]);
        }
      }
      trainer.backward(gradient);
      trainer.update(learningRate * (asPaper ? 1 : Schedule.cosine(step, steps)));
      job.progress().update(task, (step + 1.0) / steps);
    }
    return (System.nanoTime() - began) / 1e9;
  }

  private void atBits(float[] logits, byte[] bits, float[] gradient) {
    for (int i = 0; i < bits.length; i++) {
      // The limit keeps denormal numbers, which are slow, out of the gradients.
      double output = 1 / (1 + FastMath.exp(-Math.max(-15, Math.min(15, logits[i]))));
      gradient[i] =
          (float) ((output - bits[i]) * (asPaper ? 2 * output * (1 - output) : 1) / batchSize);
    }
  }

  private void atBoundaries(float[] outputs, int[] ends, float[] gradient) {
    for (int i = 0; i < (asPaper ? outputs.length : ends.length); i++) {
      float miss = outputs[i] - (i < ends.length ? ends[i] : CsNetSpec.PACKET_CHIPS + 1);
      gradient[i] = (asPaper ? 2 * miss : Math.max(-NEAR, Math.min(NEAR, miss))) / batchSize;
    }
  }
}
