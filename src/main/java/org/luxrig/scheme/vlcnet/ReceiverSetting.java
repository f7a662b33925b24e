package org.luxrig.scheme.vlcnet;

import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * Where a new codebook's receiver is trained: the simulated frames, and the samples that it sees.
 *
 * @param window those samples, in chips from the start of a frame
 * @param trainedLink the calibration's learned model, if it has one
 */
record ReceiverSetting(
    VlcNetSpec size,
    SimulatedRoom room,
    Fir response,
    Span window,
    @Nullable TrainedLink trainedLink) {
  private static final int VALIDATION_FRAMES = 32_768;

  /**
   * Behind a learned link's adapter, the receiver sees this many chips after and before a frame.
   */
  private static final int TAIL_CHIPS = 10;

  private static final int LOOK_BACK_CHIPS = 4;

  /** Refuses a list of noise levels, among which only the paper's recipe searches. */
  static void checkOneLevel(Training training) {
    if (training.ebN0Db().size() > 1) {
      throw new InputException(
          "--ebn0: this recipe trains at one Eb/N0; give one, or add --recipe paper to search a"
              + " list");
    }
  }

  /** At the stated Eb/N0, or else where errors are common enough to learn from. */
  static ReceiverSetting of(VlcNetSpec size, Codebook codebook, Training training) {
    ChannelFamily family = training.channel();
    ChipStatistics chips = new ChipStatistics(codebook, size.bits());
    boolean stated = !training.ebN0Db().isEmpty();
    Channel channel = chips.channelAt(family, stated ? training.ebN0Db().get(0) : 10);
    TrainedLink trained = LearnedLink.in(channel).map(TrainedLink::at).orElse(null);
    Span window = size.window(family.response());
    SimulatedRoom room;
    if (trained == null) {
      LinkModel link = size.link(channel, chips.mean());
      room = new SimulatedRoom(codebook, chips, link, UnaryOperator.identity(), window);
    } else {
      window = new Span(size.backToBack() ? -LOOK_BACK_CHIPS : 0, size.chips() + TAIL_CHIPS);
      // As on a rig, the guards hold the mean level.
      int guard = size.backToBack() ? 0 : Math.max(TAIL_CHIPS, channel.response().memory());
      LinkModel link =
          new LinkModel(
              stated ? channel : Objects.requireNonNull(family.measured()),
              new Framing(size.chips(), guard, chips.mean()));
      room =
          new SimulatedRoom(
              codebook, chips, link, trained.adapter(link, codebook), trained.inputs(window));
    }
    SimulatedRoom used = stated ? room : room.noisier(room.trainingNoiseFactor(training.job()));
    return new ReceiverSetting(size, used, family.response(), window, trained);
  }

  /** Runs gradient descent on a receiver, and returns the scheme with the best one. */
  Trained train(Network start, FineTuning.Plan plan, Job job) {
    FineTuning tuned =
        FineTuning.run(
            start,
            step -> room.draw(FineTuning.BATCH, job.random("batch", step)),
            room.draw(VALIDATION_FRAMES, job.random("validation", 0)),
            plan,
            job);
    VlcNet scheme =
        new VlcNet(size, room.codebook(), response, window, tuned::network, trainedLink);
    return new Trained(
        scheme, tuned.frames(), tuned.seconds(), room.ebN0Db(), null, tuned.keptFrames());
  }
}
