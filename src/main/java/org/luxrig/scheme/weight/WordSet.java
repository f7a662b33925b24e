package org.luxrig.scheme.weight;

/** A set of on-off words of up to 64 chips. In a word, chip i is the bit of value 2^i. */
interface WordSet {
  int chips();

  /** How many words there are. The first of them carry the messages. */
  long count();

  long word(long index);

  /** The index of a word, or some index for chips that are no word. */
  long index(long word);

  /** The word whose lit chips have the largest sum of scores. */
  long best(float[] scores);

  /** The logarithm of how many words begin with the first {@code length} chips of {@code start}. */
  double logEndings(long start, int length);

  /** Whether {@link #logEndings} depends only on the weight of those chips. */
  boolean goesByWeight();
}
