package org.luxrig.rig.virtual;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Settings;

/**
 * The {@code [led]} of a virtual rig: a curve from drive to light, and then one pole.
 *
 * @param bandwidthHz the half-power frequency, which may be infinite
 */
record Led(UnivariateFunction curve, double bandwidthHz) {
  private static final String CURVE = "led.curve";

  /** Reads the table, where {@code usual} is the curve without one of its own. */
  static Led read(Settings settings, double symbolRateHz, LedCurve usual) {
    double bandwidthHz =
        settings.quantity(
            "led.bandwidth", "Hz", Double.POSITIVE_INFINITY, symbolRateHz / 200, 1e12);
    if (!settings.has(CURVE)) {
      return new Led(usual::at, bandwidthHz);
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
    return new Led(new LinearInterpolator().interpolate(drives, lights), bandwidthHz);
  }
}
