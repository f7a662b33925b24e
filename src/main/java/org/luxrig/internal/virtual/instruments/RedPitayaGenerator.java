package org.luxrig.internal.virtual.instruments;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The first output of a second-generation Red Pitaya, whose levels are stated for 50 ohm. */
final class RedPitayaGenerator extends Generator {
  static final String IDENTITY = "REDPITAYA,INSTR2024,,01-16";
  static final double CLOCK_HZ = 125e6;
  static final int BUFFER_POINTS = 16_384;
  private static final int MOST_COUNT = 65_535;

  private Waveform buffer = Waveform.ZERO;
  private int repetitions = 1;
  private double initialVolts;
  private double lastVolts;

  /** Whether it has been triggered since the output or the mode was last switched. */
  private boolean started;

  RedPitayaGenerator(Wiring wiring) {
    super(IDENTITY, Syntax.RED_PITAYA, wiring, new OutputStage(2, 50, 2));
    function = "SINE";
    commands.setting(
        "SOURce1:FUNCtion",
        () -> function,
        command -> function = command.choice(0, "SINE", "SQUARE", "DC", "ARBITRARY"));
    commands.setting("SOURce1:TRACe:DATA:DATA", this::stored, this::store);
    commands.number(
        "SOURce1:FREQuency:FIXed",
        "HZ",
        () -> frequencyHz,
        hertz -> frequencyHz = Steps.clamp(hertz, LEAST_RATE_HZ, CLOCK_HZ / 2));
    commands.number(
        "SOURce1:VOLTage", "V", () -> stage.amplitude() / 2, peak -> stage.setAmplitude(2 * peak));
    commands.number("SOURce1:VOLTage:OFFSet", "V", stage::offset, stage::setOffset);
    commands.setting(
        "SOURce1:BURSt:STATe",
        () -> burstOn ? "BURST" : "CONTINUOUS",
        command -> {
          boolean wanted = command.choice(0, "BURST", "CONTINUOUS").equals("BURST");
          started &= wanted == burstOn;
          burstOn = wanted;
        });
    commands.setting(
        "SOURce1:BURSt:NCYCles",
        () -> cycles,
        command -> cycles = command.integer(0, 1, MOST_COUNT));
    commands.setting(
        "SOURce1:BURSt:NOR",
        () -> repetitions,
        command -> repetitions = command.integer(0, 1, MOST_COUNT));
    commands.number(
        "SOURce1[:BURSt]:INITValue",
        "V",
        () -> initialVolts,
        volts -> initialVolts = Steps.clamp(volts, -1, 1));
    commands.number(
        "SOURce1:BURSt:LASTValue",
        "V",
        () -> lastVolts,
        volts -> lastVolts = Steps.clamp(volts, -1, 1));
    commands.toggle(
        "OUTPut1:STATe",
        () -> outputOn,
        on -> {
          started &= on && outputOn;
          outputOn = on;
        });
    commands.keyword("SOURce1:TRIGger:SOURce", "INT");
    commands.event("SOURce1:TRIGger:INT", this::start);
  }

  private void start() {
    double beforeVolts = idleVolts();
    started = true;
    if (burstOn) {
      playBurst((double) cycles * repetitions, beforeVolts);
    }
  }

  private void store(Command command) {
    double[] values = command.numbers(0);
    checkLength(values.length, BUFFER_POINTS, BUFFER_POINTS);
    buffer = Waveform.ofCodes(values, -1, 1, (1 << 14) - 2);
    wiring.log.addUpload();
  }

  private String stored() {
    return IntStream.range(0, buffer.length())
        .mapToObj(point -> Replies.plain(Steps.digits(buffer.at(point), 6)))
        .collect(Collectors.joining(",", "{", "}"));
  }

  @Override
  String resetHeader() {
    return "*RST|GEN:RST";
  }

  @Override
  Waveform arbitrary() {
    return buffer;
  }

  @Override
  double clockHz() {
    return CLOCK_HZ;
  }

  @Override
  boolean awaitsTrigger() {
    return burstOn || !started;
  }

  @Override
  double idleVolts() {
    return function.equals("DC") ? super.idleVolts() : 2 * (started ? lastVolts : initialVolts);
  }
}
