package org.luxrig.scheme.vlcnet;

import org.luxrig.scheme.Job;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/** Designs the codebook for the channel, solves the receiver for both, and then fine-tunes it. */
final class FastRecipe {
  private static final double LEARNING_RATE = 3e-4;
  private static final long FRAMES_PER_MESSAGE = 500;
  private static final long LEAST_FRAMES = 200_000;
  private static final long MOST_FRAMES = 4_000_000;

  private FastRecipe() {}

  static Trained train(VlcNetSpec size, Training training) {
    ReceiverSetting.checkOneLevel(training);
    Job job = training.job();
    ReceiverSetting setting =
        ReceiverSetting.of(size, CodebookDesign.run(size, training), training);
    FineTuning.Plan usual =
        setting.trainedLink() == null
            ? new FineTuning.Plan(
                Math.max(LEAST_FRAMES, Math.min(MOST_FRAMES, FRAMES_PER_MESSAGE * size.messages())),
                LEARNING_RATE)
            : ReceiverTransfer.planAfterSolving(setting.room().link(), size.messages());
    FineTuning.Plan plan =
        training.frames() > 0 ? new FineTuning.Plan(training.frames(), usual.peakRate()) : usual;
    Trained trained = setting.train(ReceiverInitialiser.of(setting.room(), job), plan, job);
    return trained.madeBy(
        Provenance.designed(Provenance.Part.TRANSMITTER),
        Provenance.solved(Provenance.Part.RECEIVER),
        Provenance.descended(Provenance.Part.RECEIVER, trained.keptFrames()));
  }
}
