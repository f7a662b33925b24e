package org.luxrig.code.line;

/** A line code that maps each group of bits to a word of chips. */
public enum LineCode {
  NONE("none", 1, 1, 0b0, 0b1),
  MANCHESTER("manchester", 1, 2, 0b01, 0b10),
  /** The table of IEEE 802.15.7: each word has three ones. */
  FOUR_B_SIX_B(
      "4b6b", 4, 6, 0b001110, 0b001101, 0b010011, 0b010110, 0b010101, 0b100011, 0b100110, 0b100101,
      0b011001, 0b011010, 0b011100, 0b110001, 0b110010, 0b101001, 0b101010, 0b101100);

  private final String key;
  private final int bits;
  private final int chips;

  @SuppressWarnings("ImmutableEnumChecker") // never written, and never handed out
  private final int[] words;

  LineCode(String key, int bits, int chips, int... words) {
    this.key = key;
    this.bits = bits;
    this.chips = chips;
    this.words = words;
  }

  /** Its name in a spec. */
  public String key() {
    return key;
  }

  public int bitsPerWord() {
    return bits;
  }

  public int chipsPerWord() {
    return chips;
  }

  /** A chip, 0 or 1, of the word for a group of bits. */
  public int chip(int group, int place) {
    return words[group] >> (chips - 1 - place) & 1;
  }

  /** The group whose word is nearest to the levels from {@code first} on. Ties go to the lowest. */
  public int nearest(float[] levels, int first) {
    int best = 0;
    float bestScore = Float.NEGATIVE_INFINITY;
    for (int group = 0; group < words.length; group++) {
      float score = 0;
      for (int place = 0; place < chips; place++) {
        score += chip(group, place) * (levels[first + place] - 0.5f);
      }
      if (score > bestScore) {
        bestScore = score;
        best = group;
      }
    }
    return best;
  }
}
