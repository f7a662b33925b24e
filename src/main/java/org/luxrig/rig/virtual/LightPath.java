package org.luxrig.rig.virtual;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;
import org.luxrig.signal.RandomStreams;

/**
 * One burst's way from the LED to the ADC. Its noise depends on the seed and the burst's id alone.
 */
final class LightPath implements FrontEnd.Run {
  /** Ambient light is worked out anew when the mains have turned by this part of a cycle. */
  private static final double AMBIENT_STEP = 1e-4;

  private final Bench bench;
  private final Pulse pulse;
  private final NormalizedGaussianSampler gaussian;
  private final double samplePeriod;
  private final double chipsPerSample;
  private final double startChips;
  private final double startSeconds;
  private final double coupling;
  private final int ambientEvery;

  /** The last chips of light, twice over so that they can be read in one run. */
  private final float[] history;

  private int oldest;
  private int taken;
  private int ambientLeft;
  private double ambient;
  private double baseline;

  LightPath(Bench bench, Start start, double sampleRateHz, double idleLevel) {
    this.bench = bench;
    Amplifier amplifier = bench.amplifier();
    double symbolRateHz = sampleRateHz / start.hold();
    samplePeriod = 1 / (sampleRateHz * (1 + amplifier.clockOffsetPpm() * 1e-6));
    chipsPerSample = samplePeriod * symbolRateHz;
    pulse =
        new Pulse(bench.room().echoes(), bench.led().bandwidthHz(), symbolRateHz, chipsPerSample);
    UniformRandomProvider random = RandomStreams.of(bench.seed(), "burst", start.id());
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    startSeconds = random.nextDouble();
    // Two clocks that differ have no fixed phase between them.
    double phase = amplifier.clockOffsetPpm() == 0 ? 0 : random.nextDouble();
    startChips = (1 - phase) * chipsPerSample - amplifier.delaySeconds() * symbolRateHz;
    coupling = -Math.expm1(-2 * Math.PI * amplifier.couplingHz() * samplePeriod);
    ambientEvery = (int) Math.max(1, AMBIENT_STEP / (bench.ambient().mainsHz() * samplePeriod));
    history = new float[2 * pulse.chips()];
    double idleLight = bench.led().curve().value(idleLevel);
    Arrays.fill(history, (float) idleLight);
    // The coupling capacitor has followed the flicker if it is quicker than the mains.
    double surroundings =
        amplifier.couplingHz() > bench.ambient().mainsHz()
            ? bench.ambient().at(startSeconds)
            : bench.ambient().level();
    baseline = coupling == 0 ? 0 : idleLight * bench.room().echoes().totalGain() + surroundings;
  }

  /** When the next sample ends, in chips since the burst's light first arrived. */
  private double time() {
    return startChips + taken * chipsPerSample;
  }

  @Override
  public int levelsNeeded() {
    return (int) Math.floor(time()) + 1;
  }

  @Override
  public void play(double level) {
    float light = (float) bench.led().curve().value(level);
    history[oldest] = light;
    history[oldest + pulse.chips()] = light;
    oldest = oldest + 1 == pulse.chips() ? 0 : oldest + 1;
  }

  @Override
  public double sample() {
    double time = time();
    float[] weights = pulse.weights(time - Math.floor(time));
    float fromLed = 0;
    for (int i = 0; i < weights.length; i++) {
      fromLed += weights[i] * history[oldest + i];
    }
    if (ambientLeft-- == 0) {
      ambientLeft = ambientEvery - 1;
      ambient = bench.ambient().at(startSeconds + taken * samplePeriod);
    }
    taken++;
    double light = fromLed + ambient;
    double variance =
        (bench.thermalDensity() + bench.shotDensity() * Math.max(0, light)) / samplePeriod;
    double current = light + Math.sqrt(variance) * gaussian.sample() - baseline;
    baseline += coupling * current;
    return bench.amplifier().offset() + bench.amplifier().gain() * current * (1 - coupling / 2);
  }
}
