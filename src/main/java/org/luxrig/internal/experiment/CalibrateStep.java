package org.luxrig.internal.experiment;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.internal.measure.CalibratedCapture;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.Recordings;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.CurveUse;
import org.luxrig.rig.RigFile;

/**
 * The flags of {@code calibrate}, and what they ask for: a fit to a rig, a capture or a recorded
 * pair.
 */
public final class CalibrateStep {
  private static final Flag<Integer> TAPS =
      Flag.integer(
              "taps",
              1,
              CalibratedRig.MOST_TAPS,
              "How many taps to fit (default: chosen from the data).")
          .orElse(0);
  private static final Flag<Double> RATE =
      Flags.SYMBOL_RATE.withHelp(
          "Instead of --tx, the chip rate of a waveform from 'luxrig probe' or 'luxrig encode'.");
  public static final Flag<Path> OUT = Flags.output("FILE.json", "Where to write the calibration.");
  public static final FlagGroup FLAGS =
      FlagGroup.of(Flags.RIG, Flags.RX, RATE, Flags.TX, Flags.READING, Flags.CURVE, TAPS, OUT);

  private CalibrateStep() {}

  public static PreparedWork<Calibration> prepare(StepContext step) {
    Arguments given = step.arguments();
    int taps = given.get(TAPS);
    boolean linear = given.curve() == CurveUse.IGNORE;
    String tx = given.name(Flags.TX.file());
    String rx = given.name(Flags.RX.file());
    Supplier<String> identity = () -> "calibrate\n" + step.identity();
    if (!given.has(Flags.RX.file())) {
      given.refuse(
          "and " + rx + " go together: give what was sent and what arrived", Flags.TX.file());
      given.refuse("describes a recording; name one with " + rx, Flags.TX, Flags.RX, RATE);
      RigFile file = step.rig();
      return new PreparedWork<>(
          Task.Kind.of(file),
          () -> identity.get() + step.rigIdentity(file),
          job -> CalibratedRig.calibrateOnce(given.rig(), taps, job));
    }
    given.refuse(
        "cannot stand beside " + rx + ", since a recording is fitted as it is",
        Flags.RIG,
        Flags.PREDISTORT);
    if (!given.has(Flags.TX.file())) {
      given.refuse("describes what was sent; name that with " + tx, Flags.TX);
      if (!given.has(RATE)) {
        throw given.error(
            RATE,
            "is missing; give it for a capture of 'luxrig probe', or else give what was sent with "
                + tx);
      }
      CaptureSpec capture = given.capture(Flags.RX);
      return new PreparedWork<>(
          Task.Kind.LOCAL,
          identity,
          job -> CalibratedCapture.open(capture, taps, job).calibration());
    }
    given.refuse(
        "is for a capture without %s; for the rate of what was sent, give %s"
            .formatted(tx, given.name(Flags.TX.rate())),
        RATE);
    Calibrate.Recording arrived = given.recording(Flags.RX);
    Calibrate.Recording sent = given.recording(Flags.TX);
    return new PreparedWork<>(
        Task.Kind.LOCAL,
        identity,
        job -> Recordings.calibrate(sent, arrived, taps, linear, job.progress()));
  }

  static List<Task> tasks(StepContext step) {
    Function<Calibration, byte[]> file =
        done -> (CalibrationFile.toJson(done) + "\n").getBytes(StandardCharsets.UTF_8);
    return List.of(prepare(step).asTask(".json", file, CalibrateStep::note));
  }

  private static String note(Calibration done) {
    return String.format(
        Locale.ROOT,
        "Calibrated %s: %d taps, with a held-out fit error of %.1f dB.",
        done.origin(),
        done.response().taps().length,
        done.measured().nmseDb());
  }
}
