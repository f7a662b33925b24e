package org.luxrig.internal.virtual;

import java.util.function.Supplier;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/**
 * The {@code [later]} table of a virtual rig: after some bursts, the rig switches to the light path
 * of another rig file.
 */
public final class RoomChange implements FrontEnd {
  private static final String RIG = "later.rig";
  private final VirtualFrontEnd before;
  private final VirtualFrontEnd after;
  private int burstsLeft;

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
    int bursts = file.settings().integer("later.after-bursts", 50, 0, Integer.MAX_VALUE);
    // A receiver that has been moved by hand stays where it was put.
    if (!file.settings().has(RIG) || file.receiverPosition().isPresent()) {
      return () -> new RoomChange(frontEnd, frontEnd, 0);
    }
    RigFile other = file.half(RIG, Role.BOTH);
    if (!other.isVirtual() || other.settings().has(RIG)) {
      throw file.settings().error(RIG, "must name a virtual rig that has no [later] of its own");
    }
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

  @Override
  public Run begin(Start start, double sampleRateHz, double idleLevel) {
    return next().begin(start, sampleRateHz, idleLevel);
  }
}
