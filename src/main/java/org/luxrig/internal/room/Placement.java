package org.luxrig.internal.room;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.RoomGeometry;
import org.luxrig.format.Settings;

/** The keys of a rig file that place the receiver in its room: x, y, distance and tilt. */
public final class Placement {
  private static final String X = "room.x";
  private static final String Y = "room.y";
  private static final String DISTANCE = "room.distance";
  private static final String TILT = "room.tilt";
  private static final String LAMPS = "room.lamps";
  private static final List<String> KEYS = List.of(X, Y, DISTANCE, TILT, LAMPS);

  /** The part of the light that is taken to arrive where none does, since a room needs a tap. */
  private static final double DARK = 1e-9;

  private static final int MOST_LAMPS = 64;

  private Placement() {}

  /** Whether a rig file has any of these keys. */
  public static boolean isGiven(Settings settings) {
    return KEYS.stream().filter(settings::has).count() > 0;
  }

  /**
   * Traces the room with the receiver in its place. A gain of 1 stays what it is in the room
   * without these keys, so that the light falls with the distance.
   *
   * @param moved the x and y that the receiver was moved to by hand, which replace the file's
   */
  public static Echoes trace(Settings settings, Optional<double[]> moved) {
    RoomGeometry room = MovableRoom.of(settings).geometry();
    double[] size = room.size();
    double[] led = room.led();
    double[] place = room.receiver().clone();
    if (settings.has(DISTANCE)) {
      place =
          new double[] {led[0], led[1], led[2] - settings.quantity(DISTANCE, "m", 0, 0.01, led[2])};
    }
    place[0] = moved.isPresent() ? moved.get()[0] : settings.quantity(X, "m", place[0], 0, size[0]);
    place[1] = moved.isPresent() ? moved.get()[1] : settings.quantity(Y, "m", place[1], 0, size[1]);
    List<double[]> lamps = new ArrayList<>(List.of(led));
    lamps.addAll(settings.has(LAMPS) ? settings.rows(LAMPS, 3) : List.of());
    for (double[] lamp : lamps) {
      if (!MovableRoom.isInside(lamp, size) || lamps.size() > MOST_LAMPS) {
        throw settings.error(
            LAMPS,
            "must be up to %d places [x, y, height] in metres, from 0 to %s"
                .formatted(MOST_LAMPS - 1, Arrays.toString(size)));
      }
    }
    return room.trace(lamps, place, settings.number(TILT, 0, -90, 90))
        .orElseGet(() -> new Echoes(new double[] {0}, new double[] {DARK}));
  }
}
