package org.luxrig.lab;

import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;

/**
 * A live bench's hold on its rig. One thread opens and uses it, and any thread can put the light
 * out.
 */
final class Plug {
  private @Nullable Station station;
  private boolean lit = true;

  synchronized boolean isLit() {
    return lit;
  }

  synchronized Optional<Station> station() {
    return Optional.ofNullable(station);
  }

  /** Opening may take seconds, in which the light may be put out. */
  Station open(String name, RigFile file, Progress progress) {
    close();
    Station opened = Station.open(name, file, progress);
    synchronized (this) {
      if (lit) {
        station = opened;
        return opened;
      }
    }
    opened.close();
    throw new CancellationException();
  }

  /** Putting it out closes the rig, even in the middle of a burst. */
  void light(boolean on) {
    synchronized (this) {
      lit = on;
    }
    if (!on) {
      close();
    }
  }

  void close() {
    Station last;
    synchronized (this) {
      last = station;
      station = null;
    }
    try {
      if (last != null) {
        last.close();
      }
    } catch (RigException gone) {
      // A board that cannot be told goes dark by its own watchdog.
    }
  }
}
