package org.luxrig.internal.virtual;

import java.util.function.DoubleSupplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Samples a {@link SignalChain}'s output, in units of light, for any ratio of the sample rate to
 * the drive's point rate. Only the wanted samples and the chain's memory before them are simulated.
 */
final class ChainSampler implements DoubleSupplier {
  /**
   * A record that spans more points than this, and more than a few for each sample, is driven by
   * each sample's mean level. That bounds the cost of a slow time base.
   */
  private static final double MOST_CHIPS = 1 << 22;

  private static final double MOST_CHIPS_PER_SAMPLE = 4;
  private static final int MOST_SETTLING_STEPS = 1 << 20;

  /** A pulse's table is slow for a longer response, and too coarse for a shorter sample. */
  private static final double LONGEST_TABLE_CHIPS = 128;

  private static final double SHORTEST_TABLE_SAMPLE_CHIPS = 1.0 / 64;

  /** The flicker is held for this part of a mains cycle, which saves a sine for each sample. */
  private static final double AMBIENT_STEP = 1e-4;

  private final Drive drive;
  private final Ambient ambient;
  private final SignalChain chain;
  private final double chipRateHz;
  private final int stepsPerSample;
  private final double stepChips;
  private final double firstChips;
  private final double mainsSeconds;
  private final double ambientStepChips;

  private long steps;
  private long nextChip;
  private double ambientUntilChips = Double.NEGATIVE_INFINITY;
  private double ambientLight;

  /**
   * Settles the chain.
   *
   * @param mainsSeconds the mains' time when the drive starts
   */
  ChainSampler(
      VirtualFrontEnd frontEnd,
      Drive drive,
      SampleTimes times,
      double mainsSeconds,
      UniformRandomProvider random) {
    this.drive = drive;
    this.mainsSeconds = mainsSeconds;
    ambient = frontEnd.ambient();
    double affordableHz =
        Math.max(MOST_CHIPS, MOST_CHIPS_PER_SAMPLE * times.count()) / times.spanSeconds();
    // A learned model holds only at its own rate.
    boolean learned = frontEnd.learned() != null && frontEnd.symbolRateHz() <= affordableHz;
    if (learned) {
      chipRateHz = frontEnd.symbolRateHz();
    } else if (drive.isConstant()) {
      chipRateHz = SHORTEST_TABLE_SAMPLE_CHIPS / times.periodSeconds();
    } else {
      chipRateHz =
          drive.pointRateHz() <= affordableHz ? drive.pointRateHz() : 1 / times.periodSeconds();
    }
    // A chain takes at most one edge of the drive in a step.
    stepsPerSample = (int) Math.max(1, Math.ceil(times.periodSeconds() * chipRateHz - 1e-9));
    SampleClock clock = new SampleClock(chipRateHz, times.periodSeconds() / stepsPerSample);
    stepChips = clock.periodChips();
    ambientStepChips = AMBIENT_STEP / ambient.mainsHz() * chipRateHz;

    double settlingChips = frontEnd.settlingSeconds() * chipRateHz;
    int settlingSteps = (int) Math.min(MOST_SETTLING_STEPS, Math.ceil(settlingChips / stepChips));
    firstChips =
        (times.startSeconds() - frontEnd.amplifier().delaySeconds()) * chipRateHz
            - settlingSteps * stepChips;
    nextChip = (long) Math.floor(firstChips);
    double level = level(nextChip);
    double light = ambient.at(mainsSeconds + firstChips / chipRateHz);
    NormalizedGaussianSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    Propagation propagation = new Propagation(frontEnd.changes(), new BurstSpan(0, 0, chipRateHz));
    if (learned) {
      chain = frontEnd.chain(propagation, clock, level, light, random);
    } else if (frontEnd.isLinear()
        && settlingChips <= LONGEST_TABLE_CHIPS
        && stepChips >= SHORTEST_TABLE_SAMPLE_CHIPS) {
      chain = new TabulatedChain(frontEnd, propagation, clock, level, gaussian);
    } else {
      chain = new SteppedChain(frontEnd, propagation, clock, level, light, gaussian);
    }
    for (int i = 0; i < settlingSteps; i++) {
      step();
    }
  }

  private double level(long chip) {
    return chipRateHz == drive.pointRateHz()
        ? drive.level(chip)
        : drive.mean((double) chip / chipRateHz, 1 / chipRateHz);
  }

  private double step() {
    double endChips = firstChips + (double) ++steps * stepChips;
    double wholeChips = Math.floor(endChips);
    while (nextChip <= (long) wholeChips) {
      chain.play(level(nextChip++));
    }
    if (endChips >= ambientUntilChips) {
      ambientUntilChips = endChips + ambientStepChips;
      ambientLight = ambient.at(mainsSeconds + endChips / chipRateHz);
    }
    return chain.sample(endChips - wholeChips, ambientLight);
  }

  @Override
  public double getAsDouble() {
    double sum = 0;
    for (int i = 0; i < stepsPerSample; i++) {
      sum += step();
    }
    return sum / stepsPerSample;
  }
}
