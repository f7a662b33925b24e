package org.luxrig.lab;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.luxrig.Progress;
import org.luxrig.channel.Medium;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.report.Row;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Captures;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/** The tasks of the steps that count errors. */
final class Counting {
  static final String MIN_ERRORS = "min-errors";
  static final String MAX_FRAMES = "max-frames";
  private static final String SCHEME = "scheme";

  private Counting() {}

  static List<Task> simulate(Flags flags) {
    StopRule rule =
        new StopRule(
            flags.count(MIN_ERRORS, StopRule.DEFAULT_ERRORS), flags.count(MAX_FRAMES, 1_000_000));
    List<Double> levels = flags.numbers("ebn0", ChannelSpec::checkedEbN0);
    Optional<Subject> subject = flags.subject(SCHEME);
    Optional<ChannelSpec> channel = flags.channel();
    if (subject.isEmpty() || channel.isEmpty()) {
      channel
          .filter(spec -> !MolecularSpec.names(spec.name()))
          .ifPresent(spec -> flags.settings().at("channel", () -> spec.resolve(Progress.SILENT)));
      return Collections.nCopies(Math.max(1, levels.size()), Task.PENDING);
    }
    Setup asked = subject.get().setup();
    List<Stop> stops =
        flags
            .settings()
            .at("channel", () -> Simulate.stops(asked, channel.get(), levels, flags.progress()))
            .stream()
            .map(stop -> stop.renamed(channel.get().name(), flags.settings().word("channel")))
            .toList();
    Setup setup = asked.onSimulated(stops.get(0).channel());
    setup
        .scheme()
        .warnings(setup.simulated(stops.get(0).channel()).model())
        .forEach(flags.progress()::warn);
    String shared =
        String.join(
            "\n",
            "simulate",
            subject.get().with(setup).identity(),
            Inputs.digestOfAll(channel.get().name())
                .replaceFirst("(?s)^(diffusion|brownian):.*", "$1"));
    return stops.stream()
        .map(
            stop ->
                simulate(
                    new Task.Sweep(
                        setup, stop, rule, () -> shared + stop.setting() + counts(channel.get()))))
        .toList();
  }

  /** The one key of a molecular channel that is not among a point's figures. */
  private static String counts(ChannelSpec channel) {
    return channel.name().contains("binomial") ? " binomial" : "";
  }

  private static Task simulate(Task.Sweep sweep) {
    Setup setup = sweep.setup();
    return new Task(
        Task.Kind.ANYWHERE,
        () -> sweep.identity().get() + sweep.rule(),
        (journal, job) ->
            Outcome.of(
                new Outcome.Entry(
                    setup.scheme().spec(),
                    sweep.stop().setting().channel(),
                    "",
                    sweep
                        .stop()
                        .simulate(setup, sweep.rule(), sweep.journal(journal, job.seed()), job),
                    null)),
        sweep);
  }

  static List<Task> measure(Flags flags) {
    Optional<Subject> subject = flags.subject(SCHEME);
    subject.ifPresent(
        found ->
            flags
                .settings()
                .at(
                    SCHEME,
                    () -> {
                      Setup.require(found.setup().scheme(), Medium.LIGHT);
                      return found;
                    }));
    if (flags.has("in")) {
      flags.refuse(
          "cannot stand beside a recording, since all of that is counted as it is",
          "rig",
          "amplitude",
          MIN_ERRORS,
          MAX_FRAMES,
          "predistort",
          "watch",
          "captures");
      BiFunction<Setup, Job, Report> count = recorded(flags);
      return List.of(subject.map(found -> recorded(flags, found, count)).orElse(Task.PENDING));
    }
    flags.refuse(
        "describes a recording; name one with in",
        "series",
        "rate",
        "symbol-rate",
        "sent",
        "tx",
        "tx-series",
        "tx-rate");
    boolean watching = flags.settings().flag("watch");
    long minErrors =
        flags.has(MIN_ERRORS) || !watching
            ? flags.count(MIN_ERRORS, StopRule.DEFAULT_ERRORS)
            : Long.MAX_VALUE;
    long maxFrames = flags.count(MAX_FRAMES, 0);
    Captures captures = flags.choice("captures", Captures.ALL);
    RigFile file = flags.rig();
    List<Double> amplitudes =
        flags.numbers(
            "amplitude",
            amplitude -> {
              Measurement.checkAmplitude(amplitude);
              Station.checkAmplitude(flags.rigName(), amplitude, file.maxDrive());
            });
    List<Double> each = amplitudes.isEmpty() ? List.of(Double.NaN) : amplitudes;
    if (subject.isEmpty()) {
      return Collections.nCopies(each.size(), Task.PENDING);
    }
    Measurement measurement =
        new Measurement(
            subject.get(),
            new RigSpec(flags.rigName(), flags.curve()),
            minErrors,
            maxFrames,
            captures,
            watching);
    return each.stream()
        .map(
            amplitude ->
                new Task(
                    Task.Kind.of(file),
                    () ->
                        String.join(
                            "\n",
                            "measure " + amplitude,
                            subject.get().measuredIdentity(),
                            Inputs.identity(flags.rigName(), file),
                            List.of(flags.curve(), minErrors, maxFrames, captures, watching)
                                .toString()),
                    (journal, job) -> {
                      Station station =
                          flags.stations().get(flags.rigName(), file, flags.progress());
                      return measurement.at(
                          amplitude.isNaN() ? station : station.withAmplitude(amplitude),
                          journal,
                          job);
                    },
                    null))
        .toList();
  }

  private static BiFunction<Setup, Job, Report> recorded(Flags flags) {
    Calibrate.Recording rx = flags.recording("in", "series", "rate");
    if (flags.has("tx")) {
      flags.refuse(
          "is for waveforms from 'luxrig encode', which need no tx; give one or the other",
          "symbol-rate",
          "sent");
      Calibrate.Recording tx = flags.recording("tx", "tx-series", "tx-rate");
      boolean linear = flags.curve() == CurveUse.IGNORE;
      return (setup, job) -> MeasureRecorded.pair(setup, tx, rx, linear, job);
    }
    flags.refuse("describes what was sent; name that with tx", "tx-series", "tx-rate");
    CaptureSpec capture = flags.capture(rx);
    return (setup, job) -> MeasureRecorded.capture(setup, capture, job);
  }

  private static Task recorded(Flags flags, Subject subject, BiFunction<Setup, Job, Report> count) {
    Setup setup = subject.setup();
    return new Task(
        Task.Kind.LOCAL,
        () -> String.join("\n", "recorded", subject.measuredIdentity(), flags.identity()),
        (journal, job) -> {
          Report report = count.apply(setup, job);
          Row row = report.rows().get(0);
          return new Outcome(
              List.of(
                  new Outcome.Entry(
                      setup.scheme().spec(),
                      flags.settings().word("in"),
                      row.label(),
                      row.point(),
                      null)),
              report.rooms().stream().map(Outcome.Room::of).toList(),
              List.of(),
              null);
        },
        null);
  }
}
