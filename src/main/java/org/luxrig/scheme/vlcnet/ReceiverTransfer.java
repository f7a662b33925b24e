package org.luxrig.scheme.vlcnet;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Transfer learning (Ülkar 2020, section 3.4). First the hidden layers stay as they are and the
 * output layer is solved for the fitted channel. Then all layers resume training, on the captured
 * frames mixed with simulated ones.
 */
final class ReceiverTransfer {
  /** How hard to train. */
  private record Effort(double learningRate, long framesPerMessage) {}

  private static final Effort AFTER_SOLVING = new Effort(3e-4, 50);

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
    SimulatedRoom fitted =
        new SimulatedRoom(old.codebook(), chips, transfer.fitted(), transfer.front(), old.window());
    double factor = Math.max(1, fitted.trainingNoiseFactor(job));
    SimulatedRoom room = fitted.noisier(factor);
    double added = (factor - 1) * transfer.fitted().channel().varianceAtLevel(chips.mean());

    // One captured frame in eight judges the training, and is not trained on.
    List<KnownFrames> lessons = new ArrayList<>();
    List<KnownFrames> checks = new ArrayList<>();
    for (KnownFrames burst : transfer.captured()) {
      int count = burst.frames().count();
      checks.add(burst.part(new Span(0, (count + 7) / 8)));
      lessons.add(burst.part(new Span((count + 7) / 8, count)));
    }
    Captures captures = new Captures(lessons, room, added);
    Examples validation =
        new Captures(checks, room, added).draw(VALIDATION_FRAMES, job.random("validation", 0));

    Network before = old.network().get();
    Network solved = room.withOutputSolved(before, job).orElse(before);
    double lossRatio =
        validation.loss(solved, job.workers()) / validation.loss(before, job.workers());
    Network start = lossRatio < 1 ? solved : before;
    // A few units that stay on by chance solve nothing, which shows as a far higher loss.
    Effort effort = !solved.equals(before) && lossRatio < 1.5 ? AFTER_SOLVING : BY_DESCENT_ALONE;
    long wanted =
        Math.max(effort.framesPerMessage * old.size().messages(), (long) REUSES * captures.count());
    long frames = Math.max(LEAST_FRAMES, Math.min(MOST_FRAMES, wanted));
    int real =
        (int)
            Math.min(
                FineTuning.BATCH, (long) FineTuning.BATCH * REUSES * captures.count() / frames);
    FineTuning tuned =
        FineTuning.run(
            start,
            step -> {
              UniformRandomProvider random = job.random("batch", step);
              return Examples.join(
                  List.of(captures.draw(real, random), room.draw(FineTuning.BATCH - real, random)));
            },
            validation,
            frames,
            effort.learningRate,
            job);
    VlcNet scheme =
        new VlcNet(old.size(), old.codebook(), transfer.response(), old.window(), tuned::network);
    return new Trained(scheme, tuned.frames(), tuned.seconds(), room.ebN0Db());
  }

  /** Captured frames, with enough noise added to bring them to the training error rate. */
  private static final class Captures {
    private final Examples clean;
    private final SimulatedRoom room;
    private final double addedVariance;

    Captures(List<KnownFrames> bursts, SimulatedRoom room, double addedVariance) {
      this.room = room;
      this.addedVariance = addedVariance;
      int bits = Integer.numberOfTrailingZeros(room.codebook().words().length);
      clean =
          Examples.join(
              bursts.stream()
                  .map(
                      b ->
                          new Examples(
                              room.front().apply(b.frames()).windows(room.window()),
                              Messages.of(b.bits(), bits)))
                  .toList());
    }

    int count() {
      return clean.count();
    }

    Examples draw(int count, UniformRandomProvider random) {
      // The noise has to pass through the front too, which colours it.
      Frames layout = room.link().expect(new float[count * room.codebook().chipsPerFrame()]);
      float[][] silence = room.front().apply(layout).windows(room.window());
      float[][] windows =
          room.front().apply(layout.withNoise(addedVariance, random)).windows(room.window());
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
