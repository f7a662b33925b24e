package org.luxrig.scheme.ook;

import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code vppm:line=4b6b,fec=rs-15-7,dimming=0.3}: variable pulse position modulation. */
public final class VppmProvider implements SchemeProvider {
  @Override
  public String name() {
    return "vppm";
  }

  @Override
  public Scheme create(Settings spec) {
    return OokSpec.read(name(), spec, true);
  }
}
