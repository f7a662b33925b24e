package org.luxrig.lab;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The room in which a virtual rig's receiver can be moved. A rig that has no geometry of its own is
 * lent one, which its receiver enters when it is first moved.
 *
 * @param start where the rig's file has the receiver, or nothing if that is in no geometry
 */
record Floor(RigFile file, double[] size, double[] led, double[] start) {
  private static final String RECEIVER = "room.receiver";
  private static final double DESK_METRES = 0.85;

  /** The lent room's lamp is this much brighter, so that most of its floor can be used. */
  private static final double BRIGHTER_DB = 13;

  private static final double WALL_METRES = 0.05;

  static Optional<Floor> of(RigFile file) {
    Settings settings = file.settings();
    if (!file.isVirtual()) {
      return Optional.empty();
    }
    if (settings.has("room.size")) {
      return Optional.of(
          new Floor(
              file,
              settings.numbers("room.size"),
              settings.numbers("room.led"),
              settings.numbers(RECEIVER)));
    }
    double snrDb = Math.min(200, settings.number("noise.snr-db", 20, -60, 200) + BRIGHTER_DB);
    RigFile lent =
        file.without("room.")
            .with(
                Map.of(
                    "room.size",
                    List.of(5, 5, 3),
                    "room.led",
                    List.of(2.5, 2.5, 3),
                    "noise.snr-db",
                    snrDb));
    return Optional.of(
        new Floor(
            lent,
            lent.settings().numbers("room.size"),
            lent.settings().numbers("room.led"),
            new double[0]));
  }

  /** Reads a place, and keeps it off the walls. */
  List<Double> place(Settings controls) {
    return IntStream.range(0, 2)
        .mapToObj(
            i ->
                Math.max(
                    WALL_METRES,
                    Math.min(
                        size[i] - WALL_METRES,
                        controls.number(i == 0 ? "x" : "y", Double.NaN, 0, size[i]))))
        .toList();
  }

  RigFile at(List<Double> place) {
    return file.without("later.")
        .with(
            Map.of(
                RECEIVER,
                List.of(place.get(0), place.get(1), start.length == 0 ? DESK_METRES : start[2])));
  }

  /** With no place, the receiver is where the rig's file has it. */
  Json toJson(List<Double> place) {
    return new Json()
        .put("size", size)
        .put("led", led)
        .put(
            "receiver",
            !place.isEmpty() ? place : start.length == 0 ? null : List.of(start[0], start[1]))
        .put("moved", !place.isEmpty());
  }
}
