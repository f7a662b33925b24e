package org.luxrig.rig.pi;

import java.util.function.IntToDoubleFunction;

/** The MCP3008 (DS21295, section 5) and MCP3208 (DS21298, section 5). A floating DOUT reads 1. */
final class AdcModel implements ChipModel {
  private final int bits;
  private final IntToDoubleFunction partOfReference;
  private int sinceStart;
  private int configuration;
  private int code;

  AdcModel(int bits, IntToDoubleFunction partOfReference) {
    this.bits = bits;
    this.partOfReference = partOfReference;
  }

  @Override
  public void select() {
    sinceStart = -1;
    configuration = 0;
  }

  @Override
  public boolean clock(boolean in) {
    if (sinceStart < 0) {
      sinceStart = in ? 0 : -1;
      return true;
    }
    sinceStart++;
    if (sinceStart <= 4) {
      configuration = 2 * configuration + (in ? 1 : 0);
      return true;
    }
    if (sinceStart == 5) {
      int channel = configuration % 8;
      boolean singleEnded = configuration >= 8;
      double input =
          partOfReference.applyAsDouble(channel)
              - (singleEnded ? 0 : partOfReference.applyAsDouble(channel ^ 1));
      code = (int) Math.max(0, Math.min((1 << bits) - 1, Math.floor(input * (1 << bits))));
      return true;
    }
    // The null bit, the result from its top bit down, then back up again, then zeros.
    int place = Math.abs(bits - (sinceStart - 6));
    return place < bits && (code >> place) % 2 == 1;
  }

  @Override
  public void deselect() {}
}
