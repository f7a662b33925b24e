package org.luxrig.scheme.ook;

import java.util.Arrays;
import java.util.List;
import org.luxrig.code.line.LineCode;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;
import org.luxrig.scheme.Schemes;

/** Reads {@code ook:line=4b6b,k=12}. */
public final class OokProvider implements SchemeProvider {
  /** As many as VLCnet's, so that frame error rates compare. */
  private static final int DEFAULT_BITS = 12;

  @Override
  public String name() {
    return "ook";
  }

  @Override
  public Scheme create(Settings spec) {
    List<String> keys = Arrays.stream(LineCode.values()).map(LineCode::key).toList();
    String key = spec.choice("line", keys);
    LineCode line =
        Arrays.stream(LineCode.values())
            .filter(code -> code.key().equals(key))
            .findFirst()
            .orElseThrow();
    int bits = spec.integer("k", DEFAULT_BITS, 1, 4096);
    if (bits % line.bitsPerWord() != 0) {
      throw spec.error(
          "k", "is " + bits + ", but " + line.key() + " needs a multiple of " + line.bitsPerWord());
    }
    Ook scheme = new Ook(line, bits, Schemes.backToBack(spec));
    spec.rejectUnknown();
    return scheme;
  }
}
