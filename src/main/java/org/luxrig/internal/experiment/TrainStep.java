package org.luxrig.internal.experiment;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.RigTraining;
import org.luxrig.internal.train.TrainingPlan;
import org.luxrig.internal.train.TrainingRound;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Train;
import org.luxrig.report.Table;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Training;

/** The flags of {@code train}, and the training that they ask for. */
public final class TrainStep {
  private static final Flag<String> SPEC =
      Flags.SCHEME.withHelp(
          "A spec, such as vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 or csnet:line=4b6b,net=cnn. Add"
              + " guard=none for frames back to back. A model stands for its own spec.");
  private static final Flag<String> ON_CHANNEL = Flags.CHANNEL.as(Flag.Usage.OPTIONAL);
  private static final Flag<String> ON_RIG =
      Flags.RIG.withHelp(
          "Instead of a channel, a rig to train on over the air, at its peak drive.");
  private static final Flag<Integer> ROUNDS =
      Flag.integer(
              "rounds", 1, 100, "On a rig, the most rounds of training and counting (default: 4).")
          .orElse(RigTraining.USUAL_ROUNDS);
  private static final Flag<Long> MIN_ERRORS =
      Flags.MIN_ERRORS.withHelp(
          "On a rig, stop a round's count after this many frame errors (default: 100).");
  private static final Flag<Long> MAX_FRAMES =
      Flags.MAX_FRAMES
          .withHelp("On a rig, stop it after this many frames (default: 30 s or 4M chips of them).")
          .orElse(0L);
  private static final FlagGroup OF_RIG = FlagGroup.of(ROUNDS, MIN_ERRORS, MAX_FRAMES);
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
          SPEC,
          ON_CHANNEL,
          Flags.OF_CHANNEL,
          ON_RIG,
          OF_RIG,
          LIMIT,
          DIMMING,
          RECIPE,
          EBN0,
          FRAMES,
          OUT);

  private enum Limit {
    ENERGY,
    PEAK
  }

  private TrainStep() {}

  /** Empty while an earlier step has yet to make the channel or the model. */
  public static Optional<PreparedWork<ModelTraining>> prepare(StepContext step) {
    Arguments given = step.arguments();
    if (given.has(ON_RIG)) {
      given.refuse(
          "cannot stand beside " + given.name(ON_RIG) + ", which is calibrated as it is",
          ON_CHANNEL,
          Flags.OF_CHANNEL);
    } else if (given.has(ON_CHANNEL)) {
      given.refuse("is for training on a rig; name one with " + given.name(ON_RIG), OF_RIG);
    } else {
      throw given.error(ON_CHANNEL, "is missing; give it, or else " + given.name(ON_RIG));
    }
    if (!namesAModel(step)) {
      return prepare(step, given.get(SPEC), null);
    }
    return step.schemeSetup(SPEC).flatMap(setup -> prepare(step, setup.scheme().spec(), setup));
  }

  private static Optional<PreparedWork<ModelTraining>> prepare(
      StepContext step, String spec, @Nullable SchemeSetup model) {
    Arguments given = step.arguments();
    Supplier<String> identity =
        () ->
            "train\n" + step.identity() + (model == null ? "" : "\n" + SchemeFiles.identity(model));
    if (given.has(ON_RIG)) {
      return Optional.of(onRig(step, spec, model, identity));
    }
    TrainingPlan plan = plan(given, spec, given.get(LIMIT) == Limit.PEAK);
    Optional<ChannelSpec> channel = step.channel();
    channel.ifPresent(step::checkChannel);
    Function<Job, ModelTraining> train = job -> ModelTraining.run(plan, channel.orElseThrow(), job);
    return channel.map(found -> new PreparedWork<>(Task.Kind.ANYWHERE, identity, train));
  }

  private static PreparedWork<ModelTraining> onRig(
      StepContext step, String spec, @Nullable SchemeSetup model, Supplier<String> identity) {
    Arguments given = step.arguments();
    if (given.has(LIMIT) && given.get(LIMIT) == Limit.ENERGY) {
      throw given.error(LIMIT, "must be peak on a rig, whose drive is limited; leave it out");
    }
    if (given.get(RECIPE) == Train.Recipe.PAPER) {
      throw given.error(
          RECIPE,
          "cannot be paper on a rig, since the papers hold the mean energy; choose fast or"
              + " learned");
    }
    given.at(SPEC, () -> Schemes.checkTraining(spec));
    TrainingPlan plan = given.at(SPEC, () -> plan(given, spec, true));
    // A model at another dimming is no fair baseline, and must not be kept.
    Model baseline = model == null || plan.drive().holdsDimming() ? null : model.model();
    RigTraining training =
        new RigTraining(
            plan, baseline, given.get(ROUNDS), given.get(MIN_ERRORS), given.get(MAX_FRAMES));
    RigFile file = step.rig();
    return new PreparedWork<>(
        Task.Kind.of(file),
        () -> identity.get() + "\n" + step.rigIdentity(file),
        (ledger, job) -> training.run(given.rig().name(), ledger, job));
  }

  private static TrainingPlan plan(Arguments given, String spec, boolean peakLimited) {
    return new TrainingPlan(
        spec,
        given.get(RECIPE),
        new Training.Drive(peakLimited, given.get(DIMMING)),
        given.get(EBN0),
        given.get(FRAMES));
  }

  private static boolean namesAModel(StepContext step) {
    String name = step.arguments().get(SPEC);
    return step.inputs().output(step.step(), name).isPresent()
        || (!name.matches("\\w+") && Storage.isFile(step.arguments().paths().apply(name)))
        || Storage.shipped("models", name, ".model").isPresent();
  }

  /** Checks the spec, and returns the receivers that its model will have. */
  static List<String> receivers(StepContext step) {
    return namesAModel(step)
        ? step.receivers(SPEC)
        : step.arguments().at(SPEC, () -> Schemes.checkTraining(step.arguments().get(SPEC)));
  }

  static List<Task> tasks(StepContext step) {
    receivers(step);
    Function<ModelTraining, byte[]> file = done -> ModelFile.bytesOf(done.model());
    Function<ModelTraining, String> note = done -> note(done, step.arguments());
    return List.of(
        prepare(step).map(work -> work.asTask(".model", file, note)).orElse(Task.PENDING));
  }

  private static String note(ModelTraining done, Arguments given) {
    if (given.has(ON_RIG)) {
      return "Trained %s on %s. %s. Round %d is kept."
          .formatted(
              done.model().spec(),
              given.get(ON_RIG),
              done.rounds().stream().map(TrainingRound::summary).collect(Collectors.joining(". ")),
              done.keptRound().orElseThrow().number());
    }
    String frames = Table.count(done.frames());
    String level = Quantities.digits(done.ebN0Db(), 3);
    return "Trained %s for %s, on %s frames at %s dB."
        .formatted(done.model().spec(), given.get(ON_CHANNEL), frames, level);
  }
}
