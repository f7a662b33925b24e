package org.luxrig.channel;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An empty box of a room, with a Lambertian LED that points down and a photodiode that points up.
 * Light takes the line of sight, or one diffuse reflection from a wall. Places are x, y and height,
 * in metres from a corner of the floor.
 *
 * @param halfPowerDegrees the angle from the LED's axis at which its intensity has halved
 * @param fieldOfViewDegrees the angle from the photodiode's axis beyond which it sees nothing
 */
public record RoomGeometry(
    double[] size,
    double[] led,
    double[] receiver,
    double reflectivity,
    double halfPowerDegrees,
    double fieldOfViewDegrees) {
  private static final double LIGHT_METRES_PER_SECOND = 299_792_458;
  private static final double BIN_SECONDS = 0.25e-9;
  private static final int PATCHES_PER_SIDE = 120;

  /**
   * Traces the room. A gain of 1 is the line of sight from straight beneath the LED, at the
   * receiver's height. Empty if no light arrives.
   */
  public Optional<Echoes> trace() {
    return trace(List.of(led), receiver, 0);
  }

  /**
   * The same for any lamps that all send one signal, and a photodiode at any place. A gain of 1 is
   * what it is in {@link #trace()}.
   *
   * @param tiltDegrees how far the photodiode leans from straight up, towards rising x
   */
  public Optional<Echoes> trace(List<double[]> lamps, double[] place, double tiltDegrees) {
    double order = -Math.log(2) / Math.log(Math.cos(Math.toRadians(halfPowerDegrees)));
    double[] axis = {
      Math.sin(Math.toRadians(tiltDegrees)), 0, Math.cos(Math.toRadians(tiltDegrees))
    };
    double edge = Math.cos(Math.toRadians(fieldOfViewDegrees));
    double[] bins = new double[2 + (int) bin(2 * distance(new double[3], size))];
    for (double[] lamp : lamps) {
      bins[(int) bin(distance(lamp, place))] +=
          irradiance(lamp, place, order) * acceptance(place, axis, edge, lamp);
    }
    for (int wall = 0; wall < 4 && reflectivity > 0; wall++) {
      int across = wall % 2;
      double area = size[1 - across] * size[2] / (PATCHES_PER_SIDE * PATCHES_PER_SIDE);
      double[] patch = new double[3];
      patch[across] = wall < 2 ? 0 : size[across];
      for (int i = 0; i < PATCHES_PER_SIDE * PATCHES_PER_SIDE; i++) {
        int row = i / PATCHES_PER_SIDE;
        patch[1 - across] = size[1 - across] * (i % PATCHES_PER_SIDE + 0.5) / PATCHES_PER_SIDE;
        patch[2] = size[2] * (row + 0.5) / PATCHES_PER_SIDE;
        double out = distance(place, patch);
        double spread = Math.abs(place[across] - patch[across]) / out / (Math.PI * out * out);
        double taken = reflectivity * spread * acceptance(place, axis, edge, patch);
        for (int l = 0; l < lamps.size() && taken > 0; l++) {
          double[] lamp = lamps.get(l);
          double in = distance(lamp, patch);
          bins[(int) bin(in + out)] +=
              irradiance(lamp, patch, order)
                  * area
                  * Math.abs(lamp[across] - patch[across])
                  / in
                  * taken;
        }
      }
    }
    int[] lit = IntStream.range(0, bins.length).filter(bin -> bins[bin] > 0).toArray();
    double beneath = irradiance(led, new double[] {led[0], led[1], receiver[2]}, order);
    return lit.length == 0
        ? Optional.empty()
        : Optional.of(
            new Echoes(
                IntStream.of(lit).mapToDouble(bin -> (bin - lit[0]) * BIN_SECONDS).toArray(),
                IntStream.of(lit).mapToDouble(bin -> bins[bin] / beneath).toArray()));
  }

  private static long bin(double metres) {
    return Math.round(metres / LIGHT_METRES_PER_SECOND / BIN_SECONDS);
  }

  private static double distance(double[] a, double[] b) {
    double x = a[0] - b[0];
    double y = a[1] - b[1];
    double z = a[2] - b[2];
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** On a surface that faces a lamp of unit power and some Lambertian order. */
  private static double irradiance(double[] lamp, double[] place, double order) {
    double distance = distance(lamp, place);
    double cosine = (lamp[2] - place[2]) / distance;
    return cosine > 0
        ? (order + 1) * Math.pow(cosine, order) / (2 * Math.PI * distance * distance)
        : 0;
  }

  /** The cosine of the angle from a photodiode's axis to a source, or 0 if that is out of view. */
  private static double acceptance(double[] place, double[] axis, double edge, double[] source) {
    double cosine =
        ((source[0] - place[0]) * axis[0] + (source[2] - place[2]) * axis[2])
            / distance(source, place);
    return cosine >= edge ? cosine : 0;
  }
}
