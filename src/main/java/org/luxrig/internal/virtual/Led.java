package org.luxrig.internal.virtual;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Settings;

/**
 * The {@code [led]} table of a virtual rig. The LED is either a static curve from drive to light
 * followed by one pole, or a carrier rate equation.
 *
 * @param bandwidthHz the half-power frequency, which may be infinite
 */
record Led(UnivariateFunction curve, double bandwidthHz, @Nullable RateEquation rateEquation) {
  private static final String CURVE = "led.curve";
  private static final String BANDWIDTH = "led.bandwidth";
  private static final String DEFECT_LOSS = "led.defect-loss";
  private static final String AUGER_LOSS = "led.auger-loss";

  /**
   * The largest bandwidth allowed for a rate equation, as a multiple of the symbol rate. Its cost
   * grows with its bandwidth.
   */
  private static final int FASTEST = 20;

  /** Reads the table. {@code usual} is the curve to use if the table gives none. */
  static Led read(Settings settings, double symbolRateHz, LedCurve usual) {
    double bandwidthHz =
        settings.quantity(BANDWIDTH, "Hz", Double.POSITIVE_INFINITY, symbolRateHz / 200, 1e12);
    if (settings.choice("led.model", List.of("pole", "rate-equation")).equals("rate-equation")) {
      checkForRateEquation(settings, bandwidthHz, symbolRateHz);
      return new Led(drive -> drive, bandwidthHz, rateEquation(settings));
    }
    for (String key : List.of(DEFECT_LOSS, AUGER_LOSS)) {
      if (settings.has(key)) {
        throw settings.error(
            key, "belongs to a rate equation; add led.model = \"rate-equation\", or remove it");
      }
    }
    if (!settings.has(CURVE)) {
      return new Led(usual::at, bandwidthHz, null);
    }
    List<double[]> points = settings.rows(CURVE, 2);
    double[] drives = points.stream().mapToDouble(point -> point[0]).toArray();
    double[] lights = points.stream().mapToDouble(point -> point[1]).toArray();
    if (drives.length < 2
        || drives[0] != 0
        || drives[drives.length - 1] != 1
        || IntStream.range(1, drives.length).anyMatch(i -> drives[i] <= drives[i - 1])
        || Arrays.stream(lights).anyMatch(light -> light < 0 || light > 1)) {
      throw settings.error(
          CURVE,
          "must be [drive, light] pairs from 0 to 1, with the drive rising from 0 to 1: [[0, 0],"
              + " [0.5, 0.7], [1, 1]]");
    }
    return new Led(new LinearInterpolator().interpolate(drives, lights), bandwidthHz, null);
  }

  private static void checkForRateEquation(
      Settings settings, double bandwidthHz, double symbolRateHz) {
    if (settings.has(CURVE)) {
      throw settings.error(
          CURVE,
          "cannot stand beside a rate equation, which has its own curve; remove one of them");
    }
    if (!settings.has(BANDWIDTH)) {
      throw settings.error(
          "led.model",
          "is a rate equation, which needs a speed; add led.bandwidth, such as \"2 MHz\"");
    }
    if (bandwidthHz > FASTEST * symbolRateHz) {
      throw settings.error(
          BANDWIDTH,
          "is above %d times the symbol rate, too fast for a rate equation's time steps; lower it, or describe so fast an LED by led.curve"
              .formatted(FASTEST));
    }
  }

  private static RateEquation rateEquation(Settings settings) {
    double defectLoss = settings.number(DEFECT_LOSS, 0.1, 0, 1);
    double augerLoss = settings.number(AUGER_LOSS, 0.2, 0, 1);
    if (defectLoss + augerLoss >= 1) {
      throw settings.error(
          settings.has(AUGER_LOSS) ? AUGER_LOSS : DEFECT_LOSS,
          "leaves no current to give light; defect-loss and auger-loss must sum to less than 1");
    }
    return new RateEquation(defectLoss, augerLoss);
  }

  /** The light for a steady output of the curve. */
  double steadyLight(double drive) {
    return rateEquation == null ? drive : rateEquation.steadyLight(drive);
  }

  /** Takes the curve's output during each time step, and returns the mean light over it. */
  DoubleUnaryOperator inSteps(double stepSeconds, double settledDrive) {
    return rateEquation == null
        ? new Pole(bandwidthHz, stepSeconds, settledDrive)::step
        : rateEquation.inSteps(bandwidthHz, stepSeconds, settledDrive);
  }
}
