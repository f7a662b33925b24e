package org.example.ppm;

import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code ppm:k=3}. The file in META-INF/services makes it known to luxrig. */
public final class PpmProvider implements SchemeProvider {
  @Override
  public String name() {
    return "ppm";
  }

  @Override
  public Scheme create(Settings spec) {
    int bits = spec.integer("k", 2, 1, 8);
    spec.rejectUnknown();
    return new Ppm(bits);
  }
}
