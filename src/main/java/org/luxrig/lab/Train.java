package org.luxrig.lab;

import java.util.List;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.RigTraining;
import org.luxrig.internal.train.TrainingPlan;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Training;

/**
 * Trains a scheme, and holds the new model with the figures of its training.
 *
 * @param frames how many frames gradient descent ran on
 * @param framesPerSecond its speed
 * @param ebN0Db the Eb/N0 that it was trained at
 */
public record Train(Model model, long frames, double framesPerSecond, double ebN0Db) {
  /** How to train. */
  public enum Recipe {
    /** The best result that luxrig knows how to reach quickly. */
    FAST,
    /** As the scheme's paper does. */
    PAPER,
    /** The paper's networks, trained by gradient descent from a random start, in minutes. */
    LEARNED
  }

  /**
   * Trains a scheme for a channel.
   *
   * @param ebN0Db the training noise, or for the paper's search the noises; empty for the recipe's
   *     own
   * @param frames how many frames to train on, or 0 for the recipe's own number
   */
  public static Train run(
      String spec, ChannelSpec channel, Recipe recipe, List<Double> ebN0Db, long frames, Job job) {
    return run(spec, channel, recipe, Training.Drive.ENERGY, ebN0Db, frames, job);
  }

  /** The same, with the transmitter held to a peak drive or to a dimming. */
  public static Train run(
      String spec,
      ChannelSpec channel,
      Recipe recipe,
      Training.Drive drive,
      List<Double> ebN0Db,
      long frames,
      Job job) {
    return of(
        ModelTraining.run(new TrainingPlan(spec, recipe, drive, ebN0Db, frames), channel, job));
  }

  /**
   * Trains over the air at the rig's peak drive, in rounds, and gives the model that made the
   * fewest errors there.
   *
   * @param dimming the mean drive level to hold, or NaN to leave it free
   */
  public static Train onRig(String spec, String rig, double dimming, Job job) {
    return of(RigTraining.of(spec, null, dimming).run(rig, TaskLedger.NONE, job));
  }

  private static Train of(ModelTraining done) {
    return new Train(done.model(), done.frames(), done.framesPerSecond(), done.ebN0Db());
  }
}
