package org.luxrig.scheme.csnet;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.luxrig.code.line.Line;
import org.luxrig.code.line.VariableLengthLine;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;

/**
 * A code and the network that decodes it.
 *
 * @param words how many words of 4B6B are decoded at once: the paper's frames
 * @param shuffle the seed from which each of them gets a codebook of its own, or 0
 */
record CsNetSpec(
    WordTable table, boolean convolutional, int words, int shuffle, boolean backToBack) {
  /** The paper's longest packet of a variable-length code. */
  static final int PACKET_CHIPS = 12;

  static CsNetSpec parse(Settings spec) {
    WordTable table =
        Objects.requireNonNull(
            WordTable.ALL.get(spec.choice("line", List.of("4b6b", "vl-rll", "vl-dcfree"))));
    boolean fixed = !table.isVariableLength();
    CsNetSpec parsed =
        new CsNetSpec(
            table,
            spec.choice("net", fixed ? List.of("mlp", "cnn") : List.of("cnn")).equals("cnn"),
            spec.integer("frames", 1, 1, fixed ? 5 : 1),
            fixed ? spec.integer("shuffle", 0, 0, Integer.MAX_VALUE) : 0,
            Schemes.backToBack(spec));
    spec.rejectUnknown();
    return parsed;
  }

  /** For a variable-length code, as many as a packet holds of its least efficient words. */
  int bits() {
    return table.isVariableLength()
        ? table.entries().stream()
            .mapToInt(entry -> PACKET_CHIPS * entry.sourceBits() / entry.chips())
            .min()
            .orElseThrow()
        : words * table.entries().get(0).sourceBits();
  }

  Line line() {
    if (table.isVariableLength()) {
      return new VariableLengthLine(table, bits(), PACKET_CHIPS);
    }
    return Line.ofWords(
        IntStream.range(0, words)
            .mapToObj(
                i ->
                    shuffle == 0 ? table : table.shuffled(RandomStreams.of(shuffle, "codebook", i)))
            .toList(),
        bits());
  }

  @Override
  public String toString() {
    return "csnet:line=%s,net=%s%s%s%s"
        .formatted(
            table.key(),
            convolutional ? "cnn" : "mlp",
            table.isVariableLength() ? "" : ",frames=" + words,
            shuffle == 0 ? "" : ",shuffle=" + shuffle,
            backToBack ? ",guard=none" : "");
  }
}
