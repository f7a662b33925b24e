package org.luxrig.internal.experiment;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.measure.StoredCaptures;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.internal.train.ModelAdaptation;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.report.Table;
import org.luxrig.rig.RigFile;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.ModelFile;

/** The flags of {@code adapt}, and the source of known frames that they choose. */
public final class AdaptStep {
  static final Flag<String> MODEL =
      Flag.text("model", "MODEL", "A model file, or a shipped model such as vlcnet-factory-d6.")
          .as(Flag.Usage.POSITIONAL);
  private static final Flag<String> ON_RIG =
      Flags.RIG.withHelp("A rig file, the name of one in rigs/, or serial:PORT.");
  private static final Flag<String> ON_CHANNEL =
      Flags.CHANNEL
          .as(Flag.Usage.OPTIONAL)
          .withHelp(
              "Instead of a rig, a channel of which only samples are seen: "
                  + Flags.CHANNEL.help());
  private static final Flag<Double> EBN0 = Flag.number("ebn0", "DB", "The channel's Eb/N0.");
  private static final Flag<Path> RUN =
      Flag.path("run", "DIR", "Instead of a rig, the captures that a run has kept.");
  private static final Flag<Integer> POINT =
      Flag.integer(
              "point",
              1,
              Integer.MAX_VALUE,
              "Which point of that run (default: the last of this model).")
          .orElse(0);
  private static final Flag<Integer> FRAMES =
      Flag.integer(
              "frames",
              TrainingFrames.LEAST,
              TrainingFrames.MOST,
              "Frames to send, of which a fifth is held out (default: 2000).")
          .orElse(CalibratedRig.USUAL_TRAINING_FRAMES);
  public static final Flag<Method> METHOD =
      Flag.choice(
              "method",
              Method.class,
              "A filter before the network, more training of it (default), or both. descent is"
                  + " both, with nothing solved in closed form.")
          .orElse(Method.TRANSFER);
  public static final Flag<Path> OUT = Flags.output("MODEL", "Where to write the adapted model.");
  public static final FlagGroup FLAGS =
      FlagGroup.of(
          MODEL,
          ON_RIG,
          RUN,
          POINT,
          Flags.IN,
          Flags.READING,
          Flags.SENT,
          ON_CHANNEL,
          EBN0,
          Flags.OF_CHANNEL,
          METHOD,
          FRAMES,
          OUT);

  /** A flag that names where the frames come from, and the flags that may go with it. */
  private record Source(Flag<?> flag, FlagGroup companions) {}

  private static final List<Source> SOURCES =
      List.of(
          new Source(ON_RIG, FlagGroup.of(FRAMES, Flags.PREDISTORT)),
          new Source(ON_CHANNEL, FlagGroup.of(FRAMES, EBN0, Flags.OF_CHANNEL)),
          new Source(Flags.IN.file(), FlagGroup.of(Flags.IN, Flags.SENT, Flags.SYMBOL_RATE)),
          new Source(RUN, FlagGroup.of(FRAMES, POINT)));

  private final StepContext step;
  private final Arguments given;
  private final Optional<SchemeSetup> model;

  private AdaptStep(StepContext step) {
    this.step = step;
    given = step.arguments();
    model = step.schemeSetup(MODEL);
    model.ifPresent(found -> given.check(MODEL, found::model));
  }

  /** Empty while an earlier step has yet to make the model or the channel. */
  public static Optional<PreparedWork<Adaptation>> prepare(StepContext step) {
    return new AdaptStep(step).fromSource();
  }

  private void checkSource() {
    List<Source> named = SOURCES.stream().filter(source -> given.has(source.flag)).toList();
    List<String> all = SOURCES.stream().map(source -> given.name(source.flag)).toList();
    String remedy = "; adapt to one of " + String.join(", ", all);
    if (named.isEmpty()) {
      throw given.error(ON_RIG, "is missing" + remedy);
    }
    String beside = "cannot stand beside " + given.name(named.get(0).flag);
    named.stream().skip(1).forEach(other -> given.refuse(beside + remedy, other.flag));
    SOURCES.stream()
        .flatMap(source -> source.companions.flags().stream())
        .filter(flag -> !named.get(0).companions.flags().contains(flag))
        .forEach(flag -> given.refuse(beside, flag));
  }

  private Optional<PreparedWork<Adaptation>> fromSource() {
    checkSource();
    int frames = given.get(FRAMES);
    if (given.has(RUN)) {
      Path folder = step.inputs().base().resolve(given.get(RUN));
      int point = given.get(POINT);
      String captures = given.at(RUN, () -> identityOfCaptures(folder));
      return from(Task.Kind.LOCAL, captures, adapt -> adapt.toRun(folder, point, frames));
    }
    if (given.has(Flags.IN.file())) {
      CaptureSpec capture = given.capture(Flags.IN);
      return from(Task.Kind.LOCAL, "", adapt -> adapt.toCapture(capture));
    }

    if (given.has(ON_RIG)) {
      RigFile file = step.rig();
      return from(
          Task.Kind.of(file), step.rigIdentity(file), adapt -> adapt.toRig(given.rig(), frames));
    }
    double level = given.at(EBN0, () -> NamedChannel.checkedEbN0(given.get(EBN0)));
    Optional<ChannelSpec> channel = step.channel();
    channel.ifPresent(step::checkChannel);
    return channel.flatMap(
        spec -> from(Task.Kind.ANYWHERE, "", adapt -> adapt.toChannel(spec, level, frames)));
  }

  private Optional<PreparedWork<Adaptation>> from(
      Task.Kind kind, String source, Function<ModelAdaptation, Adaptation> run) {
    Method method = given.get(METHOD);
    return model.map(
        found ->
            new PreparedWork<>(
                kind,
                () ->
                    String.join(
                        "\n", "adapt", SchemeFiles.identity(found), step.identity(), source),
                job -> run.apply(new ModelAdaptation(found, method, job))));
  }

  private static String identityOfCaptures(Path folder) {
    try (RunFolder run = RunFolder.read(folder)) {
      return StoredCaptures.allIn(run).stream().map(StoredCaptures::identity).toList().toString();
    }
  }

  static List<Task> tasks(StepContext step) {
    Function<Adaptation, byte[]> file = done -> ModelFile.bytesOf(done.model());
    Function<Adaptation, String> note = done -> note(done, step.arguments());
    return List.of(
        prepare(step).map(work -> work.asTask(".model", file, note)).orElse(Task.PENDING));
  }

  private static String note(Adaptation done, Arguments given) {
    String frames = Table.count(done.heldOutFrames());
    return "Adapted %s by %s. Errors in %s held-out frames: %s before, %s after."
        .formatted(
            given.get(MODEL), given.get(METHOD), frames, done.errorsBefore(), done.errorsAfter());
  }
}
