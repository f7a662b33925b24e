package org.luxrig.scheme.csnet;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.LongFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.detect.ExtraNoise;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.scheme.Transfer;

/** How a decoder is trained, and trained again for another room. */
final class Recipes {
  private static final int BATCH = 512;
  private static final double FAST_RATE = 1e-2;
  private static final double PAPER_RATE = 1e-3;
  private static final double TRANSFER_RATE = 3e-3;

  /** By the number of words decoded at once. */
  private static final long[] FAST_FRAMES = {2_000_000, 4_000_000, 4_000_000, 4_000_000, 4_000_000};

  private static final long[] PAPER_EPOCHS = {40_000, 30_000, 30_000, 2_500, 2_500};
  private static final long PAPER_PACKET_EPOCHS = 100_000;
  private static final long PACKET_FRAMES = 5_000_000;
  private static final long TRANSFER_FRAMES = 1_000_000;

  /**
   * On a learned model every frame passes through the sequence detector, which takes far longer.
   */
  private static final long DETECTED_FRAMES = 100_000;

  private static final int LARGEST_PAPER_BATCH = 4096;

  /** How often a captured frame may be trained on, each time with fresh noise added. */
  private static final int REUSES = 16;

  private Recipes() {}

  /** Trains at each Eb/N0, and keeps the network with the least normalised validation error. */
  static Trained train(CsNetSpec size, Training training) {
    Job job = training.job();
    ChannelFamily family = training.channel();
    boolean packets = size.table().isVariableLength();
    Network start = Network.initial(Decoders.of(size, job.random("weights", 0).nextLong()));
    for (int unit = 0; packets && unit < Decoders.BOUNDARIES; unit++) {
      // A rectified output that starts at zero may never wake.
      start.setUnit(start.layers() - 1, unit, new double[0], 2.0 * (unit + 1));
    }
    CsNet untrained = new CsNet(size, size.line(), family.response(), () -> start);
    double usual =
        Lessons.trainingLevel(level -> Lessons.on(untrained, family, level), -5, 40, job);
    List<Double> levels =
        training.ebN0Db().isEmpty()
            ? levels(size, training.paperRecipe(), usual)
            : training.ebN0Db();
    int messages = 1 << size.bits();
    Descent descent =
        training.paperRecipe()
            ? new Descent(untrained, Math.min(LARGEST_PAPER_BATCH, messages), PAPER_RATE, true)
            : new Descent(untrained, BATCH, FAST_RATE, false);
    long own =
        training.paperRecipe()
            ? messages * (packets ? PAPER_PACKET_EPOCHS : PAPER_EPOCHS[size.words() - 1])
            : packets ? PACKET_FRAMES : FAST_FRAMES[size.words() - 1];
    long steps =
        Math.max(1, (training.frames() > 0 ? training.frames() : own) / descent.batchSize());
    List<CsNet> candidates = new ArrayList<>();
    double[] errors = new double[levels.size()];
    long nanos = 0;
    for (int i = 0; i < errors.length; i++) {
      Network network = start.copy();
      Lessons lessons = Lessons.on(untrained, family, levels.get(i));
      long began = System.nanoTime();
      descent.run(
          network,
          steps,
          step -> lessons.draw(descent.batchSize(), job.random("batch", step)),
          "Training at " + Quantities.digits(levels.get(i), 4) + " dB",
          job);
      nanos += System.nanoTime() - began;
      candidates.add(untrained.with(network, family.response()));
      errors[i] =
          errors.length == 1 ? 0 : Lessons.validationError(candidates.get(i), family, usual, job);
    }
    int best = new ArrayRealVector(errors, false).getMinIndex();
    return new Trained(
        candidates.get(best),
        steps * descent.batchSize() * levels.size(),
        nanos / 1e9,
        levels.get(best));
  }

  private static List<Double> levels(CsNetSpec size, boolean asPaper, double usual) {
    if (size.table().isVariableLength()) {
      return List.of(asPaper ? 9.0 + size.table().states() : usual);
    }
    return asPaper
        ? List.of(1.0)
        : size.words() == 1 ? List.of(usual - 3, usual - 1.5, usual) : List.of(usual - 1);
  }

  /** Trains on, with the captured frames among others that are simulated on the fitted link. */
  static Trained transfer(CsNet old, Transfer transfer) {
    Job job = transfer.job();
    ChipStatistics statistics = ChipStatistics.of(old);
    Lessons fitted = new Lessons(old, transfer.fitted(), ChipInputs.on(transfer.fitted(), old));
    double factor =
        Math.pow(
            10,
            -Lessons.trainingLevel(level -> fitted.noisier(Math.pow(10, -level / 10)), -60, 0, job)
                / 10);
    Lessons lessons = fitted.noisier(factor);
    ExtraNoise added = new ExtraNoise(transfer.fitted(), factor, statistics.mean());
    List<KnownFrames> captured = transfer.captured();
    long steps =
        (Detectors.isLearned(transfer.fitted()) ? DETECTED_FRAMES : TRANSFER_FRAMES) / BATCH;
    int real =
        (int)
            Math.min(
                BATCH / 2,
                REUSES
                    * captured.stream().mapToLong(burst -> burst.frames().count()).sum()
                    / steps);
    int each = old.bitsPerFrame();
    Deque<Lessons.Batch> waiting = new ArrayDeque<>();
    LongFunction<Lessons.Batch> batches =
        step -> {
          UniformRandomProvider random = job.random("batch", step);
          Lessons.Batch batch = lessons.draw(BATCH, random);
          for (int row = 0; row < real; row++) {
            while (waiting.isEmpty()) {
              KnownFrames burst = captured.get(random.nextInt(captured.size()));
              float[][] inputs = fitted.chips().scaled(added.addTo(burst.frames(), random));
              for (int frame = 0; frame < inputs.length; frame++) {
                waiting.add(
                    new Lessons.Batch(
                        new float[][] {inputs[frame]},
                        Arrays.copyOfRange(burst.bits(), frame * each, (frame + 1) * each)));
              }
            }
            Lessons.Batch one = waiting.remove();
            batch.inputs()[row] = one.inputs()[0];
            System.arraycopy(one.bits(), 0, batch.bits(), row * each, each);
          }
          return batch;
        };
    Network network = old.network().get().copy();
    long began = System.nanoTime();
    new Descent(old, BATCH, TRANSFER_RATE, false)
        .run(network, steps, batches, "Training the receiver", job);
    return new Trained(
        old.with(network, transfer.fitted().channel().response()),
        steps * BATCH,
        (System.nanoTime() - began) / 1e9,
        lessons.link().channel().ebN0Db(statistics.energyPerBit()));
  }
}
