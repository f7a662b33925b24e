package org.luxrig.internal.measure;

import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;

/** Keeps one rig open from task to task, since opening a board restarts it. */
public final class OpenRigCache implements AutoCloseable {
  private @Nullable Station open;
  private String identity = "";

  public Station get(String name, RigFile file, Progress progress) {
    String wanted = name + "\n" + file.settings() + "\n" + file.symbolRateHz(0);
    if (open == null || !identity.equals(wanted)) {
      close();
      identity = wanted;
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
