package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.luxrig.internal.virtual.SampleTimes;

/** A Tektronix MSO54 oscilloscope. */
final class TektronixMso extends Scope {
  private static final int DIVISIONS = 10;
  private static final int LEAST_POINTS = 1000;
  private static final int MOST_POINTS = 62_500_000;
  private static final double MOST_RATE_HZ = 6.25e9;

  private final BooleanSupplier headers;
  private final BooleanSupplier delayMode;
  private final Supplier<String> horizontalMode;
  private final Supplier<String> triggerMode;
  private final Supplier<String> stopAfter;
  private final Supplier<String> encoding;
  private int depth = 10_000;
  private double positionPercent = 50;

  /** Whether the sample rate was set after the scale, so that a new length changes the scale. */
  private boolean rateIsFixed;

  private int source = 1;
  private int width = 1;
  private int first = 1;
  private int last = 10_000;

  TektronixMso(Wiring wiring, ErrorQueue errors) {
    super(
        "TEKTRONIX,MSO54,C000001,CF:91.1CT FV:1.44.3.433",
        Syntax.TEKTRONIX,
        wiring,
        new ScopeChannel.Ranges(
            new Vertical.Converter(400, -2048, 2047, false),
            5e-4,
            10,
            scale -> scale < 0.064 ? 1 : scale < 1 ? 10 : 100,
            1));
    headers = commands.flag("HEADer", true);
    commands.flag("VERBose", true);
    commands.query("ALLEv", () -> events(errors));
    commands.query("BUSY", () -> Replies.bit(state() == State.ARMED));
    IntStream.rangeClosed(1, CHANNELS).forEach(this::addChannel);
    delayMode = commands.flag("HORizontal:DELay:MODe", true);
    horizontalMode = commands.keyword("HORizontal:MODe", "AUTO", "MANual");
    addHorizontal();
    triggerMode = commands.keyword("TRIGger:A:MODe", "AUTO", "NORMal");
    stopAfter = commands.keyword("ACQuire:STOPAfter", "RUNSTop", "SEQuence");
    addTrigger();
    encoding =
        commands.keyword("DATa:ENCdg", "RIBinary", "RPBinary", "SRIbinary", "SRPbinary", "ASCii");
    addTransfer();
  }

  private static String events(ErrorQueue errors) {
    StringJoiner events =
        new StringJoiner(",").setEmptyValue("0,\"No events to report - queue empty\"");
    while (!errors.isEmpty()) {
      events.add(errors.next().entry().substring(1));
    }
    return events.toString();
  }

  private void addChannel(int number) {
    ScopeChannel channel = channel(number);
    String name = "CH" + number;
    commands.toggle(
        "SELect:" + name + "|DISplay:GLObal:" + name + ":STATE",
        () -> channel.displayed,
        on -> channel.displayed = on);
    commands.number(name + ":SCAle", "V", channel::scale, channel::setScale);
    commands.number(name + ":OFFSet", "V", channel::centre, channel::setCentre);
    commands.number(
        name + ":POSition",
        "",
        () -> channel.positionDivisions,
        divisions -> channel.positionDivisions = Steps.clamp(divisions, -5, 5));
    commands.setting(
        name + ":COUPling",
        () -> channel.coupling,
        command -> channel.coupling = Vertical.Coupling.valueOf(command.choice(0, "DC", "AC")));
    commands.query(name + ":PRObe:GAIN", () -> 1 / channel.probe());
    commands.number(
        "TRIGger:A:LEVel:" + name, "V", channel::triggerLevel, channel::setTriggerLevel);
  }

  private void addHorizontal() {
    commands.number(
        "HORizontal[:MODe]:SCAle",
        "S",
        () -> secondsPerDivision,
        seconds -> {
          secondsPerDivision = Steps.oneTwoFive(seconds, 2e-10, 1000);
          rateIsFixed = false;
        });
    commands.number("HORizontal:DELay:TIMe", "S", () -> delaySeconds, this::setDelay);
    commands.number(
        "HORizontal:POSition",
        "",
        () -> positionPercent,
        percent -> positionPercent = Steps.clamp(percent, 0, 100));
    commands.setting("HORizontal:RECOrdlength", () -> timebase().count(), this::setLength);
    commands.setting(
        "HORizontal:MODe:RECOrdlength",
        () -> timebase().count(),
        command -> {
          if (horizontalMode.get().equals("MAN")) {
            setLength(command);
          }
        });
    commands.number(
        "HORizontal[:MODe]:SAMPLERate",
        "S/S",
        () -> 1 / timebase().periodSeconds(),
        hertz ->
            fixRate(
                Steps.nearest(Steps.clamp(hertz, 1, MOST_RATE_HZ), 1.25, 2.5, 3.125, 5, 6.25, 10)));
  }

  private void setLength(Command command) {
    double rateHz = 1 / timebase().periodSeconds();
    depth = command.integer(0, LEAST_POINTS, MOST_POINTS);
    if (rateIsFixed) {
      fixRate(rateHz);
    }
  }

  private void fixRate(double rateHz) {
    secondsPerDivision = depth / rateHz / DIVISIONS;
    rateIsFixed = true;
  }

  private void addTrigger() {
    commands.keyword("ACQuire:MODe", "SAMple", "HIRes");
    commands.keyword("TRIGger:A:TYPe", "EDGE");
    commands.setting(
        "TRIGger:A:EDGE:SOUrce",
        () -> triggerSource == EdgeTrigger.EXTERNAL ? "AUX" : "CH" + triggerSource,
        command ->
            triggerSource =
                command.is(0, "AUXiliary") ? EdgeTrigger.EXTERNAL : channelNamed(command, 0, "CH"));
    commands.setting(
        "TRIGger:A:EDGE:SLOpe",
        () -> rising ? "RISE" : "FALL",
        command -> rising = command.choice(0, "RISe", "FALL").equals("RIS"));
    commands.number(
        "TRIGger:AUXLevel|TRIGger:A:LEVel:AUXin",
        "V",
        () -> externalLevelVolts,
        volts -> setTriggerLevel(EdgeTrigger.EXTERNAL, volts));
    commands.action(
        "TRIGger",
        command -> {
          command.choice(0, "FORCe");
          force();
        });
    commands.query(
        "TRIGger:STATE",
        () ->
            state() == State.STOPPED
                ? "SAVE"
                : state() == State.RUNNING && sweepsFreely() ? "AUTO" : "READY");
    commands.setting(
        "ACQuire:STATE",
        () -> Replies.bit(state() != State.STOPPED),
        command -> {
          if (command.choice(0, "STOP|OFF|0", "RUN|ON|1").equals("STOP")) {
            stop();
          } else if (stopAfter.get().equals("SEQ")) {
            arm();
          } else {
            run();
          }
        });
  }

  private void addTransfer() {
    commands.setting(
        "DATa:SOUrce", () -> "CH" + source, command -> source = channelNamed(command, 0, "CH"));
    commands.setting(
        "DATa:WIDth|WFMOutpre:BYT_Nr", () -> width, command -> width = command.integer(0, 1, 2));
    commands.setting(
        "DATa:STARt", () -> first, command -> first = command.integer(0, 1, MOST_POINTS));
    commands.setting("DATa:STOP", () -> last, command -> last = command.integer(0, 1, MOST_POINTS));
    commands.query(
        "WFMOutpre:NR_Pt",
        () -> Math.max(0, Math.min(last, acquisition().times().count()) - first + 1));
    commands.query("WFMOutpre:XINcr", () -> acquisition().times().periodSeconds());
    commands.query("WFMOutpre:PT_Off", () -> triggerPoint(acquisition().times()) - (first - 1));
    commands.query(
        "WFMOutpre:XZEro",
        () -> {
          SampleTimes times = acquisition().times();
          return times.startSeconds() + triggerPoint(times) * times.periodSeconds();
        });
    commands.query(
        "WFMOutpre:YMUlt", () -> acquisition().vertical(source).stepVolts() / codeScale());
    commands.query("WFMOutpre:YOFf", () -> (double) middleCode());
    commands.query("WFMOutpre:YZEro", () -> acquisition().vertical(source).centreVolts());
    commands.query("CURVe", this::curve);
  }

  /** The point of the record that is nearest to the trigger. */
  private static int triggerPoint(SampleTimes times) {
    return (int)
        Steps.clamp(Math.rint(-times.startSeconds() / times.periodSeconds()), 0, times.count());
  }

  private double codeScale() {
    return width == 2 ? 16 : 1 / 16.0;
  }

  private int middleCode() {
    return encoding.get().contains("RP") ? 1 << (8 * width - 1) : 0;
  }

  private String curve() {
    Acquisition record = acquisition();
    short[] codes = record.codes(source, record.times().count(), first - 1, last);
    double scale = codeScale();
    int middle = middleCode();
    IntUnaryOperator convert = code -> (int) Math.floor(code * scale) + middle;
    if (encoding.get().equals("ASC")) {
      return Replies.list(codes, convert::applyAsInt);
    }
    ByteOrder order =
        encoding.get().startsWith("S") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    return Replies.block(Replies.binary(codes, convert, width, order), 0);
  }

  @Override
  SampleTimes timebase() {
    SampleTimes delayed = screen(DIVISIONS, depth, MOST_RATE_HZ);
    return delayMode.getAsBoolean()
        ? delayed
        : new SampleTimes(
            -delayed.spanSeconds() * positionPercent / 100,
            delayed.periodSeconds(),
            delayed.count());
  }

  @Override
  boolean sweepsFreely() {
    return triggerMode.get().equals("AUTO");
  }

  @Override
  String reply(Command command, String data) {
    return headers.getAsBoolean()
        ? ":" + command.header().toUpperCase(Locale.ROOT) + " " + data
        : data;
  }
}
