package org.luxrig.scheme.vlcnet;

import java.util.function.IntFunction;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Job;

/**
 * Gradient descent on a receiver that is already good, which keeps the best network that it sees.
 *
 * @param keptFrames how many of the frames that network had been trained on
 */
record FineTuning(Network network, long frames, long keptFrames, double seconds) {
  static final int BATCH = 1024;
  private static final int CHECKS = 8;

  /** A smaller gain in validation loss may be luck, and a loss at low error rates. */
  private static final double WORTHWHILE = 0.98;

  /**
   * Trains a copy of {@code start}.
   *
   * @param batches gives the batch for each step
   */
  static FineTuning run(
      Network start,
      IntFunction<Examples> batches,
      Examples validation,
      long frames,
      double peakRate,
      Job job) {
    long began = System.nanoTime();
    int steps = (int) Math.max(1, frames / BATCH);
    Network network = start.copy();
    Trainer trainer = new Trainer(network, true, BATCH, Trainer.Statistics.STORED, job.workers());
    Network best = start;
    long kept = 0;
    double toBeat = WORTHWHILE * validation.loss(start, job.workers());
    for (int step = 0; step < steps; step++) {
      Examples batch = batches.apply(step);
      trainer.crossEntropy(batch.windows(), batch.messages());
      double done = (step + 1.0) / steps;
      trainer.update(peakRate * Schedule.cosine(step, steps));
      if ((step + 1L) * CHECKS / steps > (long) step * CHECKS / steps) {
        double loss = validation.loss(network, job.workers());
        if (loss < toBeat) {
          toBeat = loss;
          best = network.copy();
          kept = (step + 1L) * BATCH;
        }
      }
      job.progress().update("Training the receiver", done);
    }
    return new FineTuning(best, (long) steps * BATCH, kept, (System.nanoTime() - began) / 1e9);
  }
}
