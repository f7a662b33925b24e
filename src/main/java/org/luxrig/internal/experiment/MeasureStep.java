package org.luxrig.internal.experiment;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.luxrig.InputException;
import org.luxrig.channel.Medium;
import org.luxrig.internal.measure.RecordingMeasurement;
import org.luxrig.internal.measure.RigMeasurement;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.measure.Tracking;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.RigSpec;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.report.Row;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Captures;
import org.luxrig.run.Point;
import org.luxrig.scheme.Job;

/**
 * The flags of {@code measure}, and its tasks: one for each point of a sweep on a rig, or one for a
 * recording.
 */
public final class MeasureStep {
  static final Flag<List<Double>> AMPLITUDE =
      Flag.numbers(
          "amplitude",
          RigMeasurement::checkAmplitude,
          "Parts of full drive, as 0.5,1 or 0.2:0.2:1 (default: the rig's).");
  static final Flag<List<Double>> BIAS =
      Flag.numbers(
          "bias",
          MeasureStep::checkBias,
          "Drive levels of a dark chip. The amplitude comes on top (default: the rig's).");
  static final Flag<List<Double>> SYMBOL_RATES =
      Flag.rates(
          "symbol-rate",
          "Chips a second: a list for a rig (default: its own), or that of a waveform from 'luxrig"
              + " encode'.");
  static final Flag<List<String>> SET =
      Flag.texts(
          "set",
          "KEY=LIST",
          "Set or sweep a key of the rig's file, as room.distance=0.5,1,2. It may be given again.");
  static final Flag<List<String>> BY_HAND =
      Flag.texts(
          "by-hand",
          "NAME=LIST",
          "Ask for the rig to be changed before each point, as distance=0.5,1,2.");

  /** Joins the values of those two flags into one word. */
  public static final String BETWEEN_ASSIGNMENTS = ";";

  private static final Flag<Long> MIN_BITS =
      Flag.count("min-bits", "Count at least this many bits at each point.").orElse(0L);
  private static final Flag<Double> BER =
      Flags.BER
          .withHelp(
              "Count until it is settled whether the bit error rate is below this, such as 3.8e-3.")
          .orElse(0.0);

  /** A sweep of two quantities or more is a map if it has more points than this. */
  private static final int MOST_FULL_POINTS = 50;

  private static final Flag<Long> FRAME_LIMIT =
      Flags.MAX_FRAMES
          .withHelp("Stop a point after this many frames (default: 1M, or a minute of frames).")
          .orElse(0L);

  private static final Flag<Boolean> WATCH =
      Flag.toggle(
          "watch",
          "Watch the pilots, and recalibrate and adapt when the room changes. Each room gives a"
              + " point, and no number of errors stops it unless --min-errors is given.");
  public static final Flag<Captures> CAPTURES =
      Flag.choice(
              "captures",
              Captures.class,
              "Which bursts to keep in the run, for replay (default: all).")
          .orElse(Captures.ALL);
  public static final FlagGroup FLAGS =
      FlagGroup.of(
          Flags.SCHEME,
          Flags.RECEIVER,
          Flags.RIG,
          Flags.IN,
          SYMBOL_RATES,
          Flags.SENT,
          Flags.TX,
          Flags.READING,
          Flags.CURVE,
          BIAS,
          AMPLITUDE,
          SET,
          BY_HAND,
          Flags.MIN_ERRORS,
          MIN_BITS,
          BER,
          FRAME_LIMIT,
          Flags.TRACK,
          WATCH,
          CAPTURES);

  private static final FlagGroup RIG_ONLY =
      FlagGroup.of(
          Flags.RIG,
          Flags.PREDISTORT,
          BIAS,
          AMPLITUDE,
          SET,
          BY_HAND,
          Flags.MIN_ERRORS,
          MIN_BITS,
          BER,
          FRAME_LIMIT,
          WATCH,
          CAPTURES);

  private MeasureStep() {}

  private static void checkBias(double bias) {
    if (!(bias >= 0 && bias < 1)) {
      throw new InputException(
          "--bias has " + bias + "; give parts of full drive, from 0 to below 1");
    }
  }

  private static Optional<SchemeSetup> setup(StepContext step) {
    Arguments given = step.arguments();
    Optional<SchemeSetup> setup =
        step.schemeSetup(Flags.SCHEME).map(found -> found.with(Tracking.of(given.tracking())));
    setup.ifPresent(
        found ->
            given.check(
                Flags.SCHEME, () -> SchemeSetup.requireMedium(found.scheme(), Medium.LIGHT)));
    return setup;
  }

  static List<Task> tasks(StepContext step) {
    Arguments given = step.arguments();
    if (given.has(Flags.IN.file())) {
      Optional<SchemeSetup> setup = setup(step);
      BiFunction<SchemeSetup, Job, Report> count = inRecording(given);
      return List.of(setup.map(found -> recordedTask(step, found, count)).orElse(Task.PENDING));
    }
    String remedy = "describes a recording; name one with " + given.name(Flags.IN.file());
    given.refuse(remedy, Flags.IN, Flags.SENT, Flags.TX);
    boolean watch = given.get(WATCH);
    long minErrors =
        given.has(Flags.MIN_ERRORS) || !watch ? given.get(Flags.MIN_ERRORS) : Long.MAX_VALUE;
    RigSpec rig = new RigSpec(given.get(Flags.RIG), given.curve());
    RigSweep sweep = new RigSweep(given, step.rig());
    List<RigSweep.SweptPoint> points = sweep.points(step.progress());
    boolean brief = sweep.dimensions() > 1 && points.size() > MOST_FULL_POINTS;
    Captures captures = given.get(brief ? CAPTURES.orElse(Captures.NONE) : CAPTURES);
    Map<String, Optional<SchemeSetup>> setups = new HashMap<>();
    List<Task> tasks = new ArrayList<>();
    for (RigSweep.SweptPoint point : points) {
      tasks.add(
          setups
              .computeIfAbsent(point.scheme(), spec -> setup(step.with(Flags.SCHEME, spec)))
              .map(
                  setup ->
                      new RigMeasurement(
                          setup,
                          rig,
                          minErrors,
                          given.get(FRAME_LIMIT),
                          captures,
                          watch,
                          given.get(MIN_BITS),
                          given.get(BER)))
              .map(what -> rigTask(step, what, point, brief))
              .orElse(Task.PENDING));
    }
    return tasks;
  }

  private static Task rigTask(
      StepContext step, RigMeasurement what, RigSweep.SweptPoint point, boolean brief) {
    RigFile file = point.file();
    // A point that sets only its amplitude has the identity under which earlier runs stored it.
    Map<String, String> others = new LinkedHashMap<>(point.settings().values());
    others.remove(Point.Swept.AMPLITUDE);
    Supplier<String> identity =
        () ->
            what.identity(
                point.amplitude(),
                step.rigIdentity(file)
                    + (others.isEmpty() ? "" : "\n" + others)
                    + (brief ? "\nbrief" : ""));
    BiFunction<TaskLedger, Job, TaskResult> count =
        (ledger, job) -> {
          Station open = step.rigs().get(what.rig().name(), file, step.progress());
          double bias = Double.isNaN(point.bias()) ? open.bias() : point.bias();
          double amplitude =
              Double.isNaN(point.amplitude())
                  ? file.amplitude(open.rig().maxDrive() - bias)
                  : point.amplitude();
          return what.measure(
              open.withDrive(bias, amplitude).withBrief(brief), point.settings(), ledger, job);
        };
    return new Task(Task.Kind.of(file), identity, count, null, point.request());
  }

  private static BiFunction<SchemeSetup, Job, Report> inRecording(Arguments given) {
    String tx = given.name(Flags.TX.file());
    String reason = "cannot stand beside %s, since all of a recording is counted as it is";
    given.refuse(reason.formatted(given.name(Flags.IN.file())), RIG_ONLY);
    if (!given.has(Flags.TX.file())) {
      given.refuse("describes what was sent; name that with " + tx, Flags.TX);
      CaptureSpec capture = given.capture(Flags.IN);
      return (setup, job) -> RecordingMeasurement.capture(setup, capture, job);
    }
    given.refuse(
        "is for waveforms from 'luxrig encode', which need no " + tx + "; give one or the other",
        SYMBOL_RATES,
        Flags.SENT);
    Calibrate.Recording arrived = given.recording(Flags.IN);
    Calibrate.Recording sent = given.recording(Flags.TX);
    boolean linear = given.get(Flags.LINEAR);
    return (setup, job) -> RecordingMeasurement.pair(setup, sent, arrived, linear, job);
  }

  private static Task recordedTask(
      StepContext step, SchemeSetup setup, BiFunction<SchemeSetup, Job, Report> count) {
    Supplier<String> identity =
        () -> String.join("\n", "recorded", SchemeFiles.measuredIdentity(setup), step.identity());
    BiFunction<TaskLedger, Job, TaskResult> work =
        (ledger, job) -> {
          Report report = count.apply(setup, job);
          Row row = report.rows().get(0);
          String source = step.settings().word(Flags.IN.file().key());
          TaskResult.Entry entry = setup.entry(source, row.label(), row.point(), null);
          List<TaskResult.StoredRoom> rooms =
              report.rooms().stream().map(TaskResult.StoredRoom::of).toList();
          return new TaskResult(List.of(entry), rooms, List.of(), null);
        };
    return new Task(Task.Kind.LOCAL, identity, work, null);
  }
}
