package org.luxrig.internal.virtual;

import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.signal.RandomStreams;

/**
 * The light path between a generator and an oscilloscope, whose rates are unrelated to each other
 * and to the rig file's. It gives the readings, as fractions of the ADC's range, neither rounded
 * nor clipped. {@link LightPath} is its counterpart for a board.
 */
public final class ResampledPath implements DoubleSupplier {
  /** The AC coupling is settled over this many time constants, in a few long samples. */
  private static final double COUPLING_TIME_CONSTANTS = 8;

  private static final int COUPLING_SAMPLES = 4096;

  private final Amplifier amplifier;
  private final ChainSampler light;
  private final DoubleSupplier[] interference;
  private final double coupling;
  private double baseline;

  /**
   * Starts sampling.
   *
   * @param times on the drive's clock
   * @param id selects the noise and the phase of the mains
   */
  public ResampledPath(VirtualFrontEnd frontEnd, Drive drive, SampleTimes times, int id) {
    amplifier = frontEnd.amplifier();
    double mainsSeconds = RandomStreams.of(frontEnd.seed(), "mains", id).nextDouble();
    int stream = Objects.hash(id, times.startSeconds(), times.periodSeconds());
    UniformRandomProvider random = RandomStreams.of(frontEnd.seed(), "record", stream);
    coupling = couplingPerSample(times);
    if (coupling > 0) {
      double seconds = COUPLING_TIME_CONSTANTS / (2 * Math.PI * amplifier.couplingHz());
      SampleTimes earlier =
          new SampleTimes(
              times.startSeconds() - seconds, seconds / COUPLING_SAMPLES, COUPLING_SAMPLES);
      ChainSampler history = new ChainSampler(frontEnd, drive, earlier, mainsSeconds, random);
      double weight = couplingPerSample(earlier);
      baseline = history.getAsDouble();
      for (int i = 1; i < COUPLING_SAMPLES; i++) {
        baseline += weight * (history.getAsDouble() - baseline);
      }
    }
    light = new ChainSampler(frontEnd, drive, times, mainsSeconds, random);
    double statedSeconds = 1 / (frontEnd.symbolRateHz() * frontEnd.board().defaultHold());
    interference =
        frontEnd
            .interference()
            .averagedOver(times.periodSeconds(), statedSeconds)
            .begin(times.periodSeconds(), frontEnd.seed(), stream);
  }

  private double couplingPerSample(SampleTimes times) {
    return -Math.expm1(-2 * Math.PI * amplifier.couplingHz() * times.periodSeconds());
  }

  @Override
  public double getAsDouble() {
    double current = light.getAsDouble() - baseline;
    baseline += coupling * current;
    double reading = amplifier.offset() + amplifier.gain() * current * (1 - coupling / 2);
    for (DoubleSupplier noise : interference) {
      reading += noise.getAsDouble();
    }
    return reading;
  }
}
