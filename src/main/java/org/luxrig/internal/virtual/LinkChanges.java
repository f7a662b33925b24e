package org.luxrig.internal.virtual;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/** Everything in a virtual rig that follows the rig's clock. */
record LinkChanges(
    Motion motion,
    @Nullable Fade fade,
    @Nullable Blockage blockage,
    @Nullable DroppedSamples droppedSamples) {
  /** The latest time and the longest period that a rig file may give. */
  static final double LONGEST_SECONDS = 1e6;

  private static final List<String> TABLES =
      List.of(Motion.TABLE, Blockage.TABLE, DroppedSamples.TABLE);

  static LinkChanges read(RigFile file, Room room, double symbolRateHz, int samplesPerChip) {
    Settings settings = file.settings();
    // A receiver that has been moved by hand stays where it was put.
    boolean moves = Motion.KEYS.isGiven(settings) && file.receiverPosition().isEmpty();
    return new LinkChanges(
        moves ? Motion.read(file, room, symbolRateHz) : Motion.none(room),
        moves ? Fade.read(settings, symbolRateHz) : null,
        Blockage.read(settings, symbolRateHz),
        DroppedSamples.read(settings, symbolRateHz, samplesPerChip));
  }

  /** Refuses these tables, since instruments play in loops and so give the rig no clock. */
  static void refuseForInstruments(Settings settings) {
    for (String key : settings.keys()) {
      if (TABLES.stream().anyMatch(key::startsWith)) {
        throw settings.error(
            key,
            "changes the link with time, which virtual instruments cannot simulate; remove [%s], or serve the rig with luxrig board"
                .formatted(key.substring(0, key.indexOf('.'))));
      }
    }
  }

  boolean changeTheLight() {
    return motion.responses().echoes().size() > 1 || fade != null || blockage != null;
  }

  /** The part of the LED's light that the fade and the blockage let through. */
  double transmission(double seconds) {
    return (fade == null ? 1 : fade.transmission(seconds))
        * (blockage == null ? 1 : blockage.transmission(seconds));
  }
}
