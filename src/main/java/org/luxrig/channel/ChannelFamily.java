package org.luxrig.channel;

import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Fir;

/**
 * A channel whose noise level is still open: {@link #at} gives it for any Eb/N0.
 *
 * @param response taps of unit energy
 * @param zeta the thesis' ζ, which holds for chips scaled to a mean square of 1
 * @param measured the channel as calibrated, whose ratio of shot to dark noise then replaces ζ
 */
public record ChannelFamily(Fir response, double zeta, @Nullable Channel measured, LedCurve curve) {
  /** A family with the curve of {@code measured}, or else a linear one. */
  public ChannelFamily(Fir response, double zeta, @Nullable Channel measured) {
    this(response, zeta, measured, measured == null ? LedCurve.STRAIGHT : measured.curve());
  }

  /** The family behind another curve, without any learned model. */
  public ChannelFamily withCurve(LedCurve other) {
    return new ChannelFamily(
        response, zeta, measured == null ? null : measured.withLearned(null), other);
  }

  public static ChannelFamily of(Fir response, double zeta) {
    return new ChannelFamily(response.withUnitEnergy(), zeta, null);
  }

  public static ChannelFamily around(Channel measured) {
    return new ChannelFamily(measured.response(), 0, measured);
  }

  /** Shot variance for each unit of light, over dark variance, for chips of this mean square. */
  public double shotRatio(double meanSquare) {
    return measured == null
        ? zeta * zeta / Math.sqrt(meanSquare)
        : measured.shotVariance() / measured.darkVariance();
  }

  /** The channel that gives chips of this mean square and energy per bit an Eb/N0. */
  public Channel at(double ebN0Db, double meanSquare, double energyPerBit) {
    double dark = energyPerBit / (2 * Math.pow(10, ebN0Db / 10));
    SampleModel learned = measured == null ? null : measured.learned();
    return new Channel(response, dark, dark * shotRatio(meanSquare), curve)
        .withLearned(
            measured == null || learned == null
                ? null
                : learned.noisier(dark / measured.darkVariance()));
  }
}
