package org.luxrig.rig.virtual;

import java.util.function.Function;
import java.util.function.Supplier;
import org.luxrig.Progress;
import org.luxrig.internal.virtual.RoomChange;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.internal.virtual.VirtualRig;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;
import org.luxrig.rig.Role;
import org.luxrig.rig.board.BoardRig;
import org.luxrig.rig.board.LocalTransport;

/** Opens {@code kind = "virtual"} rigs in this process. */
public final class VirtualRigProvider implements RigProvider {
  @Override
  public String kind() {
    return "virtual";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    if (file.role() != Role.BOTH) {
      throw file.settings()
          .error(
              "kind",
              "is virtual, and simulated light reaches no other device; give a split rig two real"
                  + " ones, or set receiver.clock-offset-ppm in one virtual rig");
    }
    VirtualFrontEnd frontEnd = VirtualFrontEnd.read(file);
    Supplier<RoomChange> lights = RoomChange.read(file, frontEnd);
    return progress -> {
      frontEnd.warnings().forEach(progress::warn);
      RoomChange light = lights.get();
      LocalTransport transport = new LocalTransport(frontEnd.board(), light);
      return new VirtualRig(
          BoardRig.connect(file.settings().source(), transport, file, progress), light);
    };
  }
}
