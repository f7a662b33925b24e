package org.luxrig.scheme.vlcnet;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.format.Quantities;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.neural.Classifier;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * The thesis' training: one autoencoder for each training noise, of which the one with the least
 * sum of log frame error rates over all those noises is kept (its Figure 3.7).
 */
final class PaperRecipe {
  private static final List<Double> GRID_DB =
      List.of(0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0);
  private static final int BATCH = 4096;
  private static final long FRAMES = 35_000L * BATCH;
  private static final long TEST_FRAMES = 10_000_000;

  /** The logarithm of a rate is known to 0.03 after this many errors, so testing stops there. */
  private static final int ENOUGH_ERRORS = 1000;

  private static final int TEST_BATCHES_AT_ONCE = 4;

  private PaperRecipe() {}

  static Trained train(VlcNetSpec size, Training training) {
    List<Double> grid = training.ebN0Db().isEmpty() ? GRID_DB : training.ebN0Db();
    long steps = Math.max(1, (training.frames() > 0 ? training.frames() : FRAMES) / BATCH);
    long testFrames = Math.max(BATCH, (long) ((double) TEST_FRAMES * steps * BATCH / FRAMES));
    return TrainingNoise.bestOf(
        grid.size(),
        i -> trainAt(size, training, grid, i, steps),
        scheme -> score((VlcNet) scheme, training, grid, testFrames));
  }

  private static Trained trainAt(
      VlcNetSpec size, Training training, List<Double> grid, int index, long steps) {
    Job job = training.job().branch("candidate", index);
    double ebN0Db = grid.get(index);
    String task =
        "Training at %s dB (%d of %d)"
            .formatted(Quantities.digits(ebN0Db, 4), index + 1, grid.size());
    Autoencoder autoencoder = new Autoencoder(size, training.channel(), ebN0Db, BATCH, job);
    long began = System.nanoTime();
    for (long step = 0; step < steps; step++) {
      UniformRandomProvider random = job.random("batch", step);
      autoencoder.step(random.ints(BATCH, 0, size.messages()).toArray(), random);
      job.progress().update(task, (step + 1.0) / steps);
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    return new Trained(autoencoder.scheme(), steps * BATCH, seconds, ebN0Db)
        .madeBy(
            Provenance.descended(Provenance.Part.TRANSMITTER, steps * BATCH),
            Provenance.descended(Provenance.Part.RECEIVER, steps * BATCH));
  }

  private static double score(
      VlcNet candidate, Training training, List<Double> grid, long testFrames) {
    Job job = training.job();
    ChipStatistics chips = ChipStatistics.of(candidate);
    Classifier classifier = Classifier.of(candidate.network().get());
    double sum = 0;
    for (int point = 0; point < grid.size(); point++) {
      LinkModel link =
          candidate.size().link(chips.channelAt(training.channel(), grid.get(point)), chips.mean());
      SimulatedRoom room =
          new SimulatedRoom(
              candidate.codebook(), chips, link, UnaryOperator.identity(), candidate.window());
      AtomicLong errors = new AtomicLong();
      long frames = 0;
      for (;
          frames < testFrames && errors.get() < ENOUGH_ERRORS;
          frames += (long) TEST_BATCHES_AT_ONCE * BATCH) {
        long first = frames;
        job.workers()
            .forEach(
                TEST_BATCHES_AT_ONCE,
                i ->
                    errors.addAndGet(
                        room.draw(BATCH, job.random("test", first + i)).errors(classifier)));
      }
      sum += Math.log((double) Math.max(1, errors.get()) / frames);
      job.progress().update("Testing it at every Eb/N0", (point + 1.0) / grid.size());
    }
    return sum;
  }
}
