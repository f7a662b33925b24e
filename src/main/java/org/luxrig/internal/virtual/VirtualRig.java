package org.luxrig.internal.virtual;

import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;

/** A virtual board in this process, with its clock, for which the wire protocol has no command. */
public record VirtualRig(Rig board, RoomChange light) implements Rig {
  @Override
  public void setClock(double seconds) {
    light.setClock(seconds);
  }

  @Override
  public String description() {
    return board.description();
  }

  @Override
  public Clocking clocking() {
    return board.clocking();
  }

  @Override
  public int maxChips() {
    return board.maxChips();
  }

  @Override
  public double maxDrive() {
    return board.maxDrive();
  }

  @Override
  public Capture play(Playback playback) {
    return board.play(playback);
  }

  @Override
  public void close() {
    board.close();
  }
}
