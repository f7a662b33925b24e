package org.luxrig.rig.pi;

import java.nio.file.Path;
import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;

/** Opens {@code kind = "pi"} rigs. Pi4J is not loaded until one is opened. */
public final class PiRigProvider implements RigProvider {
  @Override
  public String kind() {
    return "pi";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    Wiring wiring = Wiring.read(file);
    return progress -> PiRig.open(wiring, RaspberryPi.at(Path.of("/")), Clock.SYSTEM, progress);
  }
}
