package org.luxrig.internal.model;

import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.channel.SampleModel;
import org.luxrig.signal.Signals;

/** The learned model of a link: its noiseless signal, and its noise. */
public record LearnedLink(SignalModel signal, NoiseModel noise) implements SampleModel {
  /** What a channel's calibration has learned beyond the channel itself, if anything. */
  public static Optional<LearnedLink> in(Channel channel) {
    return channel.learned() instanceof LearnedLink link ? Optional.of(link) : Optional.empty();
  }

  /** What was learned of a channel, or else its curve, taps and white noise in this form. */
  public static LearnedLink of(Channel channel) {
    return in(channel).orElseGet(() -> plain(channel));
  }

  private static LearnedLink plain(Channel channel) {
    double brightest = Math.max(1e-9, channel.response().sum());
    double[] levels = channel.shotVariance() > 0 ? new double[] {0, brightest} : new double[] {0};
    double[] variances = new double[levels.length];
    for (int i = 0; i < levels.length; i++) {
      variances[i] = channel.variance(levels[i]);
    }
    return new LearnedLink(
        SignalModel.of(channel.curve(), channel.response()),
        new NoiseModel(new double[] {1}, levels, variances));
  }

  @Override
  public int samplesPerChip() {
    return signal.samplesPerChip();
  }

  /** Over how many chips the noise is remembered. */
  public int noiseMemoryChips() {
    return (noise.order() + samplesPerChip() - 1) / samplesPerChip();
  }

  @Override
  public float[] expect(float[] drive) {
    return signal.expect(drive);
  }

  @Override
  public float[] transmit(float[] drive, UniformRandomProvider random) {
    float[] clean = expect(drive);
    return Signals.plus(clean, 1, new NoiseSource(noise, random).next(clean));
  }

  /**
   * Takes a gradient at received samples back to the drive levels, with the noise's random draws
   * held fixed. Near the ends of the stream it is wrong.
   *
   * @param clean the samples without their noise
   */
  public float[] pullBack(float[] drive, float[] clean, float[] received, float[] atSamples) {
    float[] atClean =
        noise.followsTheSignal()
            ? Signals.plus(
                atSamples, 1, noise.pullBack(clean, Signals.plus(received, -1, clean), atSamples))
            : atSamples;
    return signal.pullBack(drive, atClean);
  }

  @Override
  public LearnedLink noisier(double factor) {
    return new LearnedLink(signal, noise.times(factor));
  }

  @Override
  public LearnedLink delayed(int chips) {
    return new LearnedLink(signal.delayed(chips), noise);
  }
}
