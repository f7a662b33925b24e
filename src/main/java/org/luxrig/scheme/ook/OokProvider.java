package org.luxrig.scheme.ook;

import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code ook:line=4b6b,fec=rs-15-11,dimming=0.3}. */
public final class OokProvider implements SchemeProvider {
  @Override
  public String name() {
    return "ook";
  }

  @Override
  public Scheme create(Settings spec) {
    return OokSpec.read(name(), spec, false);
  }
}
