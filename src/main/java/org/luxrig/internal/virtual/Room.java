package org.luxrig.internal.virtual;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.calibration.ImpulseResponseFile;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.RoomGeometry;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Settings;
import org.luxrig.internal.response.FrequencyResponse;
import org.luxrig.internal.room.MovableRoom;
import org.luxrig.internal.room.Placement;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Fir;

/**
 * The {@code [room]} of a virtual rig.
 *
 * @param echoes scaled so that their gains sum to {@code brightness}
 * @param brightness 1, except in a geometry, where it falls as the receiver leaves the best spot
 * @param measured the calibration that the room came from, if it was one with noise
 * @param warnings what was assumed in reading the room's file
 */
record Room(
    Echoes echoes, double brightness, @Nullable Calibration measured, List<String> warnings) {
  private static final List<String> SOURCES =
      List.of(
          "room.reference",
          "room.taps",
          "room.impulse-response",
          "room.frequency-response",
          "room.calibration",
          "room.size");

  Room(Echoes echoes, double brightness, @Nullable Calibration measured) {
    this(echoes, brightness, measured, List.of());
  }

  static Room read(RigFile file, double symbolRateHz) {
    Settings settings = file.settings();
    List<String> given = SOURCES.stream().filter(settings::has).toList();
    if (given.size() > 1) {
      throw settings.error(
          given.get(1), "cannot stand beside " + given.get(0) + "; describe the room in one way");
    }
    String key = given.isEmpty() ? SOURCES.get(0) : given.get(0);
    Calibration measured = null;
    List<String> warnings = new ArrayList<>();
    Echoes echoes;
    switch (key) {
      case "room.taps" -> echoes = Echoes.spaced(settings.taps(key), symbolRateHz);
      case "room.size" ->
          echoes =
              Placement.isGiven(settings)
                  ? Echoes.spaced(new double[] {1}, symbolRateHz)
                  : traced(MovableRoom.of(settings).geometry(), settings);
      case "room.impulse-response", "room.frequency-response" -> {
        SampleFile content = SampleFile.read(file.path(key));
        warnings.addAll(content.warnings());
        echoes =
            content.frequenciesHz() == null && key.equals("room.impulse-response")
                ? ImpulseResponseFile.of(content).echoes(symbolRateHz)
                : FrequencyResponse.echoes(content, symbolRateHz, warnings::add);
      }
      case "room.calibration" -> {
        Calibration calibration = CalibrationFile.read(file.path(key));
        measured = calibration.fit() == null ? null : calibration;
        echoes = echoes(calibration, symbolRateHz);
      }
      default -> echoes = reference(settings, key, symbolRateHz);
    }
    Optional<double[]> position = file.receiverPosition();
    if (Placement.isGiven(settings)) {
      Echoes placed = checked(Placement.trace(settings, position), settings, key, symbolRateHz);
      return scaled(placed, placed.totalGain(), null);
    }
    if (position.isPresent()) {
      echoes = traced(MovableRoom.of(settings).withReceiverAt(position.get()), settings);
      measured = null;
    }
    double brightness = key.equals("room.size") || position.isPresent() ? echoes.totalGain() : 1;
    Room room = scaled(checked(echoes, settings, key, symbolRateHz), brightness, measured);
    return new Room(room.echoes, brightness, measured, List.copyOf(warnings));
  }

  /** The room of a key that holds either a reference room's name or a list of taps. */
  static Room namedOrTaps(Settings settings, String key, double symbolRateHz) {
    boolean named = settings.words(key).get(0).chars().limit(1).allMatch(Character::isLetter);
    Echoes echoes =
        named
            ? reference(settings, key, symbolRateHz)
            : Echoes.spaced(settings.taps(key), symbolRateHz);
    return scaled(checked(echoes, settings, key, symbolRateHz), 1, null);
  }

  /** Returns the echoes, unless they last too long to simulate. */
  static Echoes checked(Echoes echoes, Settings settings, String key, double symbolRateHz) {
    if (echoes.lengthChips(symbolRateHz) > Echoes.MAX_CHIPS) {
      throw settings.error(
          key,
          "gives a response of more than " + Echoes.MAX_CHIPS + " chips; lower the symbol rate");
    }
    return echoes;
  }

  static Room scaled(Echoes echoes, double brightness, @Nullable Calibration measured) {
    double gain = Fir.causal(echoes.gains()).passbandGain();
    return new Room(
        new Echoes(
            echoes.delaysSeconds(), Fir.causal(echoes.gains()).times(brightness / gain).taps()),
        brightness,
        measured);
  }

  private static Echoes reference(Settings settings, String key, double symbolRateHz) {
    String name = settings.choice(key, CalibrationFile.REFERENCE_ROOMS);
    return echoes(CalibrationFile.reference(name).orElseThrow(), symbolRateHz);
  }

  private static Echoes echoes(Calibration calibration, double symbolRateHz) {
    Double rateHz = calibration.tapRateHz();
    return Echoes.spaced(calibration.shape().taps(), rateHz == null ? symbolRateHz : rateHz);
  }

  private static Echoes traced(RoomGeometry geometry, Settings settings) {
    return geometry
        .trace()
        .orElseThrow(
            () ->
                settings.error(
                    "room.receiver", "sees no light there; move it, or widen room.field-of-view"));
  }
}
