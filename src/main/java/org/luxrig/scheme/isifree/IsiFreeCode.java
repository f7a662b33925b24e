package org.luxrig.scheme.isifree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * An ISI-free code. Each value has two words, one beginning with 0 and one with 1. A word begins
 * with the chip that the previous word ended with, so molecules that swap across the boundary are
 * of the same type.
 *
 * @param level by how many places a molecule may be late
 * @param lead how many chips at the start of a word are equal
 * @param words indexed by the first chip and the value
 * @param rule decodes a value from the fraction of each chip's molecules that are 1s
 */
record IsiFreeCode(
    int chips, int bits, int level, int lead, float[][][] words, ToIntFunction<float[]> rule) {
  static final int MOST_BITS = 5;

  private static final String[] SEVEN_FOUR_ONE = {
    "0000000 1111111", "0001000 1110111", "0000001 1111110", "0111111 1000000",
    "0000011 1111100", "0100001 1000001", "0110000 1010000", "0111110 1011110",
    "0101111 1001111", "0000111 1111000", "0111000 1011000", "0110001 1010001",
    "0100011 1000011", "0100111 1000111", "0101110 1001110", "0111100 1011100"
  };

  /** Every code: families I to III, Table III, and family I without some of its first chips. */
  static List<IsiFreeCode> all() {
    List<IsiFreeCode> all = new ArrayList<>(List.of(sevenFourOne()));
    for (int bits = 1; bits <= MOST_BITS; bits++) {
      int half = 1 << (bits - 1);
      for (int lead = half; lead >= 1; lead--) {
        all.add(counted(bits, half, lead));
      }
      if (bits >= 2) {
        all.add(counted(bits, half - 1, half - 1));
      }
      if (bits >= 3) {
        all.add(familyThree(bits));
      }
    }
    return all;
  }

  /** Codes whose value is their number of 1s or, beyond the largest value, of 0s. */
  private static IsiFreeCode counted(int bits, int level, int lead) {
    int whole = (1 << bits) - 1 + level;
    int chips = whole - level + lead;
    Stream<float[]> words =
        IntStream.range(0, 1 << bits)
            .mapToObj(
                ones -> Arrays.copyOfRange(run(whole, ones, ones < level), whole - chips, whole));
    return paired(chips, bits, level, lead, words, word -> folded(word, (1 << bits) - 1));
  }

  private static IsiFreeCode familyThree(int bits) {
    int chips = (3 << (bits - 1)) - 4;
    int last = (1 << bits) - 1;
    Stream<float[]> words =
        IntStream.rangeClosed(0, last)
            .mapToObj(
                value ->
                    value == last
                        ? run(chips, chips / 2, true)
                        : run(chips, value, value <= chips - last));
    ToIntFunction<float[]> rule =
        word -> {
          int value = folded(word, last - 1);
          return value == chips / 2
                  && Math.abs(ones(word, 0, chips / 2) - ones(word, chips / 2, chips)) < chips / 4
              ? last
              : value;
        };
    return paired(chips, bits, chips / 4, chips / 4, words, rule);
  }

  /** A run of 1s, in the middle of a word or at its end. */
  private static float[] run(int chips, int ones, boolean inTheMiddle) {
    float[] word = new float[chips];
    int first = inTheMiddle ? (chips - ones + 1) / 2 : chips - ones;
    Arrays.fill(word, first, first + ones, 1);
    return word;
  }

  /** Assigns some words, and their complements, to the values that a rule decodes from them. */
  private static IsiFreeCode paired(
      int chips,
      int bits,
      int level,
      int lead,
      Stream<float[]> fromZero,
      ToIntFunction<float[]> rule) {
    float[][][] words = new float[2][1 << bits][];
    fromZero
        .flatMap(word -> Stream.of(word, Signals.scaled(word, -1, 1)))
        .forEach(word -> words[(int) word[0]][rule.applyAsInt(word)] = word);
    return new IsiFreeCode(chips, bits, level, lead, words, rule);
  }

  private static int ones(float[] word, int from, int to) {
    return (int) Math.round(Signals.mean(word, new Span(from, to)) * (to - from));
  }

  private static int folded(float[] word, int largest) {
    int ones = ones(word, 0, word.length);
    return ones <= largest ? ones : word.length - ones;
  }

  private static IsiFreeCode sevenFourOne() {
    float[][][] words = new float[2][SEVEN_FOUR_ONE.length][7];
    for (int value = 0; value < SEVEN_FOUR_ONE.length; value++) {
      for (int i = 0; i < 14; i++) {
        words[i / 7][value][i % 7] = SEVEN_FOUR_ONE[value].charAt(i + i / 7) - '0';
      }
    }
    return new IsiFreeCode(7, 4, 1, 1, words, IsiFreeCode::algorithmOne);
  }

  private static int algorithmOne(float[] received) {
    int[] chips = IntStream.range(0, received.length).map(i -> Math.round(received[i])).toArray();
    int heavy = IntStream.of(chips).sum() > 3 ? 1 : 0;
    Arrays.setAll(chips, i -> chips[i] ^ heavy);
    int first = chips[0] + chips[1];
    int last = chips[5] + chips[6];
    return switch (IntStream.of(chips).sum()) {
      case 0 -> 0;
      case 1 -> 1 + 2 * first + last;
      case 2 -> chips[4] + last == 2 ? 4 : 6 - chips[4] - last + 2 * heavy;
      default ->
          first + chips[2] == 0 ? 9 : (chips[4] == 1 && last == 1 ? 12 : 10 + last) + 3 * heavy;
    };
  }

  /** Its name in the paper. */
  String name() {
    return "(" + chips + "," + bits + "," + level + (lead < level ? "," + lead : "") + ")";
  }
}
