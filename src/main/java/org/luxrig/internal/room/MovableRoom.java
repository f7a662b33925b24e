package org.luxrig.internal.room;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.channel.RoomGeometry;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;

/**
 * The geometry in which a virtual rig's receiver is placed and moved.
 *
 * @param isDefault whether the rig file describes no geometry. Its receiver then enters a default
 *     room when it is first moved
 */
public record MovableRoom(RoomGeometry geometry, boolean isDefault) {
  /**
   * The default room's lamp is this much brighter than the rig's, so that most of the floor is
   * usable.
   */
  public static final double DEFAULT_ROOM_GAIN_DB = 13;

  private static final double WALL_METRES = 0.05;
  private static final RoomGeometry DEFAULT =
      new RoomGeometry(
          new double[] {5, 5, 3},
          new double[] {2.5, 2.5, 3},
          new double[] {2.5, 2.5, 0.85},
          0.8,
          60,
          85);

  /** The room that a rig file's {@code [room]} describes, or else the default one. */
  public static MovableRoom of(Settings settings) {
    return settings.has("room.size")
        ? new MovableRoom(read(settings), false)
        : new MovableRoom(
            Placement.isGiven(settings)
                ? withOptics(DEFAULT.size(), DEFAULT.led(), DEFAULT.receiver(), settings)
                : DEFAULT,
            true);
  }

  /** Reads the keys {@code x} and {@code y}, and keeps that position off the walls. */
  public List<Double> readPosition(Settings keys) {
    return List.of(read(keys, "x", geometry.size()[0]), read(keys, "y", geometry.size()[1]));
  }

  private static double read(Settings keys, String key, double side) {
    return Math.max(
        WALL_METRES, Math.min(side - WALL_METRES, keys.number(key, Double.NaN, 0, side)));
  }

  /** The floor plan for the bench's page. The position is empty until the receiver is moved. */
  public Json toJson(List<Double> position) {
    double[] start = isDefault ? null : Arrays.copyOf(geometry.receiver(), 2);
    return new Json()
        .put("size", geometry.size())
        .put("led", geometry.led())
        .put("receiver", position.isEmpty() ? start : position)
        .put("moved", !position.isEmpty());
  }

  /** The geometry with the receiver at another x and y, and at the same height. */
  public RoomGeometry withReceiverAt(double[] position) {
    if (!isInside(position, geometry.size())) {
      throw new InputException(
          "a receiver at %s is outside the room, whose size is %s; move it inside"
              .formatted(Arrays.toString(position), Arrays.toString(geometry.size())));
    }
    return new RoomGeometry(
        geometry.size(),
        geometry.led(),
        new double[] {position[0], position[1], geometry.receiver()[2]},
        geometry.reflectivity(),
        geometry.halfPowerDegrees(),
        geometry.fieldOfViewDegrees());
  }

  private static RoomGeometry read(Settings settings) {
    double[] size = place(settings, "room.size", new double[] {100, 100, 100});
    double[] led = place(settings, "room.led", size);
    // Where other keys place the receiver, light is counted from one metre beneath the LED.
    double[] receiver =
        Placement.isGiven(settings) && !settings.has("room.receiver")
            ? new double[] {led[0], led[1], led[2] - 1}
            : place(settings, "room.receiver", size);
    if (Arrays.stream(size).anyMatch(side -> side == 0)) {
      throw settings.error("room.size", "has a side of 0 m; give length, width and height");
    }
    if (receiver[2] >= led[2]) {
      throw settings.error("room.receiver", "must be lower than the LED, which points down");
    }
    return withOptics(size, led, receiver, settings);
  }

  private static RoomGeometry withOptics(
      double[] size, double[] led, double[] receiver, Settings settings) {
    return new RoomGeometry(
        size,
        led,
        receiver,
        settings.number("room.reflectivity", DEFAULT.reflectivity(), 0, 1),
        settings.number("room.half-power-angle", DEFAULT.halfPowerDegrees(), 1, 89),
        settings.number("room.field-of-view", DEFAULT.fieldOfViewDegrees(), 1, 90));
  }

  private static double[] place(Settings settings, String key, double[] limits) {
    double[] place = settings.numbers(key);
    if (place.length != 3 || !isInside(place, limits)) {
      throw settings.error(
          key, "must be [x, y, height] in metres, from 0 to " + Arrays.toString(limits));
    }
    return place;
  }

  static boolean isInside(double[] place, double[] limits) {
    return IntStream.range(0, place.length).allMatch(i -> place[i] >= 0 && place[i] <= limits[i]);
  }
}
