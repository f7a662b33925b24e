package org.luxrig.internal.virtual;

import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/**
 * The {@code [later]} table of a virtual rig: after some bursts, the rig switches to the light path
 * of another rig file. Both light paths follow one clock, which is kept here.
 */
public final class RoomChange implements FrontEnd {
  private static final String RIG = "later.rig";
  private final VirtualFrontEnd before;
  private final VirtualFrontEnd after;
  private int burstsLeft;
  private double clockSeconds;

  private RoomChange(VirtualFrontEnd before, VirtualFrontEnd after, int bursts) {
    this.before = before;
    this.after = after;
    burstsLeft = bursts;
  }

  /**
   * Reads the table, and returns a supplier of a fresh light path for each time that the rig is
   * opened.
   */
  public static Supplier<RoomChange> read(RigFile file, VirtualFrontEnd frontEnd) {
    return read(file, frontEnd, settings -> {});
  }

  /** Reads the table for virtual instruments, which refuse a link that changes with time. */
  public static RoomChange readForInstruments(RigFile file, VirtualFrontEnd frontEnd) {
    LinkChanges.refuseForInstruments(file.settings());
    return read(file, frontEnd, LinkChanges::refuseForInstruments).get();
  }

  private static Supplier<RoomChange> read(
      RigFile file, VirtualFrontEnd frontEnd, Consumer<Settings> checkOther) {
    int bursts = file.settings().integer("later.after-bursts", 50, 0, Integer.MAX_VALUE);
    // A receiver that has been moved by hand stays where it was put.
    if (!file.settings().has(RIG) || file.receiverPosition().isPresent()) {
      return () -> new RoomChange(frontEnd, frontEnd, 0);
    }
    RigFile named = file.half(RIG, Role.BOTH);
    RigFile other =
        file.settings().has(RigFile.STATED_RATE)
            ? named.with(Map.of(RigFile.STATED_RATE, file.settings().word(RigFile.STATED_RATE)))
            : named;
    if (!other.isVirtual() || other.settings().has(RIG)) {
      throw file.settings().error(RIG, "must name a virtual rig that has no [later] of its own");
    }
    checkOther.accept(other.settings());
    VirtualFrontEnd later = VirtualFrontEnd.read(other);
    other.settings().rejectUnknown();
    if (!later.board().equals(frontEnd.board())) {
      throw file.settings()
          .error(
              RIG,
              "names a rig with another board; give both the same symbol-rate, samples-per-chip,"
                  + " adc-bits and memory");
    }
    return () -> new RoomChange(frontEnd, later, bursts);
  }

  /** Counts a burst, and returns the light path that it takes. */
  public VirtualFrontEnd next() {
    burstsLeft = Math.max(-1, burstsLeft - 1);
    return current();
  }

  /** The light path of the latest burst. */
  public VirtualFrontEnd current() {
    return burstsLeft < 0 ? after : before;
  }

  /** Sets the time at which the next burst starts. */
  void setClock(double seconds) {
    if (!(seconds >= 0 && Double.isFinite(seconds))) {
      throw new IllegalArgumentException("a rig's clock runs from 0 s, and cannot be " + seconds);
    }
    clockSeconds = seconds;
  }

  @Override
  public Run begin(Start start, double sampleRateHz, double idleLevel) {
    // Each burst starts at a whole chip, so rounding errors cannot add up.
    BurstSpan span =
        BurstSpan.startingAt(clockSeconds, start.levels(), sampleRateHz / start.hold());
    clockSeconds = span.secondsAt(span.chips());
    return next().begin(start, sampleRateHz, idleLevel, span);
  }
}
