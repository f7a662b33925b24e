package org.luxrig.internal.bench;

import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;

/** Owns the bench's open rig, so that any thread can switch the LED off. */
public final class BenchRigHandle {
  private @Nullable Station station;
  private boolean lit = true;

  public synchronized boolean isLit() {
    return lit;
  }

  synchronized Optional<Station> station() {
    return Optional.ofNullable(station);
  }

  /** Opens the rig. That may take seconds, during which the light may be switched off. */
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

  /** Switching off closes the rig, even in the middle of a burst. */
  public void light(boolean on) {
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
