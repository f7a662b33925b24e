package org.luxrig.rig.virtual;

import java.nio.file.Path;
import org.luxrig.rig.RigFile;

/** Lets tests of other packages see a served board's LED. */
public final class Lamp {
  private Lamp() {}

  public static boolean isLit(BoardServer board) {
    return board.isLit();
  }

  /** Serves a board whose clock stands still, so that only its host can switch the LED off. */
  public static BoardServer withoutWatchdog(RigFile file, Path link) {
    return BoardServer.start(file, link, () -> 0);
  }
}
