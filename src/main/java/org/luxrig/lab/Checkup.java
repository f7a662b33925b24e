package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Quantities;
import org.luxrig.link.Glance;
import org.luxrig.link.Station;
import org.luxrig.rig.Capture;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Signals;

/** The stages of a {@link Check}. */
final class Checkup {
  static final String PORT = "port";
  static final String FIRMWARE = "firmware";

  private static final int MOST_HALVINGS = 4;

  /** Behind an equaliser, on-off keying loses little up to this many times the bandwidth. */
  private static final double RATE_OVER_BANDWIDTH = 4.5;

  private static final StopRule DECODING = new StopRule(Long.MAX_VALUE, 300);

  private final Job job;
  private final List<Check.Stage> stages = new ArrayList<>();

  Checkup(Job job) {
    this.job = job;
  }

  Check of(String rig) {
    try (Station station = Station.open(rig, job.progress())) {
      note(PORT, true, rig + " is open");
      note(
          FIRMWARE,
          true,
          station.rig().description() + "; at " + Quantities.show(station.symbolRateHz(), "Bd"));
      return light(station);
    } catch (RigException e) {
      boolean opened = e.wasOpen() || !stages.isEmpty();
      if (opened && stages.isEmpty()) {
        note(PORT, true, rig + " is open");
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
    if (glance.swing() == 0) {
      return fail(
          "led",
          "blinking it does not change the reading, which is " + part(glance.darkReading()),
          blindRemedy(glance));
    }
    note(
        "led",
        true,
        "it "
            + (glance.swing() > 0 ? "raises" : "lowers")
            + " the reading by "
            + part(Math.abs(glance.swing())));
    boolean steady = glance.flicker() < Math.abs(glance.swing());
    note(
        "ambient",
        steady,
        "the dark reading is "
            + part(glance.darkReading())
            + (glance.flicker() > 0
                ? ", with mains flicker of " + part(glance.flicker())
                : ", with no mains flicker")
            + (steady ? "" : "; shade the photodiode"));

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
    note(
        "saturation",
        !lowered && !darkClipped,
        (lowered
                ? "bright samples are clipped at amplitude "
                    + Quantities.digits(given.amplitude(), 3)
                    + ", but none"
                : "no bright sample is clipped")
            + " at amplitude "
            + Quantities.digits(station.amplitude(), 3)
            + (darkClipped
                ? "; dark ones are, so the noise will read too low; add a little bias"
                : ""));
    return link(station, glance.blinking());
  }

  private static String blindRemedy(Glance glance) {
    float[] samples = glance.blinking().samples();
    if (Signals.max(samples) == 0) {
      return "Every sample is zero. Check the photodiode's power and wiring, and that it is on the"
          + " pin that the firmware stage names.";
    }
    return glance.blinking().clippedPart() > 0.5
        ? "The receiver is in saturation. Shade the photodiode, or lower its gain."
        : "If the LED did not glow, check its pin and its polarity. If it did, point the photodiode"
            + " at it from a few centimetres, and check that one's pin.";
  }

  private Check link(Station station, Capture blinking) {
    double rateHz = station.symbolRateHz();
    Site site;
    try {
      site = Site.calibrate(station, job);
    } catch (NoSignalException e) {
      return fail(
          "bandwidth",
          "slow blinks arrive, but single chips do not",
          "Set symbol-rate to "
              + Quantities.show(rateHz / 8, "Hz")
              + " in the rig file, or bring the photodiode closer.");
    }
    Calibration calibration = site.calibration();
    OptionalDouble bandwidthHz = calibration.bandwidthHz();
    double fitHz =
        Math.min(
            rateHz,
            Double.parseDouble(
                Quantities.digits(RATE_OVER_BANDWIDTH * bandwidthHz.orElse(rateHz), 2)));
    note(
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
    note(
        "synchronisation",
        Math.abs(ppm) < 1e6 * Acquisition.MAX_STRETCH,
        "the clocks are " + Math.round(ppm) + " ppm apart" + timing);

    Setup setup = site.suited(Setup.open("ook:line=4b6b", null));
    Tally tally = setup.counter(site.link(setup)).count(DECODING, job, "Decoding").tally();
    double errorRate = tally.frameErrorRate().value();
    String detail = tally.frameErrors() + " errors in " + tally.frames() + " frames of 4B6B";
    if (errorRate > 0.5) {
      return fail(
          "decoding",
          detail,
          "Bring the photodiode closer, or set symbol-rate to "
              + Quantities.show(Math.min(fitHz, rateHz / 4), "Hz")
              + " in the rig file.");
    }
    note("decoding", errorRate <= 0.01, detail);
    if (calibration.learned() != null) {
      note("model", true, String.join("; ", calibration.measured().findings()));
    }
    double advisedHz = errorRate > 0.01 ? Math.min(fitHz, rateHz / 2) : fitHz;
    String advice =
        "The rig works. Recommended: symbol-rate = \"%s\" and amplitude = %s"
            .formatted(Quantities.show(advisedHz, "Hz"), Quantities.digits(station.amplitude(), 3));
    return new Check(List.copyOf(stages), advice, advisedHz, station.amplitude());
  }

  private static String part(double reading) {
    return Quantities.digits(100 * reading, 2) + "% of the ADC's range";
  }

  private void note(String stage, boolean fine, String detail) {
    stages.add(new Check.Stage(stage, fine ? Check.Verdict.OK : Check.Verdict.WARNING, detail));
  }

  private Check fail(String stage, String detail, String remedy) {
    stages.add(new Check.Stage(stage, Check.Verdict.FAILED, detail));
    return new Check(List.copyOf(stages), remedy, Double.NaN, Double.NaN);
  }
}
