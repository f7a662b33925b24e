package org.luxrig.lab;

import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;

/** Keeps one rig open from task to task, since opening a board restarts it. */
final class Stations implements AutoCloseable {
  private @Nullable Station open;

  Station get(String name, RigFile file, Progress progress) {
    if (open == null || !open.name().equals(name)) {
      close();
      open = Station.open(name, file, progress);
    }
    return open;
  }

  @Override
  public void close() {
    Station last = open;
    open = null;
    if (last != null) {
      last.close();
    }
  }
}
