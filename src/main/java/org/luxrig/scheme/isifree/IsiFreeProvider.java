package org.luxrig.scheme.isifree;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/**
 * Reads {@code isi-free:n=4,k=2,l=2,s=1,gray=true}. Keys that follow from the others may be left
 * out.
 */
public final class IsiFreeProvider implements SchemeProvider {
  @Override
  public String name() {
    return "isi-free";
  }

  @Override
  public Scheme create(Settings spec) {
    int bits = spec.integer("k", 2, 1, IsiFreeCode.MOST_BITS);
    List<IsiFreeCode> codes =
        IsiFreeCode.all().stream().filter(code -> code.bits() == bits).toList();
    int chips = spec.integer("n", 0, 1, Long.SIZE);
    int level = spec.integer("l", 0, 1, Long.SIZE);
    int lead = spec.integer("s", 0, 1, Long.SIZE);
    String known = codes.stream().map(IsiFreeCode::name).collect(Collectors.joining(" "));
    String problem = "%s: there is no such code. For k=%d, (n,k,l) or (n,k,l,s) is one of %s";
    IsiFreeCode code =
        codes.stream()
            .filter(
                one -> (chips == 0 || one.chips() == chips) && (level == 0 || one.level() == level))
            .filter(one -> one.lead() == (lead == 0 ? one.level() : lead))
            .max(Comparator.comparingInt(IsiFreeCode::level))
            .orElseThrow(() -> new InputException(problem.formatted(spec.source(), bits, known)));
    if (spec.has("m")) {
      throw spec.error(
          "m",
          "belongs to the channel, so that uncoded bits can have it too; write --channel"
              + " brownian:molecules="
              + spec.text("m"));
    }
    boolean gray = spec.flag("gray");
    spec.rejectUnknown();
    String keys =
        (code.lead() < code.level() ? ",s=" + code.lead() : "") + (gray ? ",gray=true" : "");
    String whole = "isi-free:n=%s,k=%s,l=%s%s".formatted(code.chips(), bits, code.level(), keys);
    int[] labels = gray ? Crossovers.grayLabels(code) : IntStream.range(0, 1 << bits).toArray();
    return new IsiFree(whole, code, labels);
  }
}
