package org.luxrig.link;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Saturation;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Capture;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Signals;

/** Plays calibration probes over a rig, and holds those that were found, with any warnings. */
record ReceivedProbes(List<LocatedProbe> located, List<String> warnings, List<LinkEvent> events) {

  private static final int LEAST_CHIPS = 1 << 14;
  private static final int BRIEF_CHIPS = 12_288;
  private static final int MOST_CHIPS = 1 << 17;
  private static final double SECONDS = 4;
  private static final int FEWEST_ADC_STEPS = 8;

  /**
   * Plays probes over a rig.
   *
   * @throws NoSignalException if none of them arrives
   */
  static ReceivedProbes over(Station station, Job job) {
    double chips =
        station.brief()
            ? BRIEF_CHIPS
            : Math.max(LEAST_CHIPS, Math.min(MOST_CHIPS, SECONDS * station.symbolRateHz()));
    int length =
        station.brief() ? Math.min(BRIEF_CHIPS, station.burstChips()) : station.burstChips();
    int count = (int) Math.ceil(chips / length);
    List<ProbeScreening.Timed> found = new ArrayList<>();
    List<Capture> captures = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      UniformRandomProvider random = job.random("probe burst", i);
      Probe probe = Probe.of(length, random);
      Capture capture = station.play(probe.chips(), Probe.IDLE_LEVEL, random);
      captures.add(capture);
      BurstSynchroniser synchroniser = new BurstSynchroniser(capture, station.rig().clocking());
      double seconds = (double) i * probe.chips().length / station.symbolRateHz();
      synchroniser
          .find(probe.chips(), probe.tracked())
          .map(timing -> new LocatedProbe(probe, synchroniser, timing))
          .ifPresent(located -> found.add(new ProbeScreening.Timed(located, seconds, true)));
      job.progress().update("Calibrating", (i + 1.0) / count);
    }
    if (found.isEmpty()) {
      throw nothingFound(station.name(), captures.get(captures.size() - 1));
    }
    List<String> warnings = new ArrayList<>();
    Saturation.of(captures.stream().mapToDouble(Capture::clippedPart).average().orElseThrow())
        .ifPresent(warnings::add);
    if (found.size() < count) {
      warnings.add(
          "%s of %s probe bursts were lost; keep the beam clear, or raise the amplitude"
              .formatted(count - found.size(), count));
    }
    double[] samples = Vectors.toDoubles(captures.get(0).samples());
    long steps = DoubleStream.of(samples).distinct().limit(FEWEST_ADC_STEPS).count();
    if (steps < FEWEST_ADC_STEPS) {
      warnings.add(
          "too little light for the ADC: the samples take only "
              + steps
              + " values; raise the receiver's gain");
    }
    return ProbeScreening.screen(found, station.rig().clocking(), 1, warnings);
  }

  private static NoSignalException nothingFound(String name, Capture capture) {
    float highest = Signals.max(capture.samples());
    String cause;
    if (highest == 0) {
      cause = "every sample is zero. Check the photodiode's wiring and power, and the ADC pin";
    } else if (capture.clippedPart() > 0.5) {
      cause = "the receiver is in saturation. Shade it, or lower its gain";
    } else if (highest == Signals.min(capture.samples())) {
      cause = "the reading never changes. Check the photodiode's wiring, and that the LED lights";
    } else {
      cause =
          "there is too little light from the LED. Check that it lights and that the photodiode"
              + " faces it, or lower the symbol rate";
    }
    return new NoSignalException(name + ": no burst found: " + cause);
  }
}
