package org.luxrig.rig;

import java.util.function.Function;
import org.luxrig.Progress;

/** A kind of rig, found through {@link java.util.ServiceLoader}. */
public interface RigProvider {
  /** The {@code kind} in a rig file. */
  String kind();

  /**
   * Reads and checks this kind's keys, without touching any device.
   *
   * @return what opens the device
   */
  Function<Progress, Rig> prepare(RigFile file);
}
