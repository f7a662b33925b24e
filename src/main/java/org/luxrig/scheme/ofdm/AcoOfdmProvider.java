package org.luxrig.scheme.ofdm;

import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code aco-ofdm:m=16}. */
public final class AcoOfdmProvider implements SchemeProvider {
  @Override
  public String name() {
    return "aco-ofdm";
  }

  @Override
  public Scheme create(Settings spec) {
    return LacoOfdmProvider.read(name(), spec, false);
  }
}
