package org.luxrig.scheme;

import java.util.Locale;
import org.luxrig.code.fec.Coding;
import org.luxrig.format.Settings;

/** Reads the forward error correction of a spec. */
public final class Codings {
  private static final String FEC = "fec";

  private Codings() {}

  /**
   * Reads {@code fec} and {@code k}, which is one codeword's data by default.
   *
   * @param uncodedBits the default where there is no code
   */
  public static Coding read(Settings spec, int uncodedBits, int mostBits) {
    String name = spec.has(FEC) ? spec.text(FEC).toLowerCase(Locale.ROOT) : Coding.NONE;
    int usual;
    try {
      usual = Coding.usualBits(name);
    } catch (IllegalArgumentException e) {
      throw spec.error(FEC, "is " + name + ", but " + e.getMessage());
    }
    if (usual > mostBits && !spec.has("k")) {
      throw spec.error(
          FEC,
          "takes %s bits a frame, and the limit is %s; interleave fewer rows"
              .formatted(usual, mostBits));
    }
    return Coding.of(name, spec.integer("k", usual > 0 ? usual : uncodedBits, 1, mostBits));
  }
}
