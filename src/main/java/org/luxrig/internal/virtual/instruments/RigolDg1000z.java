package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** A Rigol DG1062Z generator. */
final class RigolDg1000z extends ScpiGenerator {
  private static final String UPLOAD = SOURCE + "[TRACe:]DATA:DAC16";
  private static final int MEMORY_POINTS = 1 << 23;
  private static final int PACKET_POINTS = 16_384;
  private static final int INTERPOLATED_POINTS = 8192;
  private static final int TOP_CODE = 16_383;
  private static final double MOST_RATE_HZ = 60e6;

  private final List<double[]> packets = new ArrayList<>();
  private final Supplier<String> mode;
  private final Supplier<String> triggerSource;
  private final Supplier<String> idle;
  private Waveform stored = Waveform.SINE;
  private Waveform interpolated = Waveform.SINE;
  private double rateHz = 20e6;
  private boolean busy;

  RigolDg1000z(Wiring wiring) {
    super(
        "Rigol Technologies,DG1062Z,DG1ZA000000001,03.01.12  ",
        wiring,
        new OutputStage(RAIL_VOLTS, Double.POSITIVE_INFINITY, 5),
        60e6);
    addFunctions("USER|ARBitrary");
    addLimits("OUTPut1:VOLLimit");
    commands.setting(
        "OUTPut1:VOLLimit[:STATe]",
        () -> Replies.onOff(stage.isLimited()),
        command -> stage.setLimited(command.isOn(0)));
    commands.query("OUTPut1[:STATe]", () -> Replies.onOff(outputOn));
    commands.query(SOURCE + "BURSt[:STATe]", () -> Replies.onOff(burstOn));
    mode = commands.keyword(SOURCE + "FUNCtion:ARBitrary:MODE", "FREQuency", "SRATe");
    commands.number(
        SOURCE + "FUNCtion:ARBitrary:SRATe",
        "SA/S",
        () -> rateHz,
        hertz -> rateHz = Steps.clamp(hertz, LEAST_RATE_HZ, MOST_RATE_HZ));
    triggerSource =
        commands.keyword(SOURCE + "BURSt:TRIGger:SOURce", "INTernal", "EXTernal", "MANual");
    idle = commands.keyword(SOURCE + "BURSt:IDLE", "FPT", "TOP", "CENTER", "BOTTOM");
    commands.event(
        "*TRG|" + SOURCE + "BURSt:TRIGger[:IMMediate]",
        () -> triggerIf(triggerSource.get().equals("MAN")));
    commands.action(UPLOAD, this::receive);
    commands.query(SOURCE + "[TRACe:]DATA:POINts", () -> stored.length());
  }

  private void receive(Command command) {
    command.choice(0, "VOLATILE");
    boolean last = command.choice(1, "CON", "END").equals("END");
    double[] codes = Command.words(command.block(2), ByteOrder.LITTLE_ENDIAN);
    int free = MEMORY_POINTS - packets.stream().mapToInt(packet -> packet.length).sum();
    checkLength(codes.length, 8, Math.min(free, PACKET_POINTS));
    if (DoubleStream.of(codes).anyMatch(code -> code < 0 || code > TOP_CODE)) {
      throw ScpiException.outOfRange();
    }
    packets.add(codes);
    wiring.log.addPacket();
    if (last) {
      double[] all = packets.stream().flatMapToDouble(DoubleStream::of).toArray();
      packets.clear();
      stored = Waveform.ofCodes(all, 0, TOP_CODE, TOP_CODE);
      interpolated =
          all.length < INTERPOLATED_POINTS ? stored.interpolated(INTERPOLATED_POINTS) : stored;
      function = "USER";
      busy = true;
      wiring.log.addUpload();
    }
  }

  /** The command after the last packet is lost. A query is spared, since its client would hang. */
  @Override
  boolean misses(Command command) {
    if (!packets.isEmpty()
        && !command.isQuery()
        && !Mnemonics.matches(UPLOAD + "|*WAI|*OPC|*CLS", command.header(), false)) {
      packets.clear();
      wiring.log.addAbandonedUpload();
    }
    boolean missed = busy && !command.isQuery();
    busy = false;
    return missed;
  }

  private boolean playsPointByPoint() {
    return mode.get().equals("SRAT");
  }

  @Override
  Waveform arbitrary() {
    return playsPointByPoint() ? stored : interpolated;
  }

  @Override
  double arbitraryFrequencyHz() {
    return playsPointByPoint() ? rateHz / stored.length() : frequencyHz;
  }

  @Override
  double clockHz() {
    return 200e6;
  }

  @Override
  boolean awaitsTrigger() {
    return burstOn && (isGated() || !triggerSource.get().equals("INT"));
  }

  @Override
  double idleVolts() {
    return switch (function.equals("DC") ? "CENTER" : idle.get()) {
      case "TOP" -> stage.levels().volts(1);
      case "CENTER" -> stage.levels().volts(0);
      case "BOTTOM" -> stage.levels().volts(-1);
      default -> super.idleVolts();
    };
  }
}
