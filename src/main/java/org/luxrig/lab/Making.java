package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.format.Quantities;
import org.luxrig.report.Table;
import org.luxrig.rig.RigFile;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Schemes;

/** The tasks of the steps that make a calibration or a model. */
final class Making {
  private static final String CHANNEL = "channel";
  private static final String EBN0 = "ebn0";
  private static final String RATE = "symbol-rate";

  private Making() {}

  static List<Task> calibrate(Flags flags) {
    int taps = (int) flags.count("taps", 0, 1, Calibrate.MOST_TAPS);
    if (!flags.has("rx")) {
      flags.refuse(
          "describes a recording; name one with rx",
          "tx",
          "tx-series",
          "tx-rate",
          "rx-series",
          "rx-rate",
          RATE);
      RigFile file = flags.rig();
      return calibration(
          Task.Kind.of(file),
          () -> flags.identity() + Inputs.identity(flags.rigName(), file),
          job -> Calibrate.rig(flags.rigSpec(), taps, job));
    }
    flags.refuse(
        "cannot stand beside a recording; calibrate one or the other", "rig", "predistort");
    Calibrate.Recording rx = flags.recording("rx", "rx-series", "rx-rate");
    if (!flags.has("tx")) {
      flags.refuse("describes what was sent; name that with tx", "tx-series", "tx-rate");
      CaptureSpec capture = flags.capture(rx);
      return calibration(
          Task.Kind.LOCAL, flags::identity, job -> Calibrate.capture(capture, taps, job));
    }
    flags.refuse("is for a capture without tx; for the rate of tx, give tx-rate", RATE);
    Calibrate.Recording tx = flags.recording("tx", "tx-series", "tx-rate");
    boolean linear = flags.curve() == CurveUse.IGNORE;
    return calibration(
        Task.Kind.LOCAL,
        flags::identity,
        job -> Calibrate.recordings(tx, rx, taps, linear, job.progress()));
  }

  private static List<Task> calibration(
      Task.Kind kind, Supplier<String> identity, Function<Job, Calibration> fit) {
    return List.of(
        new Task(
            kind,
            () -> "calibrate\n" + identity.get(),
            (journal, job) -> {
              Calibration calibration = fit.apply(job);
              return Outcome.made(
                  journal.keep(
                      (CalibrationFile.toJson(calibration) + "\n").getBytes(StandardCharsets.UTF_8),
                      ".json"),
                  String.format(
                      Locale.ROOT,
                      "Calibrated %s: %d taps, with a held-out fit error of %.1f dB.",
                      calibration.origin(),
                      calibration.response().taps().length,
                      calibration.measured().nmseDb()));
            },
            null));
  }

  static List<String> trainedReceivers(Flags flags) {
    return flags
        .settings()
        .at("scheme", () -> Schemes.checkTraining(flags.settings().word("scheme")));
  }

  static List<Task> train(Flags flags) {
    trainedReceivers(flags);
    Train.Recipe recipe = flags.choice("recipe", Train.Recipe.FAST);
    List<Double> levels = flags.numbers(EBN0, ChannelSpec::checkedEbN0);
    long frames = flags.count("frames", 0);
    return List.of(
        channel(flags)
            .map(
                channel ->
                    new Task(
                        Task.Kind.ANYWHERE,
                        () -> "train\n" + flags.identity(),
                        (journal, job) -> {
                          Train trained =
                              Train.run(
                                  flags.settings().word("scheme"),
                                  channel,
                                  recipe,
                                  levels,
                                  frames,
                                  job);
                          return Outcome.made(
                              journal.keep(ModelFile.bytesOf(trained.model()), ".model"),
                              "Trained %s for %s, on %s frames at %s dB."
                                  .formatted(
                                      trained.model().spec(),
                                      flags.settings().word(CHANNEL),
                                      Table.count(trained.frames()),
                                      Quantities.digits(trained.ebN0Db(), 3)));
                        },
                        null))
            .orElse(Task.PENDING));
  }

  private static Optional<ChannelSpec> channel(Flags flags) {
    Optional<ChannelSpec> channel = flags.channel();
    channel.ifPresent(spec -> flags.settings().at(CHANNEL, () -> spec.resolve(Progress.SILENT)));
    return channel;
  }

  /** Where the frames to adapt to come from. */
  private record Lessons(
      Task.Kind kind, Supplier<String> identity, BiFunction<String, Job, Adaptation> adapt) {}

  static List<Task> adapt(Flags flags) {
    Optional<Subject> subject = flags.subject("model");
    if (subject.filter(found -> !(found.setup().scheme() instanceof Model)).isPresent()) {
      throw flags
          .settings()
          .error(
              "model",
              "is not a trained model; other schemes' receivers follow each calibration by"
                  + " themselves");
    }
    Method method = flags.choice("method", Method.TRANSFER);
    Optional<Lessons> lessons =
        lessons(
            flags,
            method,
            (int)
                flags.count(
                    "frames", Adapt.DEFAULT_FRAMES, TrainingFrames.LEAST, TrainingFrames.MOST));
    if (subject.isEmpty() || lessons.isEmpty()) {
      return List.of(Task.PENDING);
    }
    return List.of(
        new Task(
            lessons.get().kind,
            () ->
                String.join(
                    "\n",
                    "adapt",
                    subject.get().identity(),
                    flags.identity(),
                    lessons.get().identity.get()),
            (journal, job) -> {
              Adaptation result =
                  lessons.get().adapt.apply(Objects.requireNonNull(subject.get().source()), job);
              return Outcome.made(
                  journal.keep(ModelFile.bytesOf(result.model()), ".model"),
                  "Adapted %s by %s. Errors in %s held-out frames: %s before, %s after."
                      .formatted(
                          subject.get().setup().name(),
                          method,
                          Table.count(result.heldOutFrames()),
                          result.errorsBefore(),
                          result.errorsAfter()));
            },
            null));
  }

  private static Optional<Lessons> lessons(Flags flags, Method method, int frames) {
    List<String> sources = Stream.of("rig", CHANNEL, "in", "run").filter(flags::has).toList();
    if (sources.size() != 1) {
      throw flags
          .settings()
          .error(
              sources.isEmpty() ? "rig" : sources.get(1),
              (sources.isEmpty() ? "is missing" : "cannot stand beside " + sources.get(0))
                  + "; adapt to one of rig, channel, in or run");
    }
    Map<String, List<String>> own =
        Map.of(
            "rig",
            List.of("frames", "predistort"),
            CHANNEL,
            List.of("frames", EBN0, "zeta", RATE, "predistort"),
            "in",
            List.of("series", "rate", "sent", RATE),
            "run",
            List.of("frames", "point"));
    String source = sources.get(0);
    flags.refuse(
        "cannot stand beside " + source,
        own.values().stream()
            .flatMap(List::stream)
            .filter(key -> !Objects.requireNonNull(own.get(source)).contains(key))
            .sorted()
            .toArray(String[]::new));
    if (source.equals("rig")) {
      RigFile file = flags.rig();
      return Optional.of(
          new Lessons(
              Task.Kind.of(file),
              () -> Inputs.identity(flags.rigName(), file),
              (model, job) -> Adapt.toRig(model, flags.rigSpec(), method, frames, job)));
    }
    if (source.equals(CHANNEL)) {
      double level = flags.settings().number(EBN0, Double.NaN, -100, 100);
      return channel(flags)
          .map(
              channel ->
                  new Lessons(
                      Task.Kind.ANYWHERE,
                      () -> "",
                      (model, job) -> Adapt.toChannel(model, channel, level, method, frames, job)));
    }
    if (source.equals("in")) {
      CaptureSpec capture = flags.capture(flags.recording("in", "series", "rate"));
      return Optional.of(
          new Lessons(
              Task.Kind.LOCAL,
              () -> "",
              (model, job) -> Adapt.toCapture(model, capture, method, job)));
    }
    Path folder = flags.inputs().base().resolve(flags.settings().word("run"));
    int point = (int) flags.count("point", 0, 1, Integer.MAX_VALUE);
    String tapes =
        flags
            .settings()
            .at(
                "run",
                () -> {
                  try (RunFolder run = RunFolder.read(folder)) {
                    return Tape.in(run).stream().map(Tape::identity).toList().toString();
                  }
                });
    return Optional.of(
        new Lessons(
            Task.Kind.LOCAL,
            () -> tapes,
            (model, job) -> Adapt.toRun(model, folder, point, method, frames, job)));
  }
}
