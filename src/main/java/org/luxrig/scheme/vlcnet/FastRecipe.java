package org.luxrig.scheme.vlcnet;

import java.util.function.UnaryOperator;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;

/** Designs the codebook for the channel, solves the receiver for both, and then fine-tunes it. */
final class FastRecipe {
  private static final double LEARNING_RATE = 3e-4;
  private static final long FRAMES_PER_MESSAGE = 500;
  private static final long LEAST_FRAMES = 200_000;
  private static final long MOST_FRAMES = 4_000_000;
  private static final int VALIDATION_FRAMES = 32_768;

  private FastRecipe() {}

  static Trained train(VlcNetSpec size, Training training) {
    if (training.ebN0Db().size() > 1) {
      throw new InputException(
          "--ebn0: the fast recipe trains at one Eb/N0; give one, or add --recipe paper to search a"
              + " list");
    }
    Job job = training.job();
    Fir response = training.channel().response();
    Codebook codebook = CodebookDesign.run(size, training.channel(), job);
    ChipStatistics chips = new ChipStatistics(codebook, size.bits());
    Channel channel =
        chips.channelAt(training.channel(), training.ebN0Db().stream().findFirst().orElse(10.0));
    SimulatedRoom stated =
        new SimulatedRoom(
            codebook,
            chips,
            size.link(channel, chips.mean()),
            UnaryOperator.identity(),
            size.window(response));
    SimulatedRoom room =
        training.ebN0Db().isEmpty() ? stated.noisier(stated.trainingNoiseFactor(job)) : stated;
    long frames =
        Math.max(LEAST_FRAMES, Math.min(MOST_FRAMES, FRAMES_PER_MESSAGE * size.messages()));
    FineTuning tuned =
        FineTuning.run(
            ReceiverInitialiser.of(room, job),
            step -> room.draw(FineTuning.BATCH, job.random("batch", step)),
            room.draw(VALIDATION_FRAMES, job.random("validation", 0)),
            training.frames() > 0 ? training.frames() : frames,
            LEARNING_RATE,
            job);
    VlcNet scheme = new VlcNet(size, codebook, response, room.window(), tuned::network);
    return new Trained(scheme, tuned.frames(), tuned.seconds(), room.ebN0Db());
  }
}
