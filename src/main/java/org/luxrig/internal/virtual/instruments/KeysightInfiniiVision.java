package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.luxrig.internal.virtual.SampleTimes;

/** A Keysight DSO-X 3034T oscilloscope. */
final class KeysightInfiniiVision extends ScpiScope {
  private static final int MEMORY_POINTS = 4_000_000;
  private static final int MEASUREMENT_POINTS = 62_500;
  private static final int RUN_BIT = 8;
  private static final int WAITING_BIT = 32;

  private final Supplier<String> pointsMode;
  private final Supplier<String> byteOrder;
  private final Supplier<String> reference;
  private final BooleanSupplier unsigned;
  private int wantedPoints = 1000;
  private boolean armEvent;

  KeysightInfiniiVision(Wiring wiring) {
    super(
        "KEYSIGHT TECHNOLOGIES,DSO-X 3034T,MY00000001,07.50.2021102830",
        wiring,
        // Code 0 of an unsigned transfer means that there are no data, so the converter lacks it.
        new ScopeChannel.Ranges(
            new Vertical.Converter(25, -127, 127, false),
            1e-3,
            5,
            scale -> scale <= 0.2 ? 2 : 50,
            1),
        true);
    secondsPerDivision = 1e-4;
    for (int number = 1; number <= CHANNELS; number++) {
      ScopeChannel channel = channel(number);
      commands.number(CHANNEL + number + ":OFFSet", "V", channel::centre, channel::setCentre);
      commands.number(
          CHANNEL + number + ":RANGe",
          "V",
          () -> 8 * channel.scale(),
          volts -> channel.setScale(volts / 8));
    }
    addTimebase("POSition", 1e-9, 50);
    reference = commands.keyword("TIMebase:REFerence", "CENTer", "LEFT", "RIGHt");
    commands.event(
        "SINGle",
        () -> {
          armEvent = true;
          arm();
        });
    commands.event("TRIGger:FORCe", this::force);
    commands.query(
        "AER",
        () -> {
          boolean armed = armEvent;
          armEvent = false;
          return "+" + Replies.bit(armed);
        });
    commands.query(
        "OPERegister:CONDition|OPERation:CONDition",
        () ->
            "+"
                + ((state() == State.STOPPED ? 0 : RUN_BIT)
                    | (state() == State.ARMED ? WAITING_BIT : 0)));
    commands.query("ACQuire:POINts|ACQuire:MDEPth", () -> timebase().count());
    pointsMode = commands.keyword("WAVeform:POINts:MODE", "NORMal", "MAXimum", "RAW");
    commands.setting(
        "WAVeform:POINts",
        () -> points(acquisition()),
        command -> wantedPoints = command.integer(0, 100, MEMORY_POINTS));
    unsigned = commands.flag("WAVeform:UNSigned", true);
    byteOrder = commands.keyword("WAVeform:BYTeorder", "MSBFirst", "LSBFirst");
    commands.query("WAVeform:DATA", this::data);
  }

  @Override
  SampleTimes timebase() {
    SampleTimes centred = screen(10, MEMORY_POINTS / pairSharing(), 5e9 / pairSharing());
    // The left and right references are one division from the edge.
    int shift = 4 * (List.of("RIGH", "CENT", "LEFT").indexOf(reference.get()) - 1);
    return new SampleTimes(
        centred.startSeconds() + shift * secondsPerDivision,
        centred.periodSeconds(),
        centred.count());
  }

  /** The record is thinned by a whole factor, so there may be fewer points than were asked for. */
  private int points(Acquisition record) {
    boolean raw = state() == State.STOPPED && !pointsMode.get().equals("NORM");
    int most = Math.min(wantedPoints, raw ? MEMORY_POINTS : MEASUREMENT_POINTS);
    int held = record.times().count();
    return held / Math.max(1, (held + most - 1) / most);
  }

  private int codeScale() {
    return format.get().equals("BYTE") ? 1 : 256;
  }

  private int middleCode() {
    return unsigned.getAsBoolean() ? 128 * codeScale() : 0;
  }

  @Override
  Preamble preamble() {
    Acquisition record = acquisition();
    Vertical vertical = record.vertical(waveformSource);
    int points = points(record);
    return new Preamble(
        format.get().equals("ASC") ? 4 : codeScale() / 256,
        0,
        points,
        record.times().withCount(points),
        vertical.stepVolts() / codeScale(),
        vertical.centreVolts(),
        middleCode());
  }

  private String data() {
    Acquisition record = acquisition();
    int points = points(record);
    short[] codes = record.codes(waveformSource, points, 0, points);
    if (format.get().equals("ASC")) {
      return Replies.block(Replies.list(codes, record.vertical(waveformSource)::volts), 8);
    }
    int scale = codeScale();
    int middle = middleCode();
    ByteOrder order =
        byteOrder.get().equals("MSBF") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    return Replies.block(
        Replies.binary(codes, code -> code * scale + middle, scale == 1 ? 1 : 2, order), 8);
  }
}
