package org.luxrig.scheme.weight;

import java.util.List;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code cwc:k=12,n=16,m=5}: constant-weight codes. */
public final class CwcProvider implements SchemeProvider {
  @Override
  public String name() {
    return "cwc";
  }

  @Override
  public Scheme create(Settings spec) {
    ConstantWeight.Part part = part(spec, "", 16, 5, Long.SIZE);
    WordSet words = new ConstantWeight(List.of(part));
    int bits = WeightCode.bits(spec, words);
    return WeightCode.read(
        "cwc:k=%s,n=%s,m=%s".formatted(bits, part.chips(), part.weight()), spec, words, bits);
  }

  /** Reads the keys {@code n} and {@code m}, each with a suffix. */
  static ConstantWeight.Part part(
      Settings spec, String suffix, int usualChips, int usualWeight, int mostChips) {
    int chips = spec.integer("n" + suffix, Math.min(usualChips, mostChips), 2, mostChips);
    return new ConstantWeight.Part(
        chips, spec.integer("m" + suffix, Math.min(usualWeight, chips / 2), 1, chips - 1));
  }
}
