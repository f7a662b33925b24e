package org.luxrig.scheme.ofdm;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.internal.descent.BestSoFar;
import org.luxrig.internal.detect.ExtraNoise;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;

/**
 * Transfer learning for the receiver alone. It starts from the old network, or from one solved for
 * the fitted channel if that is better, and trains on captured symbols among simulated ones.
 */
final class NetTransfer {
  private static final int BATCH = 512;
  private static final long SYMBOLS = 500_000;
  private static final double RATE = 6e-4;
  private static final int START_CHIPS = 1 << 16;
  private static final int VALIDATION_CHIPS = 1 << 18;

  /** How often a captured symbol may be trained on, each time with fresh noise added. */
  private static final int REUSES = 16;

  private final OOfdmNet old;
  private final Transfer transfer;
  private final NetModem moved;
  private final Job job;

  private NetTransfer(OOfdmNet old, Transfer transfer) {
    this.old = old;
    this.transfer = transfer;
    moved = old.converters().withReceiver(old.converters().receiver(), transfer.response());
    job = transfer.job();
  }

  static Trained run(OOfdmNet old, Transfer transfer) {
    return new NetTransfer(old, transfer).run();
  }

  private Trained run() {
    double quieterDb =
        NetTraining.trainingLevel(
            db -> draw(db, START_CHIPS, "validation").bitErrorRate(start(db)), -40, 0);
    NetModem start = start(quieterDb);
    long began = System.nanoTime();
    NetModem trained =
        moved.withReceiver(descend(start.receiver().copy(), quieterDb), transfer.response());
    TrainingSymbols validation = draw(quieterDb, VALIDATION_CHIPS, "validation");
    BestSoFar<NetModem> best = new BestSoFar<>(start, validation.bitErrorRate(start), 1);
    boolean gained = best.offer(trained, validation.bitErrorRate(trained));
    long symbols = SYMBOLS / BATCH * BATCH;
    return new Trained(
        new OOfdmNet(best.get()),
        symbols,
        (System.nanoTime() - began) / 1e9,
        channel(quieterDb).ebN0Db(ChipStatistics.of(old).energyPerBit()),
        start.equals(moved) ? null : new OOfdmNet(start),
        gained ? symbols : 0);
  }

  private Channel channel(double quieterDb) {
    return transfer.fitted().channel().noisier(Math.pow(10, -quieterDb / 10));
  }

  private TrainingSymbols draw(double quieterDb, int chips, String purpose) {
    return TrainingSymbols.draw(
        moved, channel(quieterDb), transfer.front(), chips / moved.size(), job.random(purpose, 0));
  }

  private NetModem start(double quieterDb) {
    if (!transfer.maySolve()) {
      return moved;
    }
    TrainingSymbols examples = draw(quieterDb, START_CHIPS, "start");
    Network solved =
        NetInitialiser.receiver(
            moved.spec(),
            channel(quieterDb).withResponse(transfer.response()),
            examples,
            job.random("weights", 0).nextLong());
    NetModem fresh = moved.withReceiver(solved, transfer.response());
    BestSoFar<NetModem> best = new BestSoFar<>(moved, examples.bitErrorRate(moved), 1);
    best.offer(fresh, examples.bitErrorRate(fresh));
    return best.get();
  }

  private Network descend(Network network, double quieterDb) {
    Channel channel = channel(quieterDb);
    ExtraNoise added = new ExtraNoise(transfer.fitted(), Math.pow(10, -quieterDb / 10), 0.5);
    long steps = SYMBOLS / BATCH;
    long captured =
        transfer.captured().stream().mapToLong(burst -> burst.frames().count()).sum()
            * old.chipsPerFrame()
            / moved.spec().prefix().stride();
    int real = (int) Math.min(BATCH / 2, REUSES * captured / steps);
    Fourier fourier = new Fourier(moved.size());
    Trainer trainer = new Trainer(network, false, BATCH, Trainer.Statistics.STORED, job.workers());
    Deque<float[][]> waiting = new ArrayDeque<>();
    for (long step = 0; step < steps; step++) {
      UniformRandomProvider random = job.random("batch", step);
      TrainingSymbols batch = TrainingSymbols.draw(moved, channel, transfer.front(), BATCH, random);
      float[][] signals = fourier.signals(batch.values());
      for (int row = 0; row < real; row++) {
        while (waiting.isEmpty()) {
          KnownFrames burst = transfer.captured().get(random.nextInt(transfer.captured().size()));
          float[][] windows =
              moved.windows(transfer.front().apply(added.addTo(burst.frames(), random)));
          float[][] sent = fourier.signals(old.values(burst.bits()));
          IntStream.range(0, sent.length)
              .forEach(i -> waiting.add(new float[][] {windows[i], sent[i]}));
        }
        float[][] example = waiting.remove();
        batch.windows()[row] = example[0];
        signals[row] = example[1];
      }
      trainer.backward(
          EndToEnd.reconstruction(trainer.forward(batch.windows()), signals, new double[1]));
      trainer.update(RATE * Schedule.cosine(step, steps));
      job.progress().update("Training the receiver", (step + 1.0) / steps);
    }
    return network;
  }
}
