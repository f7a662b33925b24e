package org.luxrig.internal.virtual.instruments;

import java.nio.ByteOrder;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What Rigol's oscilloscopes share: the trigger's status, and reading the memory in pieces. */
abstract class RigolScope extends ScpiScope {
  private static final int MOST_READ_POINTS = 250_000;

  final Supplier<String> mode;

  /** The depth that was chosen, as it would be for one channel; 0 if it is automatic. */
  int depth;

  private final int screenPoints;
  private int first = 1;
  private int last;
  private boolean staleStop;
  private boolean triggerUnreported;

  RigolScope(String identity, Wiring wiring, ScopeChannel.Ranges ranges, int screenPoints) {
    super(identity, wiring, ranges, false);
    this.screenPoints = screenPoints;
    last = screenPoints;
    for (int number = 1; number <= CHANNELS; number++) {
      ScopeChannel channel = channel(number);
      String branch = CHANNEL + number;
      BooleanSupplier vernier = commands.flag(branch + ":VERNier", false);
      commands.action(
          branch + ":SCALe",
          command -> {
            double volts = command.number(0, "V");
            channel.setScale(vernier.getAsBoolean() ? volts : Steps.oneTwoFive(volts, 1e-6, 1e6));
          });
      commands.number(
          branch + ":OFFSet", "V", () -> -channel.centre(), volts -> channel.setCentre(-volts));
    }
    addTimebase("OFFSet", 5e-9, 50);
    commands.event(
        "SINGle",
        () -> {
          staleStop = state() == State.STOPPED;
          triggerUnreported = true;
          arm();
        });
    commands.event("TFORce", this::force);
    commands.query("TRIGger:STATus", this::status);
    commands.action(
        "ACQuire:MDEPth",
        command -> {
          int wanted = command.is(0, "AUTO") ? 0 : depthFor(command.number(0, "PTS"));
          depth = state() == State.STOPPED ? depth : wanted;
        });
    mode = commands.keyword("WAVeform:MODE", "NORMal", "MAXimum", "RAW");
    commands.setting(
        "WAVeform:STARt", () -> first, command -> first = command.integer(0, 1, Integer.MAX_VALUE));
    commands.setting(
        "WAVeform:STOP", () -> last, command -> last = command.integer(0, 1, Integer.MAX_VALUE));
    commands.query("WAVeform:DATA", this::data);
  }

  /** The listed depth that a request selects. */
  abstract int depthFor(double points);

  /** How many transferred codes make one of the converter's. */
  abstract double codeScale();

  /** The transferred code in the middle of the screen. */
  abstract int reference();

  /** The number of points that the preamble states, given the record's and the piece's. */
  abstract int statedPoints(int record, int piece);

  /** 1, 2 or 4, since the channels that are on share the converter. */
  final int sharing() {
    return displayedChannels() > 2 ? 4 : Math.max(1, displayedChannels());
  }

  final boolean isWord() {
    return format.get().equals("WORD");
  }

  private String status() {
    if (staleStop) {
      staleStop = false;
      return "STOP";
    }
    if (state() != State.STOPPED) {
      return state() == State.RUNNING && sweepsFreely() ? "AUTO" : "WAIT";
    }
    boolean fleeting = triggerUnreported && hasRecord();
    triggerUnreported = false;
    return fleeting ? "TD" : "STOP";
  }

  private int points(Acquisition record) {
    int held = record.times().count();
    return held == 0 || (state() == State.STOPPED && !mode.get().equals("NORM"))
        ? held
        : screenPoints;
  }

  @Override
  final Preamble preamble() {
    Acquisition record = acquisition();
    Vertical vertical = record.vertical(waveformSource);
    int points = points(record);
    double increment = vertical.stepVolts() / codeScale();
    return new Preamble(
        List.of("BYTE", "WORD", "ASC").indexOf(format.get()),
        List.of("NORM", "MAX", "RAW").indexOf(mode.get()),
        statedPoints(points, Math.max(0, Math.min(last, points) - first + 1)),
        record.times().withCount(points),
        increment,
        Math.round(-vertical.centreVolts() / increment),
        reference());
  }

  /** A piece that is too long gives an empty block. */
  private String data() {
    Acquisition record = acquisition();
    int points = points(record);
    int most = format.get().equals("ASC") ? MOST_READ_POINTS / 16 : MOST_READ_POINTS;
    if (Math.min(last, points) - first >= most) {
      throw ScpiException.outOfRange().withReply(Replies.block("", 9));
    }
    short[] codes = record.codes(waveformSource, points, first - 1, last);
    double scale = codeScale();
    int reference = reference();
    return Replies.block(
        format.get().equals("ASC")
            ? Replies.list(codes, record.vertical(waveformSource)::volts)
            : Replies.binary(
                codes,
                code -> (int) Math.floor(code * scale) + reference,
                isWord() ? 2 : 1,
                ByteOrder.LITTLE_ENDIAN),
        9);
  }
}
