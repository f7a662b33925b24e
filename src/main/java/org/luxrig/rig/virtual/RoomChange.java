package org.luxrig.rig.virtual;

import java.util.function.Supplier;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/** The {@code [later]} of a virtual rig: after some bursts its light takes another rig's path. */
final class RoomChange implements FrontEnd {
  private static final String RIG = "later.rig";
  private final Bench before;
  private final Bench after;
  private int burstsLeft;

  private RoomChange(Bench before, Bench after, int bursts) {
    this.before = before;
    this.after = after;
    burstsLeft = bursts;
  }

  /** Gives a light path each time that the rig is opened. */
  static Supplier<FrontEnd> read(RigFile file, Bench bench) {
    int bursts = file.settings().integer("later.after-bursts", 50, 0, Integer.MAX_VALUE);
    if (!file.settings().has(RIG)) {
      return () -> bench;
    }
    RigFile other = file.half(RIG, Role.BOTH);
    if (!other.isVirtual() || other.settings().has(RIG)) {
      throw file.settings().error(RIG, "must name a virtual rig that has no [later] of its own");
    }
    Bench later = Bench.read(other);
    other.settings().rejectUnknown();
    if (!later.board().equals(bench.board())) {
      throw file.settings()
          .error(
              RIG,
              "names a rig with another board; give both the same symbol-rate, samples-per-chip,"
                  + " adc-bits and memory");
    }
    return () -> new RoomChange(bench, later, bursts);
  }

  @Override
  public Run begin(Start start, double sampleRateHz, double idleLevel) {
    burstsLeft = Math.max(-1, burstsLeft - 1);
    return (burstsLeft < 0 ? after : before).begin(start, sampleRateHz, idleLevel);
  }
}
