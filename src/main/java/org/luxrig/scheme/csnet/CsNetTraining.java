package org.luxrig.scheme.csnet;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.detect.ExtraNoise;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.scheme.Transfer;

/** How a decoder is trained, and trained again for another room. */
final class CsNetTraining {
  private static final int BATCH = 512;
  private static final double FAST_RATE = 1e-2;
  private static final double PAPER_RATE = 1e-3;
  private static final double TRANSFER_RATE = 3e-3;

  /** The fast recipe's number of training frames, by the number of words decoded at once. */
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

  private CsNetTraining() {}

  /**
   * Trains at each Eb/N0, and keeps the network with the least normalised validation error. The
   * fast recipe already descends from a random start, so it is also the learned one.
   */
  static Trained train(CsNetSpec size, Training training) {
    Job job = training.job();
    ChannelFamily family = training.channel();
    boolean packets = size.table().isVariableLength();
    Network start = Network.initial(DecoderNetworks.of(size, job.random("weights", 0).nextLong()));
    for (int unit = 0; packets && unit < DecoderNetworks.BOUNDARIES; unit++) {
      // A ReLU output that starts at zero gets no gradient, and may stay there.
      start.setUnit(start.layers() - 1, unit, new double[0], 2.0 * (unit + 1));
    }
    CsNet untrained = new CsNet(size, size.line(), family.response(), () -> start);
    double usual =
        TrainingSet.trainingLevel(level -> TrainingSet.on(untrained, family, level), -5, 40, job);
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
    IntFunction<Trained> trainAt =
        i -> {
          Network network = start.copy();
          double level = levels.get(i);
          TrainingSet examples = TrainingSet.on(untrained, family, level);
          LongFunction<TrainingSet.Batch> batches =
              step -> examples.draw(descent.batchSize(), job.random("batch", step));
          String task = "Training at " + Quantities.digits(level, 4) + " dB";
          double seconds = descent.run(network, steps, batches, task, job);
          CsNet trained = untrained.with(network, family.response());
          long frames = steps * descent.batchSize();
          return new Trained(trained, frames, seconds, level)
              .madeBy(
                  Provenance.designed(Provenance.Part.TRANSMITTER),
                  Provenance.descended(Provenance.Part.RECEIVER, frames));
        };
    return TrainingNoise.bestOf(
        levels.size(),
        trainAt,
        scheme -> TrainingSet.validationError((CsNet) scheme, family, usual, job));
  }

  private static List<Double> levels(CsNetSpec size, boolean asPaper, double usual) {
    if (size.table().isVariableLength()) {
      return List.of(asPaper ? 9.0 + size.table().states() : usual);
    }
    return asPaper
        ? List.of(1.0)
        : size.words() == 1 ? List.of(usual - 3, usual - 1.5, usual) : List.of(usual - 1);
  }

  /** Continues training, on the captured frames mixed with frames simulated on the fitted link. */
  static Trained transfer(CsNet old, Transfer transfer) {
    Job job = transfer.job();
    ChipStatistics statistics = ChipStatistics.of(old);
    TrainingSet fitted =
        new TrainingSet(old, transfer.fitted(), ChipInputs.on(transfer.fitted(), old));
    double quieterDb =
        TrainingSet.trainingLevel(db -> fitted.noisier(Math.pow(10, -db / 10)), -60, 0, job);
    double factor = Math.pow(10, -quieterDb / 10);
    TrainingSet examples = fitted.noisier(factor);
    ExtraNoise added = new ExtraNoise(transfer.fitted(), factor, statistics.mean());
    List<KnownFrames> captured = transfer.captured();
    long steps =
        (Detectors.isLearned(transfer.fitted()) ? DETECTED_FRAMES : TRANSFER_FRAMES) / BATCH;
    long available = captured.stream().mapToLong(burst -> burst.frames().count()).sum();
    int real = (int) Math.min(BATCH / 2, REUSES * available / steps);
    int frameBits = old.bitsPerFrame();
    Deque<TrainingSet.Batch> waiting = new ArrayDeque<>();
    LongFunction<TrainingSet.Batch> batches =
        step -> {
          UniformRandomProvider random = job.random("batch", step);
          TrainingSet.Batch batch = examples.draw(BATCH, random);
          for (int row = 0; row < real; row++) {
            while (waiting.isEmpty()) {
              KnownFrames burst = captured.get(random.nextInt(captured.size()));
              float[][] inputs = fitted.chips().scaled(added.addTo(burst.frames(), random));
              for (int frame = 0; frame < inputs.length; frame++) {
                waiting.add(
                    new TrainingSet.Batch(
                        new float[][] {inputs[frame]},
                        Arrays.copyOfRange(
                            burst.bits(), frame * frameBits, (frame + 1) * frameBits)));
              }
            }
            TrainingSet.Batch one = waiting.remove();
            batch.inputs()[row] = one.inputs()[0];
            System.arraycopy(one.bits(), 0, batch.bits(), row * frameBits, frameBits);
          }
          return batch;
        };
    Network network = old.network().get().copy();
    Descent descent = new Descent(old, BATCH, TRANSFER_RATE, false);
    double seconds = descent.run(network, steps, batches, "Training the receiver", job);
    CsNet trained = old.with(network, transfer.fitted().channel().response());
    double level = examples.link().channel().ebN0Db(statistics.energyPerBit());
    return new Trained(trained, steps * BATCH, seconds, level)
        .madeBy(Provenance.descended(Provenance.Part.RECEIVER, steps * BATCH));
  }
}
