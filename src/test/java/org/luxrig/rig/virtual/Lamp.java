package org.luxrig.rig.virtual;

/** Lets tests of other packages see a served board's LED. */
public final class Lamp {
  private Lamp() {}

  public static boolean isLit(BoardServer board) {
    return board.isLit();
  }
}
