package org.luxrig.lab;

import org.luxrig.InputException;
import org.luxrig.code.line.Constraint;
import org.luxrig.format.Settings;

/** Parses the specs of run-length and DC constraints. */
public final class Constraints {
  private static final int MOST = 256;

  private Constraints() {}

  /** Reads {@code rll:d=1,k=3} or {@code dc-free:n=5}. */
  public static Constraint parse(String name) {
    Settings spec = Settings.spec(name);
    Constraint constraint;
    if (name.startsWith("dc-free:") && spec.has("n")) {
      constraint = Constraint.dcFree(spec.integer("n", 0, 3, MOST));
    } else if (name.startsWith("rll:")) {
      int least = spec.integer("d", 0, 0, MOST - 1);
      constraint =
          spec.has("k")
              ? Constraint.runLength(least, spec.integer("k", 0, least + 1, MOST))
              : Constraint.runLength(least);
    } else {
      throw new InputException(name + ": not a constraint; write rll:d=1,k=3 or dc-free:n=5");
    }
    spec.rejectUnknown();
    return constraint;
  }
}
