package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.luxrig.internal.virtual.SampleTimes;

/** A Siglent SDS1104X-E oscilloscope, with the external input of its two-channel siblings. */
final class SiglentSds1000x extends Scope {
  private static final int[] DEPTHS = {14_000, 140_000, 1_400_000, 14_000_000};
  private static final List<String> COUPLINGS = List.of("D1M", "A1M", "GND");

  private final Supplier<String> headers;
  private final Map<Integer, Boolean> slopes = new HashMap<>();
  private String triggerMode = "AUTO";
  private int depth = 14_000_000;
  private int sparsing;
  private int wantedPoints;
  private int firstPoint;

  SiglentSds1000x(Wiring wiring, ErrorQueue errors) {
    super(
        "Siglent Technologies,SDS1104X-E,SDSMM000000001,8.2.6.1.37R9",
        Syntax.SIGLENT,
        wiring,
        new ScopeChannel.Ranges(
            new Vertical.Converter(25, -128, 127, false),
            5e-4,
            10,
            scale -> scale <= 0.118 ? 2 : scale <= 1.18 ? 20 : 200,
            1));
    headers = commands.keyword("CHDR|COMM_HEADER", "SHORT", "LONG", "OFF");
    commands.query("CMR", () -> Replies.bit(errors.next().code() != 0));
    IntStream.rangeClosed(1, CHANNELS).forEach(this::addChannel);
    IntStream.rangeClosed(1, EdgeTrigger.EXTERNAL).forEach(this::addTriggerSource);
    addQuantity(
        "TDIV|TIME_DIV",
        "S",
        () -> secondsPerDivision,
        seconds -> secondsPerDivision = Steps.oneTwoFive(seconds, 1e-9, 100));
    // A positive delay moves the trigger to the right, so that the record starts earlier.
    addQuantity("TRDL|TRIG_DELAY", "S", () -> -delaySeconds, seconds -> setDelay(-seconds));
    commands.setting(
        "MSIZ|MEMORY_SIZE",
        this::memorySize,
        command -> depth = Steps.atLeast(command.number(0, "PTS") * pairSharing(), DEPTHS));
    commands.keyword("ACQW|ACQUIRE_WAY", "SAMPLING");
    commands.setting(
        "TRSE|TRIG_SELECT",
        () -> "EDGE,SR," + name(triggerSource) + ",HT,OFF",
        this::selectTrigger);
    commands.setting(
        "TRMD|TRIG_MODE",
        () -> state() == State.STOPPED ? "STOP" : triggerMode,
        command -> setMode(command.choice(0, "AUTO", "NORM", "SINGLE", "STOP")));
    commands.event("ARM|ARM_ACQUISITION", () -> setMode("SINGLE"));
    commands.event("STOP", this::stop);
    commands.event("FRTR|FORCE_TRIGGER", this::force);
    commands.query(
        "SAST|SAMPLE_STATUS",
        () -> state() == State.STOPPED ? "Stop" : sweepsFreely() ? "Auto" : "Ready");
    commands.query("SARA|SAMPLE_RATE", () -> withUnit(1 / recordTimes().periodSeconds(), "Sa/s"));
    commands.query("SANU|SAMPLE_NUM", () -> withUnit(recordTimes().count(), "pts"));
    commands.setting(
        "WFSU|WAVEFORM_SETUP",
        () -> "SP," + sparsing + ",NP," + wantedPoints + ",FP," + firstPoint,
        this::setUpTransfer);
  }

  private static String name(int source) {
    return source == EdgeTrigger.EXTERNAL ? "EX" : "C" + source;
  }

  private static String header(int source, String brief, String full) {
    return name(source) + ":" + brief + "|" + name(source) + ":" + full;
  }

  private boolean sendsHeaders() {
    return !headers.get().equals("OFF");
  }

  private String withUnit(double value, String unit) {
    return Replies.number(value) + (sendsHeaders() ? unit : "");
  }

  private void addQuantity(String header, String unit, DoubleSupplier get, DoubleConsumer set) {
    commands.number(header, unit, get, set);
    commands.query(header, () -> withUnit(get.getAsDouble(), unit));
  }

  private void addChannel(int number) {
    ScopeChannel channel = channel(number);
    addQuantity(header(number, "VDIV", "VOLT_DIV"), "V", channel::scale, channel::setScale);
    addQuantity(
        header(number, "OFST", "OFFSET"),
        "V",
        () -> -channel.centre(),
        volts -> channel.setCentre(-volts));
    addQuantity(header(number, "ATTN", "ATTENUATION"), "", channel::probe, channel::setProbe);
    commands.setting(
        header(number, "TRA", "TRACE"),
        () -> Replies.onOff(channel.displayed),
        command -> channel.displayed = command.isOn(0));
    List<Vertical.Coupling> couplings =
        List.of(Vertical.Coupling.DC, Vertical.Coupling.AC, Vertical.Coupling.GND);
    commands.setting(
        header(number, "CPL", "COUPLING"),
        () -> COUPLINGS.get(couplings.indexOf(channel.coupling)),
        command ->
            channel.coupling =
                couplings.get(
                    COUPLINGS.indexOf(command.choice(0, COUPLINGS.toArray(String[]::new)))));
    commands.queryWith(header(number, "WF", "WAVEFORM"), command -> data(command, number));
  }

  private void addTriggerSource(int source) {
    addQuantity(
        header(source, "TRLV", "TRIG_LEVEL"),
        "V",
        () -> triggerLevel(source),
        volts -> setTriggerLevel(source, volts));
    commands.setting(
        header(source, "TRSL", "TRIG_SLOPE"),
        () -> slopes.getOrDefault(source, true) ? "POS" : "NEG",
        command -> slopes.put(source, command.choice(0, "POS", "NEG").equals("POS")));
    commands.keyword(header(source, "TRCP", "TRIG_COUPLING"), "DC");
  }

  private void selectTrigger(Command command) {
    command.choice(0, "EDGE");
    command.choice(1, "SR");
    triggerSource = command.is(2, "EX") ? EdgeTrigger.EXTERNAL : channelNamed(command, 2, "C");
  }

  private void setMode(String mode) {
    switch (mode) {
      case "STOP" -> stop();
      case "SINGLE" -> arm();
      default -> run();
    }
    triggerMode = mode;
  }

  private String memorySize() {
    double points = (double) depth / pairSharing();
    return points < 1e6 ? Replies.plain(points / 1e3) + "K" : Replies.plain(points / 1e6) + "M";
  }

  private SampleTimes recordTimes() {
    return state() == State.STOPPED ? acquisition().times() : timebase();
  }

  private void setUpTransfer(Command command) {
    for (int at = 0; at < command.parameters().size(); at += 2) {
      int value = command.integer(at + 1, 0, DEPTHS[DEPTHS.length - 1]);
      switch (command.choice(at, "SP", "NP", "FP")) {
        case "SP" -> sparsing = value;
        case "NP" -> wantedPoints = value;
        default -> firstPoint = value;
      }
    }
  }

  private String data(Command command, int channel) {
    command.choice(0, "DAT2");
    Acquisition record = acquisition();
    int held = record.times().count();
    int step = Math.max(1, sparsing);
    long end = wantedPoints == 0 ? held : firstPoint + (long) step * wantedPoints;
    short[] all = record.codes(channel, held, firstPoint, (int) Math.min(held, end));
    short[] codes = new short[(all.length + step - 1) / step];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = all[i * step];
    }
    // The message's own terminator follows this LF.
    return "DAT2,"
        + Replies.block(Replies.binary(codes, code -> code, 1, ByteOrder.BIG_ENDIAN), 9)
        + "\n";
  }

  @Override
  void afterSetting(Command command) {
    rising = slopes.getOrDefault(triggerSource, true);
    super.afterSetting(command);
  }

  @Override
  SampleTimes timebase() {
    return screen(14, depth / pairSharing(), 1e9 / pairSharing());
  }

  @Override
  boolean sweepsFreely() {
    return triggerMode.equals("AUTO");
  }

  @Override
  String reply(Command command, String data) {
    return sendsHeaders() ? command.header().toUpperCase(Locale.ROOT) + " " + data : data;
  }
}
