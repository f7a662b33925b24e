package org.luxrig.rig.split;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;
import org.luxrig.rig.Role;

/** Opens {@code kind = "split"} rigs. */
public final class SplitRigProvider implements RigProvider {
  @Override
  public String kind() {
    return "split";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    if (file.role() != Role.BOTH) {
      throw file.settings()
          .error("kind", "cannot be split, since this rig is itself half of a split rig");
    }
    if (file.settings().text("tx").equals(file.settings().text("rx"))) {
      throw file.settings()
          .error("rx", "is the same device as tx; one that does both needs no split rig");
    }
    Function<Progress, Rig> transmitter = file.half("tx", Role.TRANSMIT).prepare();
    Function<Progress, Rig> receiver = file.half("rx", Role.RECEIVE).prepare();
    double latencySeconds = file.settings().quantity("latency", "s", 0.1, 0, 10);
    return progress -> {
      Deque<Rig> opened = new ArrayDeque<>();
      try {
        opened.add(transmitter.apply(progress));
        opened.add(receiver.apply(progress));
        SplitRig rig = new SplitRig(opened.getFirst(), opened.getLast(), latencySeconds);
        if (rig.clocking().samplesPerChip() < 2) {
          throw file.settings()
              .error(
                  "rx",
                  "takes %s, under 2 samples for each chip of the transmitter; set a lower symbol-rate here"
                      .formatted(Quantities.show(rig.clocking().sampleRateHz(), "S/s")));
        }
        return rig;
      } catch (RuntimeException e) {
        opened.forEach(Rig::close);
        throw e;
      }
    };
  }
}
