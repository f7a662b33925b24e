package org.luxrig.calibration;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.channel.SampleModel;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.signal.Fir;

/**
 * A channel fitted to captures, with its quality and origin.
 *
 * @param response the taps, in the units of what was recorded
 * @param tapRateHz taps a second, if known
 * @param fit absent from the reference rooms, which are ray-traced and so have no noise
 * @param curve the LED's, in the units of what was sent
 * @param learned a richer model if one predicts held-out samples better, on the scale of {@link
 *     #channel()}
 */
public record Calibration(
    String origin,
    Fir response,
    @Nullable Double tapRateHz,
    @Nullable Fit fit,
    LedCurve curve,
    @Nullable SampleModel learned) {
  /** A calibration with no learned model. */
  public Calibration(
      String origin, Fir response, @Nullable Double tapRateHz, @Nullable Fit fit, LedCurve curve) {
    this(origin, response, tapRateHz, fit, curve, null);
  }

  /** A linear calibration. */
  public Calibration(String origin, Fir response, @Nullable Double tapRateHz, @Nullable Fit fit) {
    this(origin, response, tapRateHz, fit, LedCurve.STRAIGHT);
  }

  /** The drives, in the units of what was sent, over which the light keeps rising. */
  public LedCurve.Range usableDrive() {
    return curve.isStraight()
        ? new LedCurve.Range(measured().txLow(), measured().txHigh())
        : curve.usable();
  }

  /** The response with unit energy, and with more light as a larger number. */
  public Fir shape() {
    return response.withUnitEnergy().times(Math.signum(response.passbandGain()));
  }

  /** The channel for drive levels from 0 to 1, with the response {@link #shape()}. */
  public Channel channel() {
    Fit measured = measured();
    double scale = response.energy() * Math.pow(measured.txHigh() - measured.txLow(), 2);
    double dark = measured.noise().dark().value() / scale;
    double bright = measured.noise().bright().value() / scale;
    Channel plain =
        bright > dark
            ? new Channel(
                shape(), dark, (bright - dark) / shape().passbandGain(), curve.normalised())
            : new Channel(shape(), (dark + bright) / 2, 0, curve.normalised());
    return plain.withLearned(learned);
  }

  /** The same taps, with lag 0 where the light first arrives. */
  public Calibration fromOnset() {
    Fir moved = response.fromOnset();
    int shift = moved.firstLag() - response.firstLag();
    return new Calibration(
        origin, moved, tapRateHz, fit, curve, learned == null ? null : learned.delayed(shift));
  }

  /** The calibration of the same recording with a constant added to it, and at another delay. */
  public Calibration shifted(double constant, double delayTaps) {
    Fit old = measured();
    Fit.Acquired acquired =
        new Fit.Acquired(
            old.acquired().clockOffsetPpm(), delayTaps, old.acquired().couplingPerTap());
    return with(old.with(old.offset() + constant, acquired, old.warnings()));
  }

  private Calibration with(Fit other) {
    return new Calibration(origin, response, tapRateHz, other, curve, learned);
  }

  /** The same calibration, with a warning if its recording is clipped. */
  public Calibration checkedForClipping(float[] recording) {
    Fit old = measured();
    // Without noise, samples pile up at the extremes anyway.
    Optional<String> warning =
        old.nmseDb() > ModelSelection.NOISELESS_DB
            ? Saturation.inRecording(recording)
            : Optional.empty();
    List<String> warnings = Stream.concat(warning.stream(), old.warnings().stream()).toList();
    return with(old.with(old.offset(), old.acquired(), warnings));
  }

  /** The fit of a calibration that has one. */
  public Fit measured() {
    if (fit == null) {
      throw new IllegalStateException("no noise was measured for " + origin);
    }
    return fit;
  }

  /** The same calibration, with the frequency response that the link has by itself. */
  public Calibration with(Fit.Gains gains) {
    return with(measured().with(gains));
  }

  /** The link's own frequency response if that is known, and otherwise that of the taps. */
  public Fit.Gains gains() {
    return fit == null || fit.gains() == null ? Fit.Gains.of(response) : fit.gains();
  }

  /**
   * Whether the bandwidth is that of the taps. Those include any hold of each value that was sent,
   * and any mean over it, so the link's own is at least as high.
   */
  public boolean bandwidthIsLowerBound() {
    return fit == null || fit.gains() == null;
  }

  /** The half-power bandwidth in cycles a tap, if the response falls that far. */
  public OptionalDouble bandwidthCyclesPerTap() {
    return bandwidthIsLowerBound() ? response.halfPowerFrequency() : gains().halfPowerFrequency();
  }

  /** The same in hertz, if the rate is known too. */
  public OptionalDouble bandwidthHz() {
    return inUnits(bandwidthCyclesPerTap(), 1);
  }

  public OptionalDouble delaySpreadSeconds() {
    return inUnits(OptionalDouble.of(response.delaySpread()), -1);
  }

  private OptionalDouble inUnits(OptionalDouble perTap, int power) {
    return tapRateHz == null || perTap.isEmpty()
        ? OptionalDouble.empty()
        : OptionalDouble.of(perTap.getAsDouble() * Math.pow(tapRateHz, power));
  }
}
