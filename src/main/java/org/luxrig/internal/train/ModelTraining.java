package org.luxrig.internal.train;

import java.util.List;
import java.util.Optional;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Trained;

/**
 * A newly trained model, with the command that made it in its history, and the figures of its
 * training.
 *
 * @param frames how many frames gradient descent ran on
 * @param rounds of a training on a rig; none on a channel
 */
public record ModelTraining(
    Model model, long frames, double descentSeconds, double ebN0Db, List<TrainingRound> rounds) {
  /** A link whose noise is this far below a full chip has none to train for. */
  private static final double NOISELESS_VARIANCE = 1e-7;

  public static ModelTraining run(TrainingPlan plan, ChannelSpec channel, Job job) {
    plan.checkDuration(job);
    ChannelFamily family = plan.usable(new NamedChannel(channel).resolve(job.progress()), job);
    checkNoise(plan, channel.name(), family, job);
    Trained trained = plan.train(family, null, job);
    CommandLineText command = new CommandLineText("train", trained.scheme().spec()).with(channel);
    return of(trained, family, plan.addTo(command).origin(job));
  }

  /** A network that was trained through a learned model expects that link's adapter before it. */
  static ModelTraining of(Trained trained, ChannelFamily family, Model.Origin origin) {
    LearnedScheme scheme = trained.scheme();
    Channel measured = family.measured();
    boolean followsLink =
        measured != null
            && measured.learned() != null
            && scheme.expectedResponse(scheme.receivers().get(0)).isPresent();
    Model model = new Model(scheme, null, List.of(origin.with(trained.provenance())), followsLink);
    return new ModelTraining(
        model, trained.frames(), trained.descentSeconds(), trained.ebN0Db(), List.of());
  }

  /** The round that gave the model, if it was trained on a rig. */
  public Optional<TrainingRound> keptRound() {
    return rounds.stream().min(TrainingRound.FEWEST_ERRORS);
  }

  public double framesPerSecond() {
    return frames / descentSeconds;
  }

  /** The best codewords depend on the shape of the noise, so a calibration must have seen some. */
  static void checkNoise(TrainingPlan plan, String name, ChannelFamily family, Job job) {
    Channel measured = family.measured();
    if (measured == null || measured.darkVariance() > NOISELESS_VARIANCE) {
      return;
    }
    if (plan.ebN0Db().isEmpty() && (plan.drive().peakLimited() || measured.learned() != null)) {
      throw new InputException(
          name
              + ": this link shows no noise, so there are no errors to train away; calibrate a"
              + " real link, or state a noise level with --ebn0");
    }
    job.progress().warn(name + ": this link shows no noise, so training adds its own");
  }
}
