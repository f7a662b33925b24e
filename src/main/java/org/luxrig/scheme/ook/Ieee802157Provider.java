package org.luxrig.scheme.ook;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.luxrig.code.fec.Coding;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code ieee802157:mcs=3}: the coding of a payload in a mode of PHY I or PHY II. */
public final class Ieee802157Provider implements SchemeProvider {
  private static final int FIRST_OF_PHY_II = 16;

  /** PHY I interleaves codewords, which takes several. */
  private static final int PHY_I_CODEWORDS = 8;

  private static final int UNCODED_BITS = 256;

  /** PHY I's largest payload is 1,023 octets. PHY II's is larger than a frame here may be. */
  private static final int MOST_PHY_I_BITS = 1023 * Byte.SIZE;

  private static final int MOST_BITS = 1 << 16;

  private record Mode(String line, String fec, int... numbers) {}

  private static final List<Mode> MODES =
      List.of(
          new Mode("manchester", "rs-15-7+interleave+cc-1/4", 0),
          new Mode("manchester", "rs-15-11+interleave+cc-1/3", 1),
          new Mode("manchester", "rs-15-11+interleave+cc-2/3", 2),
          new Mode("manchester", "rs-15-11+interleave", 3),
          new Mode("manchester", Coding.NONE, 4),
          new Mode("4b6b", "rs-15-2+interleave", 5),
          new Mode("4b6b", "rs-15-4+interleave", 6),
          new Mode("4b6b", "rs-15-7+interleave", 7),
          new Mode("4b6b", Coding.NONE, 8, 20),
          new Mode("4b6b", "rs-64-32", 16, 18),
          new Mode("4b6b", "rs-160-128", 17, 19),
          new Mode("8b10b", "rs-64-32", 21, 23, 25, 27),
          new Mode("8b10b", "rs-160-128", 22, 24, 26, 28),
          new Mode("8b10b", Coding.NONE, 29));

  @Override
  public String name() {
    return "ieee802157";
  }

  @Override
  public Scheme create(Settings spec) {
    double number = spec.has("mcs") ? spec.number("mcs") : -1;
    String range = "must be a mode from 0 to 8, of PHY I, or from 16 to 29, of PHY II";
    Mode mode =
        MODES.stream()
            .filter(one -> IntStream.of(one.numbers).anyMatch(mcs -> mcs == number))
            .findFirst()
            .orElseThrow(() -> spec.error("mcs", range));
    boolean first = number < FIRST_OF_PHY_II;
    int usual = Coding.usualBits(mode.fec) * (first ? PHY_I_CODEWORDS : 1);
    int bits =
        spec.integer(
            "k", usual > 0 ? usual : UNCODED_BITS, Byte.SIZE, first ? MOST_PHY_I_BITS : MOST_BITS);
    if (bits % Byte.SIZE != 0) {
      throw spec.error("k", "is " + bits + ", but a payload is whole octets; take a multiple of 8");
    }
    // The modes with 4B6B are those of VPPM.
    return OokSpec.build(
        name() + ":mcs=" + (int) number,
        spec,
        Objects.requireNonNull(WordTable.ALL.get(mode.line)),
        Coding.of(mode.fec, bits),
        mode.line.equals("4b6b"));
  }
}
