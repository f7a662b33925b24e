package org.luxrig.lab;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * A newly trained model.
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
    PAPER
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
    ebN0Db.forEach(ChannelSpec::checkedEbN0);
    ChannelFamily family = channel.resolve(job.progress());
    Channel measured = family.measured();
    if (measured != null && measured.learned() != null) {
      job.progress()
          .warn(
              channel.name()
                  + ": training takes only its curve, its taps and white noise; 'luxrig adapt' then"
                  + " teaches the receiver the rest");
    }
    // Setting the curve, even to itself, leaves the learned model out.
    Trained trained =
        Schemes.provider(spec)
            .train(
                Settings.spec(spec),
                new Training(
                    family.withCurve(family.curve()), recipe == Recipe.PAPER, ebN0Db, frames, job));
    String levels =
        ebN0Db.stream().map(level -> Quantities.digits(level, 17)).collect(Collectors.joining(","));
    Model.Origin origin =
        new CommandLineText("train", trained.scheme().spec())
            .with(channel)
            .with("--recipe", recipe.name().toLowerCase(Locale.ROOT))
            .with("--ebn0", levels.isEmpty() ? null : levels)
            .with("--frames", frames > 0 ? frames : null)
            .origin(job);
    return new Train(
        new Model(trained.scheme(), null, List.of(origin)),
        trained.frames(),
        trained.frames() / trained.descentSeconds(),
        trained.ebN0Db());
  }
}
