package org.luxrig.scheme.ook;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.luxrig.code.fec.Coding;
import org.luxrig.code.line.Line;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

/** What the specs of on-off schemes share: {@code k}, {@code dimming} and {@code guard}. */
final class OokSpec {
  /** As many as VLCnet's, so that frame error rates compare. */
  private static final int UNCODED_BITS = 12;

  private static final int MOST_BITS = 1 << 16;
  private static final int MOST_CHIPS = 1 << 18;
  private static final int LONGEST_SLOT = 20;
  private static final String DIMMING = "dimming";

  private OokSpec() {}

  /** Reads {@code line} and {@code fec} too. */
  static Scheme read(String family, Settings spec, boolean positioned) {
    WordTable table =
        Objects.requireNonNull(
            WordTable.ALL.get(spec.choice("line", List.copyOf(WordTable.ALL.keySet()))));
    int group = table.isVariableLength() ? 1 : table.entries().get(0).sourceBits();
    Coding coding = Codings.read(spec, (UNCODED_BITS + group - 1) / group * group, MOST_BITS);
    if (coding.isNone() && coding.dataBits() % group != 0) {
      throw spec.error(
          "k",
          "is " + coding.dataBits() + ", but " + table.key() + " needs a multiple of " + group);
    }
    return build(
        family + ":line=" + table.key() + (coding.isNone() ? "" : ",fec=" + coding.name()),
        spec,
        table,
        coding,
        positioned);
  }

  /**
   * Builds a scheme.
   *
   * @param head its spec so far
   * @param positioned whether it is VPPM
   */
  static Scheme build(
      String head, Settings spec, WordTable table, Coding coding, boolean positioned) {
    if (table.isVariableLength() && coding.codedBits() > Line.MOST_VARIABLE_BITS) {
      throw spec.error(
          "line",
          "is %s, which takes frames of up to %d coded bits, not %d; lower k, or take a shorter code"
              .formatted(table.key(), Line.MOST_VARIABLE_BITS, coding.codedBits()));
    }
    Line line = Line.of(table, coding.codedBits());
    Pulses plain = Pulses.compensated(line.chips(), 0, false);
    double dimming = spec.number(DIMMING, 0.5, 0.05, 0.95);
    boolean backToBack = Schemes.backToBack(spec);
    spec.rejectUnknown();
    Pulses pulses = plain;
    if (positioned) {
      pulses = positions(spec, line.chips(), dimming);
    } else if (spec.has(DIMMING)) {
      double mean =
          table.key().equals("vl-rll")
              ? ChipStatistics.of(new Ook(head, coding, line, plain, backToBack, List.of())).mean()
              : 0.5;
      double extra = dimming < mean ? mean / dimming - 1 : (1 - mean) / (1 - dimming) - 1;
      pulses =
          Pulses.compensated(line.chips(), (int) Math.round(extra * line.chips()), dimming > mean);
    }
    if (pulses.length() > MOST_CHIPS) {
      throw spec.error(
          "k",
          "gives frames of %s chips, and the limit is %s; lower it"
              .formatted(pulses.length(), MOST_CHIPS));
    }
    String text =
        head
            + (spec.has(DIMMING) ? ",dimming=" + Quantities.digits(dimming, 12) : "")
            + ",k="
            + coding.dataBits()
            + (backToBack ? ",guard=none" : "");
    return new Ook(text, coding, line, pulses, backToBack, receivers(coding));
  }

  private static Pulses positions(Settings spec, int chips, double dimming) {
    int slot =
        IntStream.rangeClosed(2, LONGEST_SLOT)
            .filter(length -> Math.abs(Math.rint(dimming * length) / length - dimming) < 1e-3)
            .findFirst()
            .orElseThrow(
                () ->
                    spec.error(
                        DIMMING,
                        "is no whole number of chips in a slot of up to "
                            + LONGEST_SLOT
                            + "; take a multiple of 0.05, or a fraction such as 0.333"));
    return Pulses.positioned(chips, slot, (int) Math.rint(dimming * slot));
  }

  private static List<String> receivers(Coding coding) {
    if (coding.isNone()) {
      return List.of(Ook.SOFT, Ook.HARD, Ook.BEST, Ook.ZF);
    }
    return coding.hasReedSolomon()
        ? List.of(Ook.BEST, Ook.KV, Ook.SOFT, Ook.HARD, Ook.ZF)
        : List.of(Ook.BEST, Ook.SOFT, Ook.HARD, Ook.ZF);
  }
}
