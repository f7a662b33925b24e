package org.luxrig.internal.train;

import java.util.List;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Trained;

/**
 * A newly trained model, with the command that made it in its history, and the figures of its
 * training.
 */
public record ModelTraining(Model model, Trained descent) {
  /** A link whose noise is this far below a full chip has none to train for. */
  private static final double NOISELESS_VARIANCE = 1e-7;

  public static ModelTraining run(TrainingPlan plan, ChannelSpec channel, Job job) {
    plan.checkDuration(job);
    ChannelFamily family = new NamedChannel(channel).resolve(job.progress());
    checkNoise(plan, channel.name(), family, job);
    Trained trained = plan.train(family, null, job);
    CommandLineText command = new CommandLineText("train", trained.scheme().spec()).with(channel);
    Model.Origin origin = plan.addTo(command).origin(job).with(trained.provenance());
    return new ModelTraining(new Model(trained.scheme(), null, List.of(origin)), trained);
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
