package org.luxrig.code.line;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;

/**
 * A line code as a state machine: in each state, a group of bits selects a word of chips and the
 * next state. It starts in state 0.
 */
public record WordTable(String key, int states, List<Entry> entries) {
  /** The codes, by their names in a spec. */
  public static final Map<String, WordTable> ALL = all();

  /** One row. The first bit, and the first chip, are the most significant. */
  public record Entry(int state, int source, int sourceBits, int word, int chips, int next) {
    static Entry of(int state, String source, String word, int next) {
      return new Entry(
          state,
          Integer.parseInt(source, 2),
          source.length(),
          Integer.parseInt(word, 2),
          word.length(),
          next);
    }

    public int chip(int place) {
      return word >> (chips - 1 - place) & 1;
    }

    int bit(int place) {
      return source >> (sourceBits - 1 - place) & 1;
    }
  }

  private static Map<String, WordTable> all() {
    Map<String, WordTable> all = new LinkedHashMap<>();
    Stream.concat(
            Arrays.stream(LineCode.values()).map(WordTable::of),
            Stream.of(EightBTenB.table(), runLengthLimited(), dcFree()))
        .forEach(table -> all.put(table.key, table));
    return Collections.unmodifiableMap(all);
  }

  private static WordTable of(LineCode code) {
    List<Entry> entries = new ArrayList<>();
    for (int group = 0; group < 1 << code.bitsPerWord(); group++) {
      int word = 0;
      for (int place = 0; place < code.chipsPerWord(); place++) {
        word = word << 1 | code.chip(group, place);
      }
      entries.add(new Entry(0, group, code.bitsPerWord(), word, code.chipsPerWord(), 0));
    }
    return new WordTable(code.key(), 1, List.copyOf(entries));
  }

  /** Cao, Li and Fair 2019, Table VI. */
  private static WordTable runLengthLimited() {
    return new WordTable(
        "vl-rll",
        1,
        List.of(
            Entry.of(0, "0", "01", 0), Entry.of(0, "10", "001", 0), Entry.of(0, "11", "0001", 0)));
  }

  /** Their Table VII. A word that is not balanced changes the state, and is inverted in state 1. */
  private static WordTable dcFree() {
    String[] sources = {"00", "010", "011", "100", "101", "110", "111"};
    String[] words = {"11", "0111", "0101", "0110", "1011", "1001", "1010"};
    List<Entry> entries = new ArrayList<>();
    for (int state = 0; state < 2; state++) {
      for (int i = 0; i < sources.length; i++) {
        Entry row = Entry.of(0, sources[i], words[i], 0);
        boolean balanced = 2 * Integer.bitCount(row.word) == row.chips;
        int word = balanced || state == 0 ? row.word : ~row.word & (1 << row.chips) - 1;
        entries.add(
            new Entry(
                state, row.source, row.sourceBits, word, row.chips, balanced ? state : 1 - state));
      }
    }
    return new WordTable("vl-dcfree", 2, List.copyOf(entries));
  }

  public boolean isVariableLength() {
    return entries.stream().anyMatch(entry -> entry.chips != entries.get(0).chips);
  }

  /** Bits a chip, for fair bits and no frames (their eq. 14). */
  public double rate() {
    return weighted(Entry::sourceBits) / weighted(Entry::chips);
  }

  private double weighted(ToDoubleFunction<Entry> length) {
    return entries.stream()
        .mapToDouble(entry -> Math.scalb(length.applyAsDouble(entry), -entry.sourceBits))
        .sum();
  }

  /** The same words, given to the groups of bits in a random order. */
  public WordTable shuffled(UniformRandomProvider random) {
    int[] order = ArraySampler.shuffle(random, IntStream.range(0, entries.size()).toArray());
    List<Entry> moved = new ArrayList<>();
    for (int i = 0; i < order.length; i++) {
      Entry own = entries.get(i);
      moved.add(new Entry(0, i, own.sourceBits, entries.get(order[i]).word, own.chips, 0));
    }
    return new WordTable(key, states, List.copyOf(moved));
  }
}
