package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Quantities;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.Diagnosis;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.link.Glance;
import org.luxrig.link.Station;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Signals;

/** Runs the stages of a {@link Check}. */
final class RigCheck {
  static final String PORT = "port";
  static final String FIRMWARE = "firmware";

  private static final int MOST_HALVINGS = 4;

  private static final StopRule DECODING = new StopRule(Long.MAX_VALUE, 300);

  private final Job job;
  private final List<Check.Stage> stages = new ArrayList<>();

  private final List<String> warnings = new ArrayList<>();
  private @Nullable Blinks blinks;

  /** What arrived while the LED blinked slowly at the rig's own amplitude. */
  record Blinks(Capture capture, Clocking clocking) {}

  RigCheck(Job job) {
    Progress noting =
        new Progress() {
          @Override
          public void update(String task, double fraction) {
            job.progress().update(task, fraction);
          }

          @Override
          public void warn(String message) {
            warnings.add(message);
            job.progress().warn(message);
          }
        };
    this.job = new Job(job.seed(), job.workers(), noting);
  }

  List<String> warnings() {
    return warnings;
  }

  Optional<Blinks> blinks() {
    return Optional.ofNullable(blinks);
  }

  Check of(String rig) {
    try (Station station = Station.open(rig, job.progress())) {
      report(PORT, true, rig + " is open");
      String rate = Quantities.show(station.symbolRateHz(), "Bd");
      report(FIRMWARE, true, station.rig().description() + "; at " + rate);
      return light(station);
    } catch (RigException e) {
      boolean opened = e.wasOpen() || !stages.isEmpty();
      if (opened && stages.isEmpty()) {
        report(PORT, true, rig + " is open");
      }
      return fail(
          opened ? FIRMWARE : PORT,
          opened ? "the device does not work" : "cannot be opened",
          String.valueOf(e.getMessage()));
    }
  }

  private Check light(Station given) {
    job.progress().update("Blinking the LED", 0);
    Station station = given;
    Glance glance = Glance.at(station, job.random("glance", 0));
    blinks = new Blinks(glance.blinking(), station.rig().clocking());
    if (glance.swing() == 0) {
      return fail(
          "led",
          "blinking it does not change the reading, which is "
              + reading(glance, glance.darkReading()),
          noLightRemedy(glance));
    }
    String change = glance.swing() > 0 ? "raises" : "lowers";
    report(
        "led",
        true,
        "it " + change + " the reading by " + reading(glance, Math.abs(glance.swing())));
    boolean steady = glance.flicker() < Math.abs(glance.swing());
    String flicker =
        glance.flicker() > 0
            ? "mains flicker of " + reading(glance, glance.flicker())
            : "no mains flicker";
    String ambient =
        "the dark reading is " + reading(glance, glance.darkReading()) + ", with " + flicker;
    report("ambient", steady, ambient + (steady ? "" : "; shade the photodiode"));

    int brightEnd = glance.swing() > 0 ? 1 : 0;
    for (int halvings = 1;
        Saturation.of(glance.blinking().partAt(brightEnd)).isPresent();
        halvings++) {
      if (halvings > MOST_HALVINGS) {
        return fail(
            "saturation",
            "samples are clipped at any amplitude",
            "Shade the photodiode, or lower its gain.");
      }
      station = station.withAmplitude(station.amplitude() / 2);
      glance = Glance.at(station, job.random("glance", halvings));
    }
    boolean lowered = station.amplitude() < given.amplitude();
    // A bare photodiode reads 0 in the dark. That clips only its noise, so the link still works.
    boolean darkClipped = Saturation.of(glance.blinking().partAt(1 - brightEnd)).isPresent();
    String clipped =
        "bright samples are clipped at amplitude " + Quantities.digits(given.amplitude(), 3);
    String bright = lowered ? clipped + ", but none" : "no bright sample is clipped";
    String dark =
        darkClipped ? "; dark ones are, so the noise will read too low; add a little bias" : "";
    String level = " at amplitude " + Quantities.digits(station.amplitude(), 3);
    report("saturation", !lowered && !darkClipped, bright + level + dark);
    return link(station, glance.blinking());
  }

  private static String noLightRemedy(Glance glance) {
    float[] samples = glance.blinking().samples();
    if (Signals.max(samples) == 0) {
      return "Every sample is zero. Check the photodiode's power and wiring, and that it is on the"
          + " input that the firmware stage names.";
    }
    return glance.blinking().clippedPart() > 0.5
        ? "The receiver is in saturation. Shade the photodiode, or lower its gain."
        : "If the LED did not glow, check its wiring and its polarity. If it did, point the"
            + " photodiode at it from a few centimetres, and check that one's wiring.";
  }

  private Check link(Station station, Capture blinking) {
    double rateHz = station.symbolRateHz();
    CalibratedRig calibrated;
    try {
      calibrated = CalibratedRig.calibrate(station, job);
    } catch (NoSignalException e) {
      String slower = Quantities.show(rateHz / 8, "Hz");
      String remedy =
          "Set symbol-rate to " + slower + " in the rig file, or bring the photodiode closer.";
      return fail("bandwidth", "slow blinks arrive, but single chips do not", remedy);
    }
    Calibration calibration = calibrated.calibration();
    OptionalDouble bandwidthHz = calibration.bandwidthHz();
    double fitHz = Diagnosis.of(calibration).usableRateHz();
    report(
        "bandwidth",
        fitHz == rateHz,
        bandwidthHz.isPresent()
            ? Quantities.show(bandwidthHz.getAsDouble(), "Hz")
                + (fitHz < rateHz ? ", which is little for this symbol rate" : "")
            : "above half the symbol rate");

    double ppm = calibration.measured().acquired().clockOffsetPpm();
    String timing =
        blinking.achievedRateHz() == 0
            ? ""
            : "; timed in software at "
                + Quantities.show(blinking.achievedRateHz(), "S/s")
                + " with a jitter of "
                + Quantities.show(blinking.jitterSeconds(), "s");
    boolean followed = Math.abs(ppm) < 1e6 * Acquisition.MAX_STRETCH;
    report(
        "synchronisation", followed, "the clocks are " + Math.round(ppm) + " ppm apart" + timing);

    SchemeSetup setup = calibrated.chooseReceiver(SchemeSetup.open("ook:line=4b6b", null));
    Tally tally = setup.counter(calibrated.link(setup)).count(DECODING, job, "Decoding").tally();
    double errorRate = tally.frameErrorRate().value();
    String detail = tally.frameErrors() + " errors in " + tally.frames() + " frames of 4B6B";
    if (errorRate > 0.5) {
      String slower = Quantities.show(Math.min(fitHz, rateHz / 4), "Hz");
      String remedy =
          "Bring the photodiode closer, or set symbol-rate to " + slower + " in the rig file.";
      return fail("decoding", detail, remedy);
    }
    report("decoding", errorRate <= 0.01, detail);
    if (calibration.learned() != null) {
      report("model", true, String.join("; ", calibration.measured().findings()));
    }
    double advisedHz = errorRate > 0.01 ? Math.min(fitHz, rateHz / 2) : fitHz;
    String advice =
        "The rig works. Recommended: symbol-rate = \"%s\" and amplitude = %s"
            .formatted(Quantities.show(advisedHz, "Hz"), Quantities.digits(station.amplitude(), 3));
    return new Check(List.copyOf(stages), advice, advisedHz, station.amplitude());
  }

  private static String reading(Glance glance, double value) {
    return glance.blinking().isInVolts()
        ? Quantities.show(Double.parseDouble(Quantities.digits(value, 3)), "V")
        : Quantities.digits(100 * value, 2) + "% of the ADC's range";
  }

  private void report(String stage, boolean fine, String detail) {
    stages.add(new Check.Stage(stage, fine ? Check.Verdict.OK : Check.Verdict.WARNING, detail));
  }

  private Check fail(String stage, String detail, String remedy) {
    stages.add(new Check.Stage(stage, Check.Verdict.FAILED, detail));
    return new Check(List.copyOf(stages), remedy, Double.NaN, Double.NaN);
  }
}
