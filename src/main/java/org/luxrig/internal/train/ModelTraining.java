package org.luxrig.internal.train;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Train;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * A newly trained model, with the command that made it in its history, and the figures of its
 * training.
 */
public record ModelTraining(Model model, Trained descent) {
  /**
   * Trains a spec on a channel. No {@code ebN0Db}, or 0 {@code frames}, leaves that to the recipe.
   */
  public static ModelTraining run(
      String spec,
      ChannelSpec channel,
      Train.Recipe recipe,
      List<Double> ebN0Db,
      long frames,
      Job job) {
    ebN0Db.forEach(NamedChannel::checkedEbN0);
    ChannelFamily family = new NamedChannel(channel).resolve(job.progress());
    Channel measured = family.measured();
    if (measured != null && measured.learned() != null) {
      job.progress()
          .warn(
              channel.name()
                  + ": training takes only its curve, its taps and white noise; 'luxrig adapt' then"
                  + " teaches the receiver the rest");
    }
    // Setting the curve, even to itself, leaves the learned model out.
    ChannelFamily plain = family.withCurve(family.curve());
    Training training = new Training(plain, recipe == Train.Recipe.PAPER, ebN0Db, frames, job);
    Trained trained = Schemes.provider(spec).train(Settings.spec(spec), training);
    String levels =
        ebN0Db.stream().map(level -> Quantities.digits(level, 17)).collect(Collectors.joining(","));
    Model.Origin origin =
        new CommandLineText("train", trained.scheme().spec())
            .with(channel)
            .with("--recipe", recipe.name().toLowerCase(Locale.ROOT))
            .with("--ebn0", levels.isEmpty() ? null : levels)
            .with("--frames", frames > 0 ? frames : null)
            .origin(job);
    return new ModelTraining(new Model(trained.scheme(), null, List.of(origin)), trained);
  }
}
