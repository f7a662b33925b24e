package org.luxrig.channel;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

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
    Vector3D source = new Vector3D(led);
    Vector3D sink = new Vector3D(receiver);
    TreeMap<Long, Double> bins = new TreeMap<>();
    add(bins, source.distance(sink), fromLed(sink) * intoReceiver(source));
    for (int wall = 0; wall < 4; wall++) {
      int across = wall % 2;
      double area = size[1 - across] * size[2] / (PATCHES_PER_SIDE * PATCHES_PER_SIDE);
      double[] place = new double[3];
      place[across] = wall < 2 ? 0 : size[across];
      for (int i = 0; i < PATCHES_PER_SIDE * PATCHES_PER_SIDE; i++) {
        int row = i / PATCHES_PER_SIDE;
        place[1 - across] = size[1 - across] * (i % PATCHES_PER_SIDE + 0.5) / PATCHES_PER_SIDE;
        place[2] = size[2] * (row + 0.5) / PATCHES_PER_SIDE;
        Vector3D patch = new Vector3D(place);
        double in = source.distance(patch);
        double out = sink.distance(patch);
        double lit = fromLed(patch) * area * Math.abs(led[across] - place[across]) / in;
        double spread = Math.abs(receiver[across] - place[across]) / out / (Math.PI * out * out);
        add(bins, in + out, lit * reflectivity * spread * intoReceiver(patch));
      }
    }
    if (bins.isEmpty()) {
      return Optional.empty();
    }
    double beneath = fromLed(new Vector3D(led[0], led[1], receiver[2]));
    return Optional.of(
        new Echoes(
            bins.keySet().stream()
                .mapToDouble(bin -> (bin - bins.firstKey()) * BIN_SECONDS)
                .toArray(),
            bins.values().stream().mapToDouble(gain -> gain / beneath).toArray()));
  }

  private static void add(Map<Long, Double> bins, double metres, double gain) {
    if (gain > 0) {
      bins.merge(Math.round(metres / LIGHT_METRES_PER_SECOND / BIN_SECONDS), gain, Double::sum);
    }
  }

  /** Irradiance on a surface that faces the LED, for unit power. */
  private double fromLed(Vector3D place) {
    double distance = place.distance(new Vector3D(led));
    double cosine = (led[2] - place.getZ()) / distance;
    double order = -Math.log(2) / Math.log(Math.cos(Math.toRadians(halfPowerDegrees)));
    return cosine > 0
        ? (order + 1) * Math.pow(cosine, order) / (2 * Math.PI * distance * distance)
        : 0;
  }

  private double intoReceiver(Vector3D place) {
    double cosine = (place.getZ() - receiver[2]) / place.distance(new Vector3D(receiver));
    return cosine >= Math.cos(Math.toRadians(fieldOfViewDegrees)) ? cosine : 0;
  }
}
