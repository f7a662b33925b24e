package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** A Siglent SDG1032X generator. Its commands take lists of names and values. */
final class SiglentSdg1000x extends Generator {
  private static final int MEMORY_POINTS = 16_384;
  private static final int MOST_WAVEFORMS = 1000;
  private static final double MOST_RATE_HZ = 30e6;

  private final ErrorQueue errors;
  private final Map<String, String> uploads = new HashMap<>();
  private Waveform selected = Waveform.RAMP;
  private String selectedName = "StairUp";
  private boolean pointByPoint;
  private double rateHz = 1e6;
  private double mostAmplitudeVolts = 20;
  private String burstMode = "NCYC";
  private String triggerSource = "INT";

  SiglentSdg1000x(Wiring wiring, ErrorQueue errors) {
    super(
        "Siglent Technologies,SDG1032X,SDG1X000000001,1.01.01.33R1",
        Syntax.SIGLENT,
        wiring,
        new OutputStage(10, Double.POSITIVE_INFINITY, 4));
    this.errors = errors;
    function = "SINE";
    addList("C1:OUTPut", this::output, this::setOutput);
    addList("C1:BSWV|C1:BASIC_WAVE", this::basicWave, this::setBasicWave);
    addList("C1:SRATE|C1:SAMPLERATE", this::sampleRate, this::setSampleRate);
    addList("C1:BTWV|C1:BURSTWAVE", this::burst, this::setBurst);
    commands.setting(
        "C1:ARWV|C1:ARBWAVE", () -> "C1:ARWV INDEX,0,NAME," + selectedName, this::select);
    commands.action("[C1:]WVDT", this::store);
    commands.queryWith("WVDT", this::stored);
  }

  /** Applies the item of a list that starts at an index, and returns how many words it took. */
  @FunctionalInterface
  private interface Item {
    int apply(Command command, int index);
  }

  private void addList(String header, Supplier<String> get, Item item) {
    commands.setting(
        header,
        () -> Mnemonics.shortForm(header) + " " + get.get(),
        command -> {
          int index = 0;
          do {
            index += item.apply(command, index);
          } while (index < command.parameters().size());
        });
  }

  private String output() {
    String load = Double.isInfinite(stage.loadOhms()) ? "HZ" : Replies.plain(stage.loadOhms());
    return Replies.onOff(outputOn) + ",LOAD," + load + ",PLRT,NOR";
  }

  private int setOutput(Command command, int at) {
    switch (command.choice(at, "ON", "OFF", "LOAD", "PLRT")) {
      case "LOAD" ->
          stage.setLoadOhms(
              command.is(at + 1, "HZ") ? Double.POSITIVE_INFINITY : command.number(at + 1, "OHM"));
      case "PLRT" -> command.choice(at + 1, "NOR");
      default -> {
        outputOn = command.isOn(at);
        return 1;
      }
    }
    return 2;
  }

  private String basicWave() {
    double hertz = function.equals("ARB") ? arbitraryFrequencyHz() : frequencyHz;
    return String.format(
        "WVTP,%s,FRQ,%sHZ,PERI,%sS,AMP,%sV,MAX_OUTPUT_AMP,%sV,OFST,%sV,HLEV,%sV,LLEV,%sV,PHSE,0",
        function,
        Replies.plain(hertz),
        Replies.plain(1 / hertz),
        Replies.plain(stage.amplitude()),
        Replies.plain(mostAmplitudeVolts),
        Replies.plain(stage.offset()),
        Replies.plain(stage.high()),
        Replies.plain(stage.low()));
  }

  private int setBasicWave(Command command, int at) {
    switch (command.choice(at, "WVTP", "FRQ", "AMP", "OFST", "HLEV", "LLEV", "MAX_OUTPUT_AMP")) {
      case "WVTP" -> function = command.choice(at + 1, "SINE", "SQUARE", "RAMP", "DC", "ARB");
      case "FRQ" -> {
        frequencyHz = Steps.clamp(command.number(at + 1, "HZ"), LEAST_RATE_HZ, MOST_RATE_HZ);
        rateHz = Math.min(MOST_RATE_HZ, frequencyHz * selected.length());
      }
      case "AMP" -> stage.setAmplitude(command.number(at + 1, "V"));
      case "OFST" -> stage.setOffset(command.number(at + 1, "V"));
      case "HLEV" -> stage.setHigh(command.number(at + 1, "V"));
      case "LLEV" -> stage.setLow(command.number(at + 1, "V"));
      // This limit is kept but not enforced, as has been reported of real firmware.
      default -> mostAmplitudeVolts = Steps.clamp(command.number(at + 1, "V"), 1, 20);
    }
    return 2;
  }

  private String sampleRate() {
    return pointByPoint ? "MODE,TARB,VALUE," + Replies.plain(rateHz) + "Sa/s" : "MODE,DDS";
  }

  private int setSampleRate(Command command, int at) {
    switch (command.choice(at, "MODE", "VALUE", "INTER")) {
      case "MODE" -> pointByPoint = command.choice(at + 1, "DDS", "TARB").equals("TARB");
      case "VALUE" ->
          rateHz = Steps.clamp(command.number(at + 1, "SA/S"), LEAST_RATE_HZ, MOST_RATE_HZ);
      default -> command.choice(at + 1, "HOLD");
    }
    return 2;
  }

  private String burst() {
    return burstOn
        ? "STATE,ON,TRSR," + triggerSource + ",GATE_NCYC," + burstMode + ",TIME," + cycles
        : "STATE,OFF";
  }

  private int setBurst(Command command, int at) {
    String name = command.choice(at, "STATE", "GATE_NCYC", "TRSR", "TIME", "MTRIG");
    if (name.equals("STATE")) {
      burstOn = command.isOn(at + 1);
    } else if (burstOn) {
      // The other items are ignored while bursts are off.
      switch (name) {
        case "GATE_NCYC" -> burstMode = command.choice(at + 1, "NCYC", "GATE");
        case "TRSR" -> triggerSource = command.choice(at + 1, "INT", "EXT", "MAN");
        case "TIME" -> cycles = command.integer(at + 1, 1, MOST_CYCLES);
        default -> {
          if (triggerSource.equals("MAN") && burstMode.equals("NCYC")) {
            trigger();
          }
        }
      }
    }
    return name.equals("MTRIG") ? 1 : 2;
  }

  private static String value(Command command, String name) {
    for (int at = 0; ; at += 2) {
      if (command.is(at, name)) {
        return command.text(at + 1);
      }
    }
  }

  private void store(Command command) {
    String name = value(command, "WVNM");
    String bytes = value(command, "WAVEDATA");
    checkLength(bytes.length() / 2, 2, uploads.size() < MOST_WAVEFORMS ? MEMORY_POINTS : 0);
    if (bytes.length() % 2 != 0) {
      throw ScpiException.invalidBlock();
    }
    uploads.put(name, bytes);
    wiring.log.addUpload();
  }

  private String stored(Command command) {
    String name = value(command, "USER");
    String bytes = uploads.getOrDefault(name, "");
    return "WVDT POS,/Local,WVNM,"
        + name
        + ",LENGTH,"
        + bytes.length()
        + "B,TYPE,6,WAVEDATA,"
        + bytes;
  }

  /** An unknown name keeps the old waveform, without an error. */
  private void select(Command command) {
    String name = value(command, "NAME");
    String bytes = uploads.get(name);
    if (bytes != null) {
      double[] codes = Command.words(bytes, ByteOrder.LITTLE_ENDIAN);
      selected = Waveform.ofCodes(codes, Short.MIN_VALUE, Short.MAX_VALUE, (1 << 14) - 1);
      selectedName = name;
      function = "ARB";
    }
  }

  @Override
  void afterSetting(Command command) {
    super.afterSetting(command);
    // Real firmware queues this after valid commands. One at a time cannot crowd out true errors.
    if (errors.isEmpty()) {
      errors.add(new ScpiException(-108, "Parameter not allowed"));
    }
  }

  @Override
  Waveform arbitrary() {
    return selected;
  }

  @Override
  double arbitraryFrequencyHz() {
    return pointByPoint ? rateHz / selected.length() : frequencyHz;
  }

  @Override
  double clockHz() {
    return 150e6;
  }

  @Override
  boolean awaitsTrigger() {
    return burstOn && (burstMode.equals("GATE") || !triggerSource.equals("INT"));
  }
}
