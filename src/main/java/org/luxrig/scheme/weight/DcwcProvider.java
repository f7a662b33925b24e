package org.luxrig.scheme.weight;

import java.util.List;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code dcwc:k=12,n1=10,m1=2,n2=10,m2=3}: doubly constant-weight codes. */
public final class DcwcProvider implements SchemeProvider {
  @Override
  public String name() {
    return "dcwc";
  }

  @Override
  public Scheme create(Settings spec) {
    ConstantWeight.Part first = CwcProvider.part(spec, "1", 10, 2, Long.SIZE - 2);
    ConstantWeight.Part second = CwcProvider.part(spec, "2", 10, 3, Long.SIZE - first.chips());
    WordSet words = new ConstantWeight(List.of(first, second));
    int bits = WeightCode.bits(spec, words);
    return WeightCode.read(
        "dcwc:k=%s,n1=%s,m1=%s,n2=%s,m2=%s"
            .formatted(bits, first.chips(), first.weight(), second.chips(), second.weight()),
        spec,
        words,
        bits);
  }
}
