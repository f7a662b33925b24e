package org.luxrig.code.line;

import java.util.stream.IntStream;

/**
 * The 8b/10b code (Widmer and Franaszek), in the order abcdeifghj. State 0 is negative disparity.
 */
final class EightBTenB {
  /** The 5b/6b words for a byte's low five bits, at negative disparity. */
  private static final int[] SIXES = {
    0b100111, 0b011101, 0b101101, 0b110001, 0b110101, 0b101001, 0b011001, 0b111000,
    0b111001, 0b100101, 0b010101, 0b110100, 0b001101, 0b101100, 0b011100, 0b010111,
    0b011011, 0b100011, 0b010011, 0b110010, 0b001011, 0b101010, 0b011010, 0b111010,
    0b110011, 0b100110, 0b010110, 0b110110, 0b001110, 0b101110, 0b011110, 0b101011
  };

  /** The 3b/4b words for its high three. */
  private static final int[] FOURS = {
    0b1011, 0b1001, 0b0101, 0b1100, 0b1101, 0b1010, 0b0110, 0b1110
  };

  private static final int OTHER_SEVEN = 0b0111;

  private EightBTenB() {}

  static WordTable table() {
    return new WordTable(
        "8b10b",
        2,
        IntStream.range(0, 2 << Byte.SIZE).mapToObj(i -> entry(i >> Byte.SIZE, i & 0xFF)).toList());
  }

  private static WordTable.Entry entry(int state, int value) {
    int six = SIXES[value & 0x1F];
    int middle = state ^ (Integer.bitCount(six) == 3 ? 0 : 1);
    if (state == 1 && (middle != state || six == 0b111000)) {
      six ^= 0x3F;
    }
    int four = FOURS[value >> 5];
    // The usual word for 7 would make a run of five with the two chips before it.
    if (four == FOURS[7] && (six & 3) == (middle == 0 ? 3 : 0)) {
      four = OTHER_SEVEN;
    }
    int next = middle ^ (Integer.bitCount(four) == 2 ? 0 : 1);
    if (middle == 1 && (next != middle || four == 0b1100)) {
      four ^= 0xF;
    }
    return new WordTable.Entry(state, value, Byte.SIZE, six << 4 | four, 10, next);
  }
}
