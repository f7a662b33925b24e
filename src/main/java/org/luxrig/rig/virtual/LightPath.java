package org.luxrig.rig.virtual;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.signal.RandomStreams;

/**
 * One burst's way from the LED to the ADC: a {@link SignalChain} with the delay, the ambient light,
 * the AC coupling and the gain around it. Its noise depends on the seed and the burst's id alone.
 */
final class LightPath implements FrontEnd.Run {
  /** Ambient light is worked out anew when the mains have turned by this part of a cycle. */
  private static final double AMBIENT_STEP = 1e-4;

  private final Bench bench;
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

  LightPath(Bench bench, int burstId, SampleClock clock, double idleLevel) {
    this.bench = bench;
    Amplifier amplifier = bench.amplifier();
    samplePeriod = clock.periodSeconds();
    chipsPerSample = clock.periodChips();
    UniformRandomProvider random = RandomStreams.of(bench.seed(), "burst", burstId);
    startSeconds = random.nextDouble();
    // Two clocks that differ have no fixed phase between them.
    double phase = amplifier.clockOffsetPpm() == 0 ? 0 : random.nextDouble();
    startChips = (1 - phase) * chipsPerSample - amplifier.delaySeconds() * clock.symbolRateHz();
    coupling = -Math.expm1(-2 * Math.PI * amplifier.couplingHz() * samplePeriod);
    ambientEvery = (int) Math.max(1, AMBIENT_STEP / (bench.ambient().mainsHz() * samplePeriod));
    double firstAmbient = bench.ambient().at(startSeconds);
    chain = bench.chain(clock, idleLevel, firstAmbient, random);
    // The coupling capacitor has followed the flicker if it is quicker than the mains.
    double surroundings =
        amplifier.couplingHz() > bench.ambient().mainsHz() ? firstAmbient : bench.ambient().level();
    baseline = coupling == 0 ? 0 : chain.idleOutput(surroundings);
    timeNextSample();
  }

  private void timeNextSample() {
    endChips = startChips + taken * chipsPerSample;
    wholeChips = Math.floor(endChips);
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
      ambient = bench.ambient().at(startSeconds + taken * samplePeriod);
    }
    double chipFraction = endChips - wholeChips;
    taken++;
    timeNextSample();
    double current = chain.sample(chipFraction, ambient) - baseline;
    baseline += coupling * current;
    return bench.amplifier().offset() + bench.amplifier().gain() * current * (1 - coupling / 2);
  }
}
