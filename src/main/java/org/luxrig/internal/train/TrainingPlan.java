package org.luxrig.internal.train;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.Train;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * What a user has asked {@code train} for, on whatever link.
 *
 * @param ebN0Db none to leave the noise to the recipe
 * @param frames 0 to leave their number to the recipe
 */
public record TrainingPlan(
    String spec, Train.Recipe recipe, Training.Drive drive, List<Double> ebN0Db, long frames) {
  /** About what one core trains a shipped network at, for an estimate before the work begins. */
  private static final double FRAMES_PER_CORE_SECOND = 25_000;

  private static final double WORTH_AN_ESTIMATE_SECONDS = 1200;
  private static final long MOST_FRAMES = 100_000_000_000L;

  public TrainingPlan {
    ebN0Db.forEach(NamedChannel::checkedEbN0);
    if (drive.holdsDimming() && !(drive.dimming() > 0 && drive.dimming() < 1)) {
      throw new InputException(
          "--dimming is %s, but must be a mean drive level between 0 and 1, such as 0.35"
              .formatted(Quantities.digits(drive.dimming(), 6)));
    }
    if (drive.peakLimited() || drive.holdsDimming()) {
      if (!Schemes.provider(spec).trainsTransmitter()) {
        throw new InputException(
            spec
                + ": its transmitter is not trained, so it cannot be trained on a rig, or held to a"
                + " peak drive or a dimming; train vlcnet or oofdmnet, or adapt this one's"
                + " receiver");
      }
      if (recipe == Train.Recipe.PAPER) {
        throw new InputException(
            "--recipe paper holds the mean energy, as its paper does; leave out --limit peak and"
                + " --dimming, or choose --recipe fast or learned");
      }
    }
  }

  /** Says at once how long a great number of frames will take, or refuses it. */
  void checkDuration(Job job) {
    double seconds =
        (double) frames
            * Math.max(1, ebN0Db.size())
            / FRAMES_PER_CORE_SECOND
            / job.workers().threads();
    String estimate =
        "--frames %s would take something like %s"
            .formatted(
                Table.count(frames),
                seconds < 2e5
                    ? Quantities.duration(seconds)
                    : Math.round(seconds / 86_400) + " days");
    if (frames > MOST_FRAMES) {
      throw new InputException(
          estimate + "; give at most 1e11, or leave it out for the recipe's own number");
    }
    if (seconds > WORTH_AN_ESTIMATE_SECONDS) {
      job.progress().warn(estimate);
    }
  }

  /** A link without any learned model that this training cannot use. */
  ChannelFamily usable(ChannelFamily family, Job job) {
    if (recipe != Train.Recipe.PAPER && Schemes.provider(spec).trainsTransmitter()) {
      return family;
    }
    Channel measured = family.measured();
    if (measured != null && measured.learned() != null) {
      job.progress()
          .warn(
              "this training takes only the calibration's curve, its taps and white noise;"
                  + " 'luxrig adapt' then teaches the receiver the rest");
    }
    // Setting the curve, even to itself, leaves the learned model out.
    return family.withCurve(family.curve());
  }

  /**
   * Trains on a link.
   *
   * @param start a scheme of the same spec to improve on, if there is one
   */
  Trained train(ChannelFamily family, @Nullable LearnedScheme start, Job job) {
    boolean paper = recipe == Train.Recipe.PAPER;
    boolean learned = recipe == Train.Recipe.LEARNED;
    return Schemes.provider(spec)
        .train(
            Settings.spec(spec),
            new Training(family, paper, ebN0Db, frames, job, learned, drive, start));
  }

  /** Adds the flags that repeat this plan to a command. */
  CommandLineText addTo(CommandLineText command) {
    String levels =
        ebN0Db.stream().map(level -> Quantities.digits(level, 17)).collect(Collectors.joining(","));
    return command
        .with("--recipe", recipe.name().toLowerCase(Locale.ROOT))
        .with("--limit", drive.peakLimited() ? "peak" : null)
        .with("--dimming", drive.holdsDimming() ? drive.dimming() : null)
        .with("--ebn0", levels.isEmpty() ? null : levels)
        .with("--frames", frames > 0 ? frames : null);
  }
}
