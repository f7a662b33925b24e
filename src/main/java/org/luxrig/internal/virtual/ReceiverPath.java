package org.luxrig.internal.virtual;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.RoomGeometry;
import org.luxrig.format.Settings;
import org.luxrig.internal.room.MovableRoom;

/** The straight legs along which a receiver goes to and fro, cut into the places to trace. */
final class ReceiverPath {
  private static final int MOST_POINTS = 128;

  /** At this spacing, interpolation errs by about 0.1% under a wide beam from a ceiling. */
  private static final double SPACING_METRES = 0.1;

  /** A longer path gets a wider spacing, since tracing is slow. Each corner may add a place. */
  private static final int MOST_SPACINGS = 64;

  private static final double FASTEST_METRES_PER_SECOND = 1e9;

  /** Echoes must have some gain. This one is far below the step of any ADC. */
  private static final Echoes DARK = Echoes.spaced(new double[] {1e-20}, 1);

  private final List<double[]> places = new ArrayList<>();

  /** How far along the path each place is. */
  private final double[] metres;

  private final double metresPerSecond;

  static ReceiverPath read(Settings settings) {
    List<double[]> points = settings.rows(Motion.PATH, 2);
    if (points.size() > MOST_POINTS) {
      throw settings.error(
          Motion.PATH, "has more than " + MOST_POINTS + " points; keep only its corners");
    }
    MovableRoom room = MovableRoom.of(settings);
    for (double[] point : points) {
      settings.at(Motion.PATH, () -> room.withReceiverAt(point));
    }
    if (length(points) == 0) {
      throw settings.error(
          Motion.PATH, "goes nowhere; give two or more different points, such as [[1, 1], [4, 1]]");
    }
    return new ReceiverPath(
        points, settings.quantity(Motion.SPEED, "m/s", Double.NaN, 0, FASTEST_METRES_PER_SECOND));
  }

  private ReceiverPath(List<double[]> points, double metresPerSecond) {
    this.metresPerSecond = metresPerSecond;
    double spacing = Math.max(SPACING_METRES, length(points) / MOST_SPACINGS);
    places.add(points.get(0));
    for (int leg = 1; leg < points.size(); leg++) {
      double[] from = points.get(leg - 1);
      double[] to = points.get(leg);
      int steps = (int) Math.ceil(distance(from, to) / spacing);
      for (int left = steps - 1; left >= 0; left--) {
        // Counted back from the corner, so that rounding cannot put one that is on a wall outside.
        double part = (double) left / steps;
        places.add(
            new double[] {to[0] + part * (from[0] - to[0]), to[1] + part * (from[1] - to[1])});
      }
    }
    metres = new double[places.size()];
    for (int i = 1; i < metres.length; i++) {
      metres[i] = metres[i - 1] + distance(places.get(i - 1), places.get(i));
    }
  }

  private static double length(List<double[]> points) {
    double sum = 0;
    for (int i = 1; i < points.size(); i++) {
      sum += distance(points.get(i - 1), points.get(i));
    }
    return sum;
  }

  private static double distance(double[] from, double[] to) {
    return Math.hypot(to[0] - from[0], to[1] - from[1]);
  }

  /** Traces every place. The noise is stated for the first that has light, as if it stood there. */
  Motion trace(Settings settings, double symbolRateHz) {
    MovableRoom movable = MovableRoom.of(settings);
    List<Optional<Room>> rooms =
        places.stream()
            .map(place -> traced(movable.withReceiverAt(place), settings, symbolRateHz))
            .toList();
    Room first =
        rooms.stream()
            .flatMap(Optional::stream)
            .findFirst()
            .orElseGet(() -> new Room(Echoes.spaced(new double[] {1}, symbolRateHz), 1, null));
    List<Echoes> echoes = rooms.stream().map(room -> room.map(Room::echoes).orElse(DARK)).toList();
    return new Motion(first, new Responses(echoes), this::placeAt, true);
  }

  private static Optional<Room> traced(
      RoomGeometry geometry, Settings settings, double symbolRateHz) {
    return geometry
        .trace()
        .map(echoes -> Room.checked(echoes, settings, Motion.PATH, symbolRateHz))
        .map(echoes -> Room.scaled(echoes, echoes.totalGain(), null));
  }

  private double placeAt(double seconds) {
    double length = metres[metres.length - 1];
    double trips = seconds * metresPerSecond / (2 * length);
    double along = 2 * length * Math.abs(trips - Math.rint(trips));
    int found = Arrays.binarySearch(metres, along);
    if (found >= 0) {
      return found;
    }
    int before = -found - 2;
    return before + (along - metres[before]) / (metres[before + 1] - metres[before]);
  }
}
