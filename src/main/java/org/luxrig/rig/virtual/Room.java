package org.luxrig.rig.virtual;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.calibration.ImpulseResponseFile;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.RoomGeometry;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Fir;

/**
 * The {@code [room]} of a virtual rig.
 *
 * @param echoes scaled so that their gains sum to {@code brightness}
 * @param brightness 1, except in a geometry, where it falls as the receiver leaves the best spot
 * @param measured the calibration that the room came from, if it was one with noise
 */
record Room(Echoes echoes, double brightness, @Nullable Calibration measured) {
  private static final List<String> SOURCES =
      List.of(
          "room.reference", "room.taps", "room.impulse-response", "room.calibration", "room.size");

  static Room read(RigFile file, double symbolRateHz) {
    Settings settings = file.settings();
    List<String> given = SOURCES.stream().filter(settings::has).toList();
    if (given.size() > 1) {
      throw settings.error(
          given.get(1), "cannot stand beside " + given.get(0) + "; describe the room in one way");
    }
    String key = given.isEmpty() ? SOURCES.get(0) : given.get(0);
    Calibration measured = null;
    Echoes echoes;
    switch (key) {
      case "room.taps" -> echoes = Echoes.spaced(settings.taps(key), symbolRateHz);
      case "room.impulse-response" ->
          echoes = ImpulseResponseFile.read(file.path(key)).echoes(symbolRateHz);
      case "room.size" -> echoes = geometry(settings);
      case "room.calibration" -> {
        Calibration calibration = CalibrationFile.read(file.path(key));
        measured = calibration.fit() == null ? null : calibration;
        echoes = echoes(calibration, symbolRateHz);
      }
      default ->
          echoes =
              echoes(
                  CalibrationFile.reference(settings.choice(key, CalibrationFile.REFERENCE_ROOMS))
                      .orElseThrow(),
                  symbolRateHz);
    }
    if (echoes.lengthChips(symbolRateHz) > Echoes.MAX_CHIPS) {
      throw settings.error(
          key,
          "gives a response of more than " + Echoes.MAX_CHIPS + " chips; lower the symbol rate");
    }
    double brightness = key.equals("room.size") ? echoes.totalGain() : 1;
    double gain = Fir.causal(echoes.gains()).passbandGain();
    return new Room(
        new Echoes(
            echoes.delaysSeconds(), Fir.causal(echoes.gains()).times(brightness / gain).taps()),
        brightness,
        measured);
  }

  private static Echoes echoes(Calibration calibration, double symbolRateHz) {
    Double rateHz = calibration.tapRateHz();
    return Echoes.spaced(calibration.shape().taps(), rateHz == null ? symbolRateHz : rateHz);
  }

  private static Echoes geometry(Settings settings) {
    double[] size = place(settings, "room.size", new double[] {100, 100, 100});
    double[] led = place(settings, "room.led", size);
    double[] receiver = place(settings, "room.receiver", size);
    if (Arrays.stream(size).anyMatch(side -> side == 0)) {
      throw settings.error("room.size", "has a side of 0 m; give length, width and height");
    }
    if (receiver[2] >= led[2]) {
      throw settings.error("room.receiver", "must be lower than the LED, which points down");
    }
    return new RoomGeometry(
            size,
            led,
            receiver,
            settings.number("room.reflectivity", 0.8, 0, 1),
            settings.number("room.half-power-angle", 60, 1, 89),
            settings.number("room.field-of-view", 85, 1, 90))
        .trace()
        .orElseThrow(
            () ->
                settings.error(
                    "room.receiver", "sees no light there; move it, or widen room.field-of-view"));
  }

  private static double[] place(Settings settings, String key, double[] limits) {
    double[] place = settings.numbers(key);
    if (place.length != 3
        || IntStream.range(0, 3).anyMatch(i -> place[i] < 0 || place[i] > limits[i])) {
      throw settings.error(
          key, "must be [x, y, height] in metres, from 0 to " + Arrays.toString(limits));
    }
    return place;
  }
}
