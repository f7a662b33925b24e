package org.luxrig.internal.virtual.instruments;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.luxrig.internal.virtual.SampleTimes;

/** The two inputs of a Red Pitaya. Its whole range is taken as one division either side of 0 V. */
final class RedPitayaScope extends Scope {
  private static final int POINTS = RedPitayaGenerator.BUFFER_POINTS;
  private static final int MOST_DECIMATION = 65_536;
  private static final double HIGH_RANGE_VOLTS = 20;

  private final Supplier<String> units;
  private final Supplier<String> format;
  private int decimation = 1;
  private int delayPoints;
  private boolean started;

  RedPitayaScope(Wiring wiring) {
    super(
        RedPitayaGenerator.IDENTITY,
        Syntax.RED_PITAYA,
        wiring,
        new ScopeChannel.Ranges(
            new Vertical.Converter(8192, -8192, 8191, false), 1, HIGH_RANGE_VOLTS, scale -> 0, 1));
    addInput(1);
    addInput(2);
    commands.setting("ACQ:DEC", () -> decimation, this::setDecimation);
    commands.flag("ACQ:AVG", true);
    units = commands.keyword("ACQ:DATA:UNITS", "VOLTS", "RAW");
    format = commands.keyword("ACQ:DATA:FORMAT", "ASCII", "BIN");
    commands.query("ACQ:BUF:SIZE", () -> POINTS);
    commands.number(
        "ACQ:TRIGger:LEVel",
        "V",
        () -> triggerLevel(1),
        volts -> {
          double limit = Math.max(channel(1).scale(), channel(2).scale());
          setTriggerLevel(1, Steps.clamp(volts, -limit, limit));
          setTriggerLevel(2, Steps.clamp(volts, -limit, limit));
        });
    commands.setting(
        "ACQ:TRIGger:DLY",
        () -> delayPoints,
        command -> delayPoints = command.integer(0, -POINTS / 2, Integer.MAX_VALUE));
    commands.event(
        "ACQ:START",
        () -> {
          started = true;
          run();
        });
    commands.event(
        "ACQ:STOP",
        () -> {
          started = false;
          stop();
        });
    commands.action("ACQ:TRIGger", this::setTrigger);
    commands.query("ACQ:TRIGger:STATus", () -> state() == State.ARMED ? "WAIT" : "TD");
    commands.query("ACQ:TRIGger:FILL", () -> Replies.bit(state() == State.STOPPED && hasRecord()));
  }

  private void addInput(int number) {
    ScopeChannel channel = channel(number);
    channel.displayed = true;
    commands.setting(
        "ACQ:SOURce" + number + ":GAIN",
        () -> channel.scale() > 1 ? "HV" : "LV",
        command ->
            channel.setScale(command.choice(0, "LV", "HV").equals("LV") ? 1 : HIGH_RANGE_VOLTS));
    commands.query("ACQ:SOURce" + number + ":DATA", () -> data(number));
  }

  private void setDecimation(Command command) {
    int wanted = command.integer(0, 1, MOST_DECIMATION);
    if (Integer.bitCount(wanted) != 1) {
      throw ScpiException.illegalValue();
    }
    decimation = wanted;
  }

  private void setTrigger(Command command) {
    String source =
        command.choice(
            0,
            "DISABLED",
            "NOW",
            "CH1_PE",
            "CH1_NE",
            "CH2_PE",
            "CH2_NE",
            "EXT_PE",
            "EXT_NE",
            "AWG_PE",
            "AWG_NE");
    if (!started) {
      return;
    }
    if (source.equals("DISABLED")) {
      run();
      return;
    }
    arm();
    rising = !source.endsWith("_NE");
    switch (source.substring(0, 3)) {
      case "NOW" -> force();
      case "EXT" -> triggerSource = EdgeTrigger.EXTERNAL;
      case "AWG" -> triggerSource = EdgeTrigger.GENERATOR;
      default -> triggerSource = source.charAt(2) - '0';
    }
  }

  private String data(int channel) {
    Acquisition record = acquisition();
    short[] codes = record.codes(channel, record.times().count(), 0, POINTS);
    Vertical vertical = record.vertical(channel);
    boolean raw = units.get().equals("RAW");
    if (format.get().equals("ASCII")) {
      return "{" + Replies.list(codes, code -> raw ? code : vertical.volts(code)) + "}";
    }
    if (raw) {
      return Replies.block(Replies.binary(codes, code -> code, 2, ByteOrder.BIG_ENDIAN), 0);
    }
    ByteBuffer floats = ByteBuffer.allocate(codes.length * Float.BYTES);
    for (short code : codes) {
      floats.putFloat((float) vertical.volts(code));
    }
    return Replies.block(new String(floats.array(), StandardCharsets.ISO_8859_1), 0);
  }

  @Override
  String resetHeader() {
    return "*RST|ACQ:RST";
  }

  @Override
  SampleTimes timebase() {
    double period = decimation / RedPitayaGenerator.CLOCK_HZ;
    return new SampleTimes((delayPoints - POINTS / 2.0) * period, period, POINTS);
  }

  @Override
  boolean sweepsFreely() {
    return true;
  }
}
