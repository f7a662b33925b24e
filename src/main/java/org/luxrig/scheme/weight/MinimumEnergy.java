package org.luxrig.scheme.weight;

import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Kocaoglu and Akan's minimum-energy code. No two words share a lit chip, and each word's weight is
 * half the minimum distance. If the distance is odd, the first word has the smaller half.
 */
record MinimumEnergy(int bits, int distance) implements WordSet {
  private int weight() {
    return (distance + 1) / 2;
  }

  @Override
  public int chips() {
    return (weight() << bits) - distance % 2;
  }

  @Override
  public long count() {
    return 1L << bits;
  }

  @Override
  public long word(long index) {
    long lit = (1L << weight()) - 1;
    return index == 0 ? lit >> distance % 2 : lit << (index * weight() - distance % 2);
  }

  @Override
  public long index(long word) {
    return LongStream.range(0, count())
        .boxed()
        .min(Comparator.comparingInt(index -> Long.bitCount(word ^ word(index))))
        .orElseThrow();
  }

  @Override
  public long best(float[] scores) {
    ToDoubleFunction<Long> score =
        word -> IntStream.range(0, chips()).mapToDouble(n -> (word >>> n & 1) * scores[n]).sum();
    Stream<Long> words = LongStream.range(0, count()).map(this::word).boxed();
    return words.max(Comparator.comparingDouble(score)).orElseThrow();
  }

  @Override
  public double logEndings(long start, int length) {
    int matching = 0;
    for (int index = 0; index < count(); index++) {
      matching += Long.numberOfTrailingZeros(word(index) ^ start) >= length ? 1 : 0;
    }
    return Math.log(matching);
  }

  @Override
  public boolean goesByWeight() {
    return false;
  }
}
