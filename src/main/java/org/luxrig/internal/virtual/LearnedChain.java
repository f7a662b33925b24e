package org.luxrig.internal.virtual;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseSource;
import org.luxrig.signal.Signals;

/**
 * A signal chain that runs a calibration's learned model, including its noise. The model gives a
 * few samples for each chip, and each is held for its fraction of the chip.
 */
final class LearnedChain implements SignalChain {
  /**
   * The model runs on blocks of this many chips. Its output is delayed by a block plus the model's
   * look-ahead.
   */
  private static final int BLOCK = 32;

  private final LearnedLink link;
  private final NoiseSource noise;
  private final Propagation propagation;
  private final double toLight;
  private final double idleLight;
  private final double sampleWidth;
  private final int perChip;
  private final int reach;

  /**
   * The chips of the block being filled, preceded by the earlier chips that its samples depend on.
   */
  private final float[] drive;

  private int filled;
  private int played;

  /** The model's samples during a chip with the LED off, which a shadow leaves as they are. */
  private final float[] dark;

  /** The last two chips of the block before, and then the block that is being read. */
  private final float[] samples;

  /**
   * Settles at the idle level.
   *
   * @param toLight brings the model's samples to units of light
   */
  LearnedChain(
      LearnedLink link,
      double toLight,
      Propagation propagation,
      SampleClock clock,
      double idleLevel,
      UniformRandomProvider random) {
    this.link = link;
    this.toLight = toLight;
    this.propagation = propagation;
    noise = new NoiseSource(link.noise(), random);
    perChip = link.samplesPerChip();
    reach = link.signal().reach();
    sampleWidth = clock.periodChips() * perChip;
    drive = new float[BLOCK + 2 * reach];
    Arrays.fill(drive, (float) idleLevel);
    dark = link.expect(new float[] {0});
    float[] idle = link.expect(new float[] {(float) idleLevel});
    dim(idle, 0);
    idleLight = toLight * Signals.mean(idle);
    samples = new float[perChip * (BLOCK + 2)];
    runBlock();
    runBlock();
  }

  /** How many chips later than the model's own the samples come, at most. */
  static int latencyChips(LearnedLink link) {
    return BLOCK + link.signal().reach();
  }

  private void runBlock() {
    float[] clean =
        Arrays.copyOfRange(link.expect(drive), perChip * reach, perChip * (reach + BLOCK));
    dim(clean, played - BLOCK - reach);
    System.arraycopy(samples, perChip * BLOCK, samples, 0, 2 * perChip);
    System.arraycopy(
        Signals.plus(clean, 1, noise.next(clean)), 0, samples, 2 * perChip, clean.length);
    System.arraycopy(drive, BLOCK, drive, 0, 2 * reach);
    filled = 0;
  }

  /** Applies the fade and the blockage. The model has no photodiode, so they act on its output. */
  private void dim(float[] clean, int firstChip) {
    if (propagation.isSteady()) {
      return;
    }
    for (int n = 0; n < clean.length; n++) {
      double transmission = propagation.transmission(firstChip + (n + 0.5) / perChip);
      clean[n] -= (float) ((1 - transmission) * (clean[n] - dark[n % perChip]));
    }
  }

  @Override
  public double idleOutput(double ambient) {
    return idleLight + ambient;
  }

  @Override
  public void play(double level) {
    drive[2 * reach + filled++] = (float) level;
    played++;
    if (filled == BLOCK) {
      runBlock();
    }
  }

  @Override
  public double sample(double chipFraction, double ambient) {
    double to = perChip * (2 + filled + chipFraction);
    double from = Math.max(0, to - sampleWidth);
    double sum = 0;
    for (int n = (int) from; n < to; n++) {
      sum += samples[n] * (Math.min(to, n + 1) - Math.max(from, n));
    }
    return toLight * sum / (to - from) + ambient;
  }
}
