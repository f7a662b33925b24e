package org.luxrig.internal.experiment;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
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
import org.luxrig.scheme.Job;

/**
 * The flags of {@code measure}, and its tasks: one for each amplitude on a rig, or one for a
 * recording.
 */
public final class MeasureStep {
  static final Flag<List<Double>> AMPLITUDE =
      Flag.numbers(
          "amplitude",
          RigMeasurement::checkAmplitude,
          "Parts of full drive, as 0.5,1 or 0.2:0.2:1 (default: the rig's).");
  private static final Flag<Long> FRAME_LIMIT =
      Flags.MAX_FRAMES
          .withHelp("Stop a point after this many frames (default: 1M, or a minute of frames).")
          .orElse(0L);
  private static final Flag<Double> RATE =
      Flags.SYMBOL_RATE.withHelp(
          "Chips a second, for a capture of a waveform from 'luxrig encode'.");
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
          RATE,
          Flags.SENT,
          Flags.TX,
          Flags.READING,
          Flags.CURVE,
          AMPLITUDE,
          Flags.MIN_ERRORS,
          FRAME_LIMIT,
          Flags.TRACK,
          WATCH,
          CAPTURES);

  private static final FlagGroup RIG_ONLY =
      FlagGroup.of(
          Flags.RIG, Flags.PREDISTORT, AMPLITUDE, Flags.MIN_ERRORS, FRAME_LIMIT, WATCH, CAPTURES);

  private MeasureStep() {}

  static List<Task> tasks(StepContext step) {
    Arguments given = step.arguments();
    Optional<SchemeSetup> setup =
        step.schemeSetup(Flags.SCHEME).map(found -> found.with(Tracking.of(given.tracking())));
    setup.ifPresent(
        found ->
            given.check(
                Flags.SCHEME, () -> SchemeSetup.requireMedium(found.scheme(), Medium.LIGHT)));
    if (given.has(Flags.IN.file())) {
      BiFunction<SchemeSetup, Job, Report> count = inRecording(given);
      return List.of(setup.map(found -> recordedTask(step, found, count)).orElse(Task.PENDING));
    }
    String remedy = "describes a recording; name one with " + given.name(Flags.IN.file());
    given.refuse(remedy, Flags.IN, RATE, Flags.SENT, Flags.TX);
    boolean watch = given.get(WATCH);
    long minErrors =
        given.has(Flags.MIN_ERRORS) || !watch ? given.get(Flags.MIN_ERRORS) : Long.MAX_VALUE;
    long maxFrames = given.get(FRAME_LIMIT);
    Captures captures = given.get(CAPTURES);
    RigSpec rig = new RigSpec(given.get(Flags.RIG), given.curve());
    RigFile file = step.rig();
    List<Double> asked = given.get(AMPLITUDE);
    given.check(
        AMPLITUDE,
        () -> asked.forEach(one -> Station.checkAmplitude(rig.name(), one, file.maxDrive())));
    // NaN stands for the amplitude in the rig's file.
    List<Double> amplitudes = asked.isEmpty() ? List.of(Double.NaN) : asked;
    if (setup.isEmpty()) {
      return Collections.nCopies(amplitudes.size(), Task.PENDING);
    }
    RigMeasurement what =
        new RigMeasurement(setup.get(), rig, minErrors, maxFrames, captures, watch);
    return amplitudes.stream().map(amplitude -> rigTask(step, what, file, amplitude)).toList();
  }

  private static Task rigTask(
      StepContext step, RigMeasurement what, RigFile file, double amplitude) {
    Supplier<String> identity = () -> what.identity(amplitude, step.rigIdentity(file));
    BiFunction<TaskLedger, Job, TaskResult> count =
        (ledger, job) -> {
          Station open = step.rigs().get(what.rig().name(), file, step.progress());
          return what.measure(
              Double.isNaN(amplitude) ? open : open.withAmplitude(amplitude), ledger, job);
        };
    return new Task(Task.Kind.of(file), identity, count, null);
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
        RATE,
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
