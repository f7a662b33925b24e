package org.luxrig.lab;

import java.util.function.Function;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;

/** A rig that takes its captures from elsewhere: from another rig, or from a run's folder. */
record Deck(Clocking clocking, int maxChips, Function<Playback, Capture> source) implements Rig {
  @Override
  public String description() {
    return "a recording";
  }

  @Override
  public Capture play(Playback playback) {
    return source.apply(playback);
  }

  @Override
  public void close() {}
}
