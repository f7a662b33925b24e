package org.luxrig.internal.virtual;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The {@code [motion]} table of a virtual rig, but for its {@link Fade}: how the impulse response
 * changes with time.
 *
 * @param room the room for which the rig file's noise is stated
 * @param place from the rig's time in seconds to a fractional index into the responses
 * @param followsPath whether the receiver is carried through a geometry
 */
record Motion(Room room, Responses responses, DoubleUnaryOperator place, boolean followsPath) {
  static final String TABLE = "motion.";
  static final String PATH = TABLE + "path";
  static final String SPEED = TABLE + "speed";
  private static final String TOWARDS = TABLE + "towards";
  private static final String PERIOD = TABLE + "period";
  static final KeyGroup KEYS = KeyGroup.of(PATH, SPEED, TOWARDS, PERIOD, Fade.DEPTH, Fade.PHASE);

  static Motion none(Room room) {
    return new Motion(room, new Responses(List.of(room.echoes())), seconds -> 0, false);
  }

  static Motion read(RigFile file, Room room, double symbolRateHz) {
    Settings settings = file.settings();
    checkCombination(settings);
    if (!settings.has(PATH) && !settings.has(TOWARDS)) {
      return none(room);
    }
    Calibration measured = room.measured();
    if (measured != null && LearnedRoom.of(measured, file, symbolRateHz, 0).isPresent()) {
      throw settings.error(
          settings.has(PATH) ? PATH : TOWARDS,
          "cannot change the echoes of the learned model in room.calibration; describe the room"
              + " in another way, or use motion.fade alone");
    }
    if (settings.has(PATH)) {
      return ReceiverPath.read(settings).trace(settings, symbolRateHz);
    }
    Room other = Room.namedOrTaps(settings, TOWARDS, symbolRateHz);
    double periodSeconds = periodSeconds(settings, symbolRateHz);
    return new Motion(
        room,
        new Responses(List.of(room.echoes(), other.echoes())),
        seconds -> RaisedCosine.at(seconds / periodSeconds),
        false);
  }

  static double periodSeconds(Settings settings, double symbolRateHz) {
    return settings.quantity(
        PERIOD, "s", Double.NaN, 1 / symbolRateHz, LinkChanges.LONGEST_SECONDS);
  }

  private static void checkCombination(Settings settings) {
    if (settings.has(PATH) && settings.has(TOWARDS)) {
      throw settings.error(
          TOWARDS, "cannot stand beside " + PATH + "; describe the motion in one way");
    }
    if (settings.has(SPEED) && !settings.has(PATH)) {
      throw settings.error(
          SPEED, "has no path to follow; add " + PATH + ", such as [[1, 1], [4, 1]]");
    }
    if (settings.has(PERIOD) && !settings.has(TOWARDS) && !settings.has(Fade.DEPTH)) {
      throw settings.error(
          PERIOD, "has nothing to repeat; add " + TOWARDS + " or " + Fade.DEPTH + ", or remove it");
    }
  }
}
