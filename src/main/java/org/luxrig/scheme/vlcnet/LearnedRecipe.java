package org.luxrig.scheme.vlcnet;

import org.luxrig.neural.Network;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * Trains the thesis' two networks by gradient descent from a random start: first one, then the
 * other.
 */
final class LearnedRecipe {
  private static final double LEARNING_RATE = 0.01;
  private static final long ENCODER_STEPS = 4600;
  private static final long RECEIVER_FRAMES_PER_MESSAGE = 2400;
  private static final long LEAST_RECEIVER_FRAMES = 1_000_000;

  private LearnedRecipe() {}

  static Trained train(VlcNetSpec size, Training training) {
    ReceiverSetting.checkOneLevel(training);
    Job job = training.job();
    long began = System.nanoTime();
    EncoderDescent encoder = new EncoderDescent(size, training);
    long receiverFrames =
        Math.max(LEAST_RECEIVER_FRAMES, RECEIVER_FRAMES_PER_MESSAGE * size.messages());
    long usual = ENCODER_STEPS * encoder.framesPerStep() + receiverFrames;
    double budget = training.frames() > 0 ? (double) training.frames() / usual : 1;
    long steps = Math.max(1, (long) (budget * ENCODER_STEPS));
    Codebook codebook = encoder.run(steps);
    long sent = steps * encoder.framesPerStep();
    double seconds = (System.nanoTime() - began) / 1e9;

    ReceiverSetting setting = ReceiverSetting.of(size, codebook, training);
    int inputs = setting.room().window().length();
    Network start =
        Network.initial(
            Architecture.receiver(inputs, size.messages(), job.random("weights", 0).nextLong()));
    Trained receiver =
        setting.train(
            start,
            new FineTuning.Plan(
                (long) (budget * receiverFrames), LEARNING_RATE, Trainer.Statistics.OF_BATCH),
            job);
    return new Trained(
            receiver.scheme(),
            sent + receiver.frames(),
            seconds + receiver.descentSeconds(),
            receiver.ebN0Db())
        .madeBy(
            Provenance.descended(Provenance.Part.TRANSMITTER, sent),
            Provenance.descended(Provenance.Part.RECEIVER, receiver.keptFrames()));
  }
}
