package org.luxrig.link;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * A calibration as a function from drive levels to samples, one for each level, as {@link
 * AlignedLink} gives them. A level's strongest tap falls on its own sample. Random on-off levels
 * give a mean of 0.5, and on a linear link a steady level gives itself. Before and after a
 * waveform, its end levels are held.
 */
public final class LevelModel {
  private static final int ON_OFF_CHIPS = 1 << 14;

  private final LearnedLink link;
  private final double gain;
  private final double centre;
  private final double couplingPerChip;

  public LevelModel(Calibration calibration) {
    Channel channel = calibration.channel();
    Fir taps = channel.response();
    int strongest =
        IntStream.rangeClosed(taps.firstLag(), taps.lastLag())
            .boxed()
            .max(Comparator.comparingDouble(lag -> Math.abs(taps.at(lag))))
            .orElseThrow();
    link = LearnedLink.of(channel).delayed(-strongest);
    gain = taps.passbandGain();
    byte[] bits = RandomStreams.bits(RandomStreams.of(0, "on and off", 0), ON_OFF_CHIPS);
    // Each bit comes once as it is and once inverted, so that exactly half are on.
    centre =
        Signals.mean(
            link.expect(Vectors.of(2 * bits.length, n -> bits[n % bits.length] ^ n / bits.length)));
    couplingPerChip = calibration.measured().acquired().couplingPerTap();
  }

  /** How many levels on either side a sample can depend on. */
  int reach() {
    return link.signal().reach();
  }

  double couplingPerChip() {
    return couplingPerChip;
  }

  /** The samples without noise. */
  public float[] expect(float[] levels) {
    return scaled(link.expect(levels));
  }

  /** The samples with the calibrated noise. */
  public float[] transmit(float[] levels, UniformRandomProvider random) {
    return scaled(link.transmit(levels, random));
  }

  private float[] scaled(float[] samples) {
    return Signals.scaled(
        Phases.average(samples, link.samplesPerChip()), 1 / gain, 0.5 - centre / gain);
  }

  /** Takes a gradient at the samples of {@link #expect} back to the levels. */
  public float[] gradient(float[] levels, float[] atSamples) {
    int margin = 2 * reach();
    int perChip = link.samplesPerChip();
    int length = levels.length + 2 * margin;
    float[] held =
        Vectors.of(length, n -> levels[Math.max(0, Math.min(levels.length - 1, n - margin))]);
    float[] atFine = new float[perChip * length];
    for (int n = 0; n < perChip * levels.length; n++) {
      atFine[perChip * margin + n] = (float) (atSamples[n / perChip] / gain / perChip);
    }
    float[] clean = link.expect(held);
    float[] atHeld = link.pullBack(held, clean, clean, atFine);
    float[] atLevels = Arrays.copyOfRange(atHeld, margin, margin + levels.length);
    for (int n = 0; n < margin; n++) {
      atLevels[0] += atHeld[n];
      atLevels[levels.length - 1] += atHeld[length - 1 - n];
    }
    return atLevels;
  }
}
