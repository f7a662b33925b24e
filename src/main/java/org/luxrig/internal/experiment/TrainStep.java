package org.luxrig.internal.experiment;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.format.Quantities;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.TrainingPlan;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Train;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Training;

/** The flags of {@code train}, and the training that they ask for. */
public final class TrainStep {
  private static final Flag<String> SPEC =
      Flags.SCHEME.withHelp(
          "A spec, such as vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 or csnet:line=4b6b,net=cnn. Add"
              + " guard=none for frames back to back.");
  private static final Flag<Train.Recipe> RECIPE =
      Flag.choice(
              "recipe",
              Train.Recipe.class,
              "fast (default) designs and solves what it can, in about a minute. learned trains"
                  + " every part by gradient descent from a random start, in minutes. paper trains"
                  + " as the scheme's paper does, and may take hours.")
          .orElse(Train.Recipe.FAST);
  private static final Flag<Limit> LIMIT =
      Flag.choice(
              "limit",
              Limit.class,
              "What the transmitter is held to: its mean energy (default), or its peak drive, as an"
                  + " LED is.")
          .orElse(Limit.ENERGY);
  private static final Flag<Double> DIMMING =
      Flag.number("dimming", "D", "Hold the mean drive level at this, from 0 to 1 (default: free).")
          .orElse(Double.NaN);
  private static final Flag<List<Double>> EBN0 =
      Flag.numbers(
          "ebn0",
          NamedChannel::checkedEbN0,
          "Training Eb/N0 in dB, or several to choose among (default: the recipe's own).");
  private static final Flag<Long> FRAMES =
      Flag.count("frames", "Frames to train on, at each Eb/N0 (default: the recipe's own).")
          .orElse(0L);
  public static final Flag<Path> OUT = Flags.output("MODEL", "Where to write the model.");
  public static final FlagGroup FLAGS =
      FlagGroup.of(
          SPEC, Flags.CHANNEL, Flags.OF_CHANNEL, LIMIT, DIMMING, RECIPE, EBN0, FRAMES, OUT);

  private enum Limit {
    ENERGY,
    PEAK
  }

  private TrainStep() {}

  /** Empty while an earlier step has yet to make the channel. */
  public static Optional<PreparedWork<ModelTraining>> prepare(StepContext step) {
    Arguments given = step.arguments();
    Training.Drive drive = new Training.Drive(given.get(LIMIT) == Limit.PEAK, given.get(DIMMING));
    TrainingPlan plan =
        new TrainingPlan(
            given.get(SPEC), given.get(RECIPE), drive, given.get(EBN0), given.get(FRAMES));
    Optional<ChannelSpec> channel = step.channel();
    channel.ifPresent(step::checkChannel);
    Function<Job, ModelTraining> train = job -> ModelTraining.run(plan, channel.orElseThrow(), job);
    Supplier<String> identity = () -> "train\n" + step.identity();
    return channel.map(found -> new PreparedWork<>(Task.Kind.ANYWHERE, identity, train));
  }

  /** Checks the spec, and returns the receivers that its model will have. */
  static List<String> receivers(StepContext step) {
    return step.arguments().at(SPEC, () -> Schemes.checkTraining(step.arguments().get(SPEC)));
  }

  static List<Task> tasks(StepContext step) {
    receivers(step);
    Function<ModelTraining, byte[]> file = done -> ModelFile.bytesOf(done.model());
    Function<ModelTraining, String> note = done -> note(done, step.arguments().get(Flags.CHANNEL));
    return List.of(
        prepare(step).map(work -> work.asTask(".model", file, note)).orElse(Task.PENDING));
  }

  private static String note(ModelTraining done, String channel) {
    String frames = Table.count(done.descent().frames());
    String level = Quantities.digits(done.descent().ebN0Db(), 3);
    return "Trained %s for %s, on %s frames at %s dB."
        .formatted(done.model().spec(), channel, frames, level);
  }
}
