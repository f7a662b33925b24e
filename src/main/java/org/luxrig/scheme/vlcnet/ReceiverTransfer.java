package org.luxrig.scheme.vlcnet;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.detect.ExtraNoise;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Transfer learning (Ülkar 2020, section 3.4). First the hidden layers stay as they are and the
 * output layer is solved for the fitted channel. Then all layers resume training, on the captured
 * frames mixed with simulated ones.
 *
 * <p>On a link that is not linear the network has other inputs (see {@link TrainedLink}). All its
 * layers are then solved anew before it trains.
 */
final class ReceiverTransfer {
  /** The amount of gradient descent, and its learning rate. */
  private record Effort(double learningRate, long framesPerMessage) {}

  /** Where the descent starts, and whether that was solved in closed form. */
  private record Start(Network network, boolean solved, Effort effort) {}

  private static final Effort AFTER_SOLVING = new Effort(3e-4, 50);

  /**
   * In Gaussian noise of constant variance, a network solved in closed form is nearly optimal
   * already.
   */
  private static final Effort IN_EVEN_NOISE = new Effort(3e-4, 0);

  /** Impulses, and noise that follows the signal, leave more to learn. */
  private static final Effort IN_UNEVEN_NOISE = new Effort(3e-3, 28);

  private static final Effort IN_PLACE_OF_SOLVING = new Effort(8e-3, 40);

  /** For a network from a random start, which has no units that the output can be solved from. */
  private static final Effort BY_DESCENT_ALONE = new Effort(3e-3, 250);

  private static final long LEAST_FRAMES = 100_000;
  private static final long MOST_FRAMES = 2_000_000;

  /** How often a captured frame may be trained on, each time with fresh noise added. */
  private static final int REUSES = 16;

  private static final int VALIDATION_FRAMES = 16_384;

  private ReceiverTransfer() {}

  static Trained run(VlcNet old, Transfer transfer) {
    Job job = transfer.job();
    ChipStatistics chips = ChipStatistics.of(old);
    TrainedLink link =
        transfer.maySolve() ? TrainedLink.of(transfer.fitted()).orElse(null) : old.trainedLink();
    LinkModel model = transfer.fitted();
    UnaryOperator<Frames> front =
        link == null ? transfer.front() : link.adapter(model, old.codebook());
    Span window = link == null ? old.window() : link.inputs(old.window());
    SimulatedRoom fitted = new SimulatedRoom(old.codebook(), chips, model, front, window);
    double factor = Math.max(1, fitted.trainingNoiseFactor(job));
    SimulatedRoom room = fitted.noisier(factor);
    ExtraNoise added = new ExtraNoise(transfer.fitted(), factor, chips.mean());

    // One captured frame in eight is held out for validation.
    List<KnownFrames> training = new ArrayList<>();
    List<KnownFrames> checks = new ArrayList<>();
    for (KnownFrames burst : transfer.captured()) {
      int count = burst.frames().count();
      checks.add(burst.part(new Span(0, (count + 7) / 8)));
      training.add(burst.part(new Span((count + 7) / 8, count)));
    }
    Captures captures = new Captures(training, room, added);
    Examples validation =
        new Captures(checks, room, added).draw(VALIDATION_FRAMES, job.random("validation", 0));

    Start start;
    if (!transfer.maySolve()) {
      start = new Start(old.network().get(), false, IN_PLACE_OF_SOLVING);
    } else if (link == null && old.trainedLink() == null) {
      start = resumed(old.network().get(), room, validation, job);
    } else {
      start = new Start(ReceiverInitialiser.of(room, job), true, afterSolving(transfer.fitted()));
    }
    Effort effort = start.effort;
    long wanted =
        Math.max(effort.framesPerMessage * old.size().messages(), (long) REUSES * captures.count());
    long frames = Math.max(LEAST_FRAMES, Math.min(MOST_FRAMES, wanted));
    int real =
        (int)
            Math.min(
                FineTuning.BATCH, (long) FineTuning.BATCH * REUSES * captures.count() / frames);
    IntFunction<Examples> batches =
        step -> {
          UniformRandomProvider random = job.random("batch", step);
          Examples captured = captures.draw(real, random);
          return Examples.join(List.of(captured, room.draw(FineTuning.BATCH - real, random)));
        };
    FineTuning tuned =
        FineTuning.run(
            start.network,
            batches,
            validation,
            new FineTuning.Plan(frames, effort.learningRate),
            job);
    Function<Network, VlcNet> with =
        network ->
            new VlcNet(
                old.size(), old.codebook(), transfer.response(), old.window(), () -> network, link);
    Trained result =
        new Trained(
            with.apply(tuned.network()),
            tuned.frames(),
            tuned.seconds(),
            room.ebN0Db(),
            start.solved ? with.apply(start.network) : null,
            tuned.keptFrames());
    Provenance descent = Provenance.descended(Provenance.Part.RECEIVER, tuned.keptFrames());
    return start.solved
        ? result.madeBy(Provenance.solved(Provenance.Part.RECEIVER), descent)
        : result.madeBy(descent);
  }

  /** The descent that is worth its time for a receiver that was solved for a learned link. */
  static FineTuning.Plan planAfterSolving(LinkModel link, int messages) {
    Effort effort = afterSolving(link);
    return new FineTuning.Plan(
        Math.max(LEAST_FRAMES, effort.framesPerMessage * messages), effort.learningRate);
  }

  private static Effort afterSolving(LinkModel link) {
    return LearnedLink.in(link.channel())
        .map(LearnedLink::noise)
        .map(
            noise ->
                noise.states().hasImpulses() || noise.followsTheSignal()
                    ? IN_UNEVEN_NOISE
                    : IN_EVEN_NOISE)
        .orElse(AFTER_SOLVING);
  }

  /** The old network, with its output layer solved for the room if that is better. */
  private static Start resumed(Network before, SimulatedRoom room, Examples validation, Job job) {
    Network solved = room.withOutputSolved(before, job).orElse(before);
    double lossRatio =
        validation.loss(solved, job.workers()) / validation.loss(before, job.workers());
    // If only a few units are always active by chance, the solution is useless, and its loss is far
    // higher.
    Effort effort =
        !solved.equals(before) && lossRatio < 1.5 ? afterSolving(room.link()) : BY_DESCENT_ALONE;
    return new Start(lossRatio < 1 ? solved : before, lossRatio < 1, effort);
  }

  /** Captured frames, with enough noise added to bring them to the training error rate. */
  private static final class Captures {
    private final Examples clean;
    private final SimulatedRoom room;
    private final ExtraNoise added;

    Captures(List<KnownFrames> bursts, SimulatedRoom room, ExtraNoise added) {
      this.room = room;
      this.added = added;
      int bits = Integer.numberOfTrailingZeros(room.codebook().words().length);
      Function<KnownFrames, Examples> examples =
          burst ->
              new Examples(
                  room.front().apply(burst.frames()).windows(room.window()),
                  Messages.of(burst.bits(), bits));
      clean = Examples.join(bursts.stream().map(examples).toList());
    }

    int count() {
      return clean.count();
    }

    Examples draw(int count, UniformRandomProvider random) {
      // The added noise passes through the front filter too, which colours it.
      Frames layout = room.link().expect(new float[count * room.codebook().chipsPerFrame()]);
      float[][] silence = room.front().apply(layout).windows(room.window());
      float[][] windows = room.front().apply(added.addTo(layout, random)).windows(room.window());
      int[] messages = new int[count];
      for (int i = 0; i < count; i++) {
        int pick = random.nextInt(clean.count());
        windows[i] =
            Signals.plus(clean.windows()[pick], 1, Signals.plus(windows[i], -1, silence[i]));
        messages[i] = clean.messages()[pick];
      }
      return new Examples(windows, messages);
    }
  }
}
