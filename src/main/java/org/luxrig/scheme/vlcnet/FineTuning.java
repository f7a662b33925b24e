package org.luxrig.scheme.vlcnet;

import java.util.function.IntFunction;
import org.luxrig.internal.descent.BestSoFar;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Job;

/**
 * Gradient descent on a receiver, which keeps the best network that it sees.
 *
 * @param keptFrames how many of the frames that network had been trained on
 */
record FineTuning(Network network, long frames, long keptFrames, double seconds) {
  static final int BATCH = 1024;
  private static final int CHECKS = 8;

  /**
   * A network is kept only if it lowers the validation loss to this fraction. A smaller gain may be
   * chance, and may do worse at low error rates.
   */
  private static final double LOSS_TO_BEAT = 0.98;

  /** How long and how fast to descend. */
  record Plan(long frames, double peakRate, Trainer.Statistics statistics) {
    /** For a receiver that is already good. */
    Plan(long frames, double peakRate) {
      this(frames, peakRate, Trainer.Statistics.STORED);
    }
  }

  /**
   * Trains a copy of {@code start}.
   *
   * @param batches gives the batch for each step
   */
  static FineTuning run(
      Network start, IntFunction<Examples> batches, Examples validation, Plan plan, Job job) {
    long began = System.nanoTime();
    int steps = (int) Math.max(1, plan.frames / BATCH);
    Network network = start.copy();
    Trainer trainer = new Trainer(network, true, BATCH, plan.statistics, job.workers());
    BestSoFar<Network> best =
        new BestSoFar<>(start, validation.loss(start, job.workers()), LOSS_TO_BEAT);
    long kept = 0;
    for (int step = 0; step < steps; step++) {
      Examples batch = batches.apply(step);
      trainer.crossEntropy(batch.windows(), batch.messages());
      double done = (step + 1.0) / steps;
      trainer.update(plan.peakRate * Schedule.cosine(step, steps));
      boolean checkDue = (step + 1L) * CHECKS / steps > (long) step * CHECKS / steps;
      if (checkDue && best.offer(network.copy(), validation.loss(network, job.workers()))) {
        kept = (step + 1L) * BATCH;
      }
      job.progress().update("Training the receiver", done);
    }
    return new FineTuning(
        best.get(), (long) steps * BATCH, kept, (System.nanoTime() - began) / 1e9);
  }
}
