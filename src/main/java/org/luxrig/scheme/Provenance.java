package org.luxrig.scheme;

import java.util.Locale;

/**
 * How one part of a model was made. A part that was solved and then trained further has two.
 *
 * @param frames how many frames of gradient descent the part has kept, or else 0
 */
public record Provenance(Part part, Method method, long frames) {
  /** A part of a model. */
  public enum Part {
    TRANSMITTER,
    ADAPTER,
    RECEIVER;

    /** The name in a model file. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A way to make a part. Only descent is learning from frames. */
  public enum Method {
    /** By a rule, or by a search that uses the channel's model and no frames. */
    DESIGN,
    /** By solving equations. */
    CLOSED_FORM,
    /** By gradient descent on frames. */
    DESCENT,
    /** As it was before. This tells a step that changed nothing from one that was not recorded. */
    UNCHANGED;

    /** The name in a model file. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public static Provenance designed(Part part) {
    return new Provenance(part, Method.DESIGN, 0);
  }

  public static Provenance solved(Part part) {
    return new Provenance(part, Method.CLOSED_FORM, 0);
  }

  public static Provenance descended(Part part, long frames) {
    return new Provenance(part, Method.DESCENT, frames);
  }
}
