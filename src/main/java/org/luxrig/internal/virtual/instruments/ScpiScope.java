package org.luxrig.internal.virtual.instruments;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.luxrig.internal.virtual.SampleTimes;

/** The commands that Rigol's and Keysight's oscilloscopes spell alike. */
abstract class ScpiScope extends Scope {
  static final String CHANNEL = "CHANnel";
  private static final String EDGE = "TRIGger[:EDGE]:";

  final Supplier<String> format;
  int waveformSource = 1;
  private final Supplier<String> sweep;

  /**
   * What turns the transferred codes into seconds and volts.
   *
   * @param yOrigin in codes for Rigol, and in volts for Keysight
   */
  record Preamble(
      int format,
      int type,
      int points,
      SampleTimes times,
      double yIncrement,
      Number yOrigin,
      int yReference) {
    List<Number> fields() {
      return List.of(
          format,
          type,
          points,
          1,
          times.periodSeconds(),
          times.startSeconds(),
          0,
          yIncrement,
          yOrigin,
          yReference);
    }
  }

  ScpiScope(String identity, Wiring wiring, ScopeChannel.Ranges ranges, boolean hasExternalInput) {
    super(identity, Syntax.SCPI, wiring, ranges);
    for (int number = 1; number <= CHANNELS; number++) {
      ScopeChannel channel = channel(number);
      String branch = CHANNEL + number;
      commands.toggle(branch + ":DISPlay", () -> channel.displayed, on -> channel.displayed = on);
      commands.number(branch + ":PROBe", "X", channel::probe, channel::setProbe);
      commands.number(branch + ":SCALe", "V", channel::scale, channel::setScale);
      commands.setting(
          branch + ":COUPling",
          () -> channel.coupling,
          command ->
              channel.coupling = Vertical.Coupling.valueOf(command.choice(0, "DC", "AC", "GND")));
      commands.flag(branch + ":BWLimit", false);
    }
    commands.event("RUN", this::run);
    commands.event("STOP", this::stop);
    commands.keyword("TIMebase:MODE", "MAIN");
    commands.keyword("ACQuire:TYPE", "NORMal", "HRESolution");
    commands.query("ACQuire:SRATe", () -> 1 / timebase().periodSeconds());
    commands.keyword("TRIGger:MODE", "EDGE");
    sweep = commands.keyword("TRIGger:SWEep", "AUTO", "NORMal", "SINGle");
    commands.setting(
        EDGE + "SOURce",
        () -> triggerSource == EdgeTrigger.EXTERNAL ? "EXT" : "CHAN" + triggerSource,
        command ->
            triggerSource =
                hasExternalInput && command.is(0, "EXTernal")
                    ? EdgeTrigger.EXTERNAL
                    : channelNamed(command, 0, CHANNEL));
    commands.number(
        EDGE + "LEVel",
        "V",
        () -> triggerLevel(triggerSource),
        volts -> setTriggerLevel(triggerSource, volts));
    commands.setting(
        EDGE + "SLOPe",
        () -> rising ? "POS" : "NEG",
        command -> rising = command.choice(0, "POSitive", "NEGative").equals("POS"));
    commands.setting(
        "WAVeform:SOURce",
        () -> "CHAN" + waveformSource,
        command -> waveformSource = channelNamed(command, 0, CHANNEL));
    format = commands.keyword("WAVeform:FORMat", "BYTE", "WORD", "ASCii");
    addPreamble();
  }

  abstract Preamble preamble();

  private void addPreamble() {
    commands.query(
        "WAVeform:PREamble",
        () ->
            preamble().fields().stream()
                .map(
                    field ->
                        field instanceof Double number ? Replies.number(number) : field.toString())
                .collect(Collectors.joining(",")));
    List<String> names =
        List.of("XINCrement", "XORigin", "XREFerence", "YINCrement", "YORigin", "YREFerence");
    for (String name : names) {
      commands.query("WAVeform:" + name, () -> preamble().fields().get(4 + names.indexOf(name)));
    }
  }

  final void addTimebase(String delayHeader, double leastSeconds, double mostSeconds) {
    commands.number(
        "TIMebase[:MAIN]:SCALe",
        "S",
        () -> secondsPerDivision,
        seconds -> secondsPerDivision = Steps.oneTwoFive(seconds, leastSeconds, mostSeconds));
    commands.number("TIMebase[:MAIN]:" + delayHeader, "S", () -> delaySeconds, this::setDelay);
  }

  @Override
  final boolean sweepsFreely() {
    return sweep.get().equals("AUTO");
  }
}
