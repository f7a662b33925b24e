package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** A Tektronix AFG31052 generator. */
final class TektronixAfg extends ScpiGenerator {
  private static final String[] MEMORIES = {"EMEMory|EMEMory1", "EMEMory2"};
  private static final int MEMORY_POINTS = 131_072;
  private static final int FAST_POINTS = 16_384;
  private static final int TOP_CODE = 16_382;

  private final Map<String, Waveform> memories = new HashMap<>();
  private final Supplier<String> triggerSource;

  TektronixAfg(Wiring wiring) {
    super(
        "TEKTRONIX,AFG31052,C000001,SCPI:99.0 FV:1.6.1",
        wiring,
        new OutputStage(RAIL_VOLTS, 50, 1),
        25e6);
    frequencyHz = 1e6;
    addFunctions(MEMORIES);
    addLimits(SOURCE + "VOLTage:LIMit");
    stage.setLimited(true);
    triggerSource = commands.keyword("TRIGger[:SEQuence]:SOURce", "TIMer", "EXTernal");
    commands.event("*TRG|TRIGger[:SEQuence][:IMMediate]", () -> triggerIf(true));
    commands.action("DATA:DEFine|TRACe:DEFine", this::define);
    commands.action("DATA[:DATA]|TRACe[:DATA]", this::store);
    commands.queryWith(
        "DATA:POINts|TRACe:POINts",
        command -> Integer.toString(memory(command.choice(0, MEMORIES)).length()));
  }

  private Waveform memory(String name) {
    return memories.getOrDefault(name, Waveform.ZERO);
  }

  private void define(Command command) {
    int points = command.integer(1, 0, Integer.MAX_VALUE);
    checkLength(points, 2, MEMORY_POINTS);
    memories.put(command.choice(0, MEMORIES), Waveform.of(points, point -> 0));
  }

  private void store(Command command) {
    double[] codes = Command.words(command.block(1), ByteOrder.BIG_ENDIAN);
    checkLength(codes.length, 2, MEMORY_POINTS);
    // The converter has 14 bits, so bytes in the wrong order play as noise.
    double[] low = DoubleStream.of(codes).map(code -> (int) code & 0x3FFF).toArray();
    memories.put(command.choice(0, MEMORIES), Waveform.ofCodes(low, 0, TOP_CODE, TOP_CODE));
    wiring.log.addUpload();
  }

  @Override
  Waveform arbitrary() {
    return memory(function);
  }

  @Override
  double clockHz() {
    return waveform().length() > FAST_POINTS ? 250e6 : 1e9;
  }

  @Override
  boolean awaitsTrigger() {
    return burstOn && (isGated() || triggerSource.get().equals("EXT"));
  }
}
