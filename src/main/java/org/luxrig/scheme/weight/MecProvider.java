package org.luxrig.scheme.weight;

import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code mec:k=4,d=3}: minimum-energy codes. */
public final class MecProvider implements SchemeProvider {
  @Override
  public String name() {
    return "mec";
  }

  @Override
  public Scheme create(Settings spec) {
    MinimumEnergy words =
        new MinimumEnergy(spec.integer("k", 4, 1, 6), spec.integer("d", 3, 2, 32));
    if (words.chips() > Long.SIZE) {
      throw spec.error(
          "k",
          "and d give words of %s chips, and the limit is %s; lower one of them"
              .formatted(words.chips(), Long.SIZE));
    }
    return WeightCode.read(
        "mec:k=" + words.bits() + ",d=" + words.distance(), spec, words, words.bits());
  }
}
