package org.luxrig.internal.virtual;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.signal.RandomStreams;

/**
 * Simulates one burst from the LED to the ADC: a {@link SignalChain}, plus the delay, ambient
 * light, AC coupling and gain. Its noise depends only on the seed and the burst's id, and the
 * link's state only on the rig's clock.
 */
final class LightPath implements FrontEnd.Run {
  /**
   * Ambient light is recomputed each time the mains phase has advanced by this fraction of a cycle.
   */
  private static final double AMBIENT_STEP = 1e-4;

  private final VirtualFrontEnd frontEnd;
  private final Propagation propagation;
  private final boolean changing;
  private final SignalChain chain;
  private final double samplePeriod;
  private final double chipsPerSample;
  private final double startChips;
  private final double startSeconds;
  private final double coupling;
  private final int ambientEvery;

  private int taken;

  /** When the next sample ends, in chips since the burst's light first arrived. */
  private double endChips;

  private double wholeChips;
  private int ambientLeft;
  private double ambient;
  private double baseline;

  LightPath(
      VirtualFrontEnd frontEnd, int burstId, BurstSpan span, SampleClock clock, double idleLevel) {
    this.frontEnd = frontEnd;
    Amplifier amplifier = frontEnd.amplifier();
    samplePeriod = clock.periodSeconds();
    chipsPerSample = clock.periodChips();
    UniformRandomProvider random = RandomStreams.of(frontEnd.seed(), "burst", burstId);
    startSeconds = random.nextDouble();
    // Two clocks that differ have no fixed phase between them.
    double phase = amplifier.clockOffsetPpm() == 0 ? 0 : random.nextDouble();
    startChips = (1 - phase) * chipsPerSample - amplifier.delaySeconds() * clock.symbolRateHz();
    coupling = -Math.expm1(-2 * Math.PI * amplifier.couplingHz() * samplePeriod);
    ambientEvery = (int) Math.max(1, AMBIENT_STEP / (frontEnd.ambient().mainsHz() * samplePeriod));
    double firstAmbient = frontEnd.ambient().at(startSeconds);
    propagation = new Propagation(frontEnd.changes(), span);
    changing = !propagation.isSteady();
    chain = frontEnd.chain(propagation, clock, idleLevel, firstAmbient, random);
    // AC coupling that is faster than the mains has already removed the flicker when the burst
    // starts.
    double surroundings =
        amplifier.couplingHz() > frontEnd.ambient().mainsHz()
            ? firstAmbient
            : frontEnd.ambient().level();
    baseline = coupling == 0 ? 0 : chain.idleOutput(surroundings);
    timeNextSample();
  }

  private void timeNextSample() {
    endChips = endChips(taken);
    wholeChips = Math.floor(endChips);
  }

  private double endChips(int sample) {
    return startChips + sample * chipsPerSample;
  }

  /** What {@link #levelsNeeded} gives when that sample is the next. */
  int levelsNeededFor(int sample) {
    return (int) Math.floor(endChips(sample)) + 1;
  }

  /** The first sample whose middle comes after the light of a chip has begun to arrive. */
  int firstSampleOf(int chip) {
    return (int) Math.ceil((chip - startChips) / chipsPerSample + 0.5);
  }

  @Override
  public int levelsNeeded() {
    return (int) wholeChips + 1;
  }

  @Override
  public void play(double level) {
    chain.play(level);
  }

  @Override
  public double sample() {
    if (ambientLeft-- == 0) {
      ambientLeft = ambientEvery - 1;
      ambient = frontEnd.ambient().at(startSeconds + taken * samplePeriod);
    }
    double chipFraction = endChips - wholeChips;
    if (changing) {
      propagation.advanceTo(endChips - chipsPerSample / 2);
    }
    taken++;
    timeNextSample();
    double current = chain.sample(chipFraction, ambient) - baseline;
    baseline += coupling * current;
    return frontEnd.amplifier().offset()
        + frontEnd.amplifier().gain() * current * (1 - coupling / 2);
  }
}
