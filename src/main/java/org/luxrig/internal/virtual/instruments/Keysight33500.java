package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** A Keysight 33511B generator. */
final class Keysight33500 extends ScpiGenerator {
  private static final String ARBITRARY = SOURCE + "FUNCtion:ARBitrary";
  private static final String BUILT_IN = "EXP_RISE";
  private static final int MEMORY_POINTS = 1 << 20;
  private static final int MOST_LISTED_POINTS = 65_536;
  private static final int TOP_CODE = 32_767;
  private static final double UNFILTERED_RATE_HZ = 62.5e6;

  private final Map<String, Waveform> memory = new HashMap<>();
  private final Supplier<String> byteOrder;
  private final Supplier<String> filter;
  private final Supplier<String> triggerSource;
  private String selected = BUILT_IN;
  private double wantedRateHz = 40e3;

  Keysight33500(Wiring wiring) {
    super(
        "Agilent Technologies,33511B,MY00000001,3.03-1.19-2.00-52-00",
        wiring,
        new OutputStage(RAIL_VOLTS, 50, 0.1),
        20e6);
    addFunctions("ARBitrary");
    addLimits(SOURCE + "VOLTage:LIMit");
    commands.toggle(SOURCE + "VOLTage:LIMit:STATe", stage::isLimited, stage::setLimited);
    byteOrder = commands.keyword("FORMat:BORDer", "NORMal", "SWAPped");
    filter = commands.keyword(ARBITRARY + ":FILTer", "STEP", "NORMal", "OFF");
    triggerSource = commands.keyword("TRIGger1:SOURce", "IMMediate", "EXTernal", "TIMer", "BUS");
    commands.event("*TRG", () -> triggerIf(triggerSource.get().equals("BUS")));
    commands.event("TRIGger1[:IMMediate]", () -> triggerIf(true));
    commands.number(ARBITRARY + ":SRATe", "SA/S", this::rateHz, hertz -> wantedRateHz = hertz);
    commands.query(ARBITRARY + ":POINts", () -> arbitrary().length());
    commands.setting(ARBITRARY, () -> '"' + selected + '"', this::select);
    commands.action(SOURCE + "DATA:ARBitrary:DAC", command -> store(command, TOP_CODE));
    commands.action(SOURCE + "DATA:ARBitrary", command -> store(command, 1));
    commands.query(SOURCE + "DATA:VOLatile:FREE", this::freePoints);
    commands.event(
        SOURCE + "DATA:VOLatile:CLEar",
        () -> {
          memory.clear();
          selected = BUILT_IN;
        });
  }

  private int freePoints() {
    return MEMORY_POINTS - memory.values().stream().mapToInt(Waveform::length).sum();
  }

  private void select(Command command) {
    String name = command.text(0).toUpperCase(Locale.ROOT);
    if (!memory.containsKey(name)) {
      throw new ScpiException(785, "Specified arb waveform does not exist");
    }
    selected = name;
  }

  private void store(Command command, int top) {
    String name = command.text(0).toUpperCase(Locale.ROOT);
    if (!name.matches("[A-Z]\\w{0,11}")) {
      throw ScpiException.illegalValue();
    }
    if (memory.containsKey(name)) {
      throw new ScpiException(786, "Specified arb waveform already exists");
    }
    boolean block = top == TOP_CODE && command.isBlock(1);
    ByteOrder order =
        byteOrder.get().equals("SWAP") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    double[] codes = block ? Command.words(command.block(1), order) : command.numbers(1);
    checkLength(
        codes.length, 8, Math.min(freePoints(), block ? MEMORY_POINTS : MOST_LISTED_POINTS));
    if (DoubleStream.of(codes).anyMatch(code -> Math.abs(code) > top)) {
      throw ScpiException.outOfRange();
    }
    memory.put(name, Waveform.ofCodes(codes, -top, top, 2 * TOP_CODE));
    wiring.log.addUpload();
  }

  private double rateHz() {
    return Steps.clamp(
        wantedRateHz, LEAST_RATE_HZ, filter.get().equals("OFF") ? UNFILTERED_RATE_HZ : clockHz());
  }

  @Override
  Waveform arbitrary() {
    return memory.getOrDefault(selected, Waveform.RAMP);
  }

  @Override
  double arbitraryFrequencyHz() {
    return rateHz() / arbitrary().length();
  }

  @Override
  double clockHz() {
    return 160e6;
  }

  @Override
  boolean awaitsTrigger() {
    return burstOn && (isGated() || triggerSource.get().matches("BUS|EXT"));
  }
}
