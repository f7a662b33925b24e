package org.luxrig.internal.measure;

import java.util.function.Function;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;

/**
 * A rig that delegates {@code play} to a function, to replay stored captures or to record another
 * rig's.
 */
public record CallbackRig(Clocking clocking, int maxChips, Function<Playback, Capture> source)
    implements Rig {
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
