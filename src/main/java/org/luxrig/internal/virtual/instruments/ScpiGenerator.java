package org.luxrig.internal.virtual.instruments;

import java.util.function.Supplier;
import java.util.stream.Stream;

/** The commands that Keysight's, Rigol's and Tektronix's generators spell alike. */
abstract class ScpiGenerator extends Generator {
  static final String SOURCE = "[SOURce1:]";
  static final double RAIL_VOLTS = 10;
  private static final String VOLTAGE = SOURCE + "VOLTage[:LEVel][:IMMediate]";

  /** SCPI's number for infinity. */
  private static final double INFINITY = 9.9e37;

  private final Supplier<String> burstMode;

  ScpiGenerator(String identity, Wiring wiring, OutputStage stage, double mostFrequencyHz) {
    super(identity, Syntax.SCPI, wiring, stage);
    commands.toggle("OUTPut1[:STATe]", () -> outputOn, on -> outputOn = on);
    commands.setting(
        "OUTPut1:LOAD|OUTPut1:IMPedance",
        () -> Math.min(INFINITY, stage.loadOhms()),
        command ->
            stage.setLoadOhms(
                command.is(0, "INFinity") ? Double.POSITIVE_INFINITY : command.number(0, "OHM")));
    commands.number(VOLTAGE + "[:AMPLitude]", "V", stage::amplitude, stage::setAmplitude);
    commands.number(VOLTAGE + ":OFFSet", "V", stage::offset, stage::setOffset);
    commands.number(VOLTAGE + ":HIGH", "V", stage::high, stage::setHigh);
    commands.number(VOLTAGE + ":LOW", "V", stage::low, stage::setLow);
    commands.keyword(SOURCE + "VOLTage:UNIT", "VPP");
    commands.number(
        SOURCE + "FREQuency[:FIXed][:CW]",
        "HZ",
        () -> frequencyHz,
        hertz -> frequencyHz = Steps.clamp(hertz, LEAST_RATE_HZ, mostFrequencyHz));
    commands.toggle(SOURCE + "BURSt[:STATe]", () -> burstOn, on -> burstOn = on);
    burstMode = commands.keyword(SOURCE + "BURSt:MODE", "TRIGgered", "GATed");
    commands.setting(
        SOURCE + "BURSt:NCYCles",
        () -> (double) cycles,
        command -> cycles = command.integer(0, 1, MOST_CYCLES));
  }

  /** Adds the choice of function, with the model's names for its arbitrary waveforms. */
  final void addFunctions(String... arbitrary) {
    String[] forms =
        Stream.concat(Stream.of("SINusoid", "SQUare", "RAMP", "DC"), Stream.of(arbitrary))
            .toArray(String[]::new);
    commands.setting(
        SOURCE + "FUNCtion[:SHAPe]",
        () -> function,
        command -> function = command.choice(0, forms));
  }

  final void addLimits(String branch) {
    commands.number(branch + ":HIGH", "V", stage::highLimit, stage::setHighLimit);
    commands.number(branch + ":LOW", "V", stage::lowLimit, stage::setLowLimit);
  }

  /** Nothing is wired to the gate input, so a gated burst never plays. */
  final boolean isGated() {
    return burstMode.get().equals("GAT");
  }

  /** Fires a burst, if the trigger source is one that a command can stand for. */
  final void triggerIf(boolean sourceAllows) {
    if (!sourceAllows || isGated()) {
      throw ScpiException.triggerIgnored();
    }
    trigger();
  }
}
