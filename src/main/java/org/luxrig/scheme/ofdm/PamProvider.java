package org.luxrig.scheme.ofdm;

import org.luxrig.code.fec.Coding;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;
import org.luxrig.scheme.Schemes;

/** Reads {@code pam:m=4}. */
public final class PamProvider implements SchemeProvider {
  /** As many as VLCnet's, and whole chips at every order. */
  private static final int UNCODED_BITS = 12;

  @Override
  public String name() {
    return "pam";
  }

  @Override
  public Scheme create(Settings spec) {
    int bits = ModemSpec.order(spec, 4, 16);
    Coding coding = ModemSpec.coding(spec, bits, UNCODED_BITS);
    boolean backToBack = Schemes.backToBack(spec);
    spec.rejectUnknown();
    return new ModemScheme(
        "pam:m=" + (1 << bits) + ModemSpec.keys(coding) + (backToBack ? ",guard=none" : ""),
        Pam.of(bits),
        coding,
        !backToBack);
  }
}
