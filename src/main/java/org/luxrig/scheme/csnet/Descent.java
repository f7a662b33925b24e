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
 * @param asPaper whether to keep to squared errors and one learning rate. Otherwise bits get the
 *     cross-entropy and boundaries the absolute error, whose best estimates are nearer to decisions
 */
record Descent(CsNet scheme, int batchSize, double learningRate, boolean asPaper) {
  /** Within this many chips of a boundary, its error counts as squared. */
  private static final float NEAR = 0.25f;

  /** Trains a network in place. */
  void run(Network network, long steps, LongFunction<Lessons.Batch> batches, String task, Job job) {
    Trainer trainer =
        new Trainer(network, false, batchSize, Trainer.Statistics.STORED, job.workers());
    int each = scheme.bitsPerFrame();
    for (long step = 0; step < steps; step++) {
      Lessons.Batch batch = batches.apply(step);
      float[][] outputs = trainer.forward(batch.inputs());
      float[][] gradient = new float[batchSize][outputs[0].length];
      for (int frame = 0; frame < batchSize; frame++) {
        byte[] bits = Arrays.copyOfRange(batch.bits(), frame * each, (frame + 1) * each);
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
