package org.luxrig.scheme.isifree;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The effect on a code of single crossovers, in which one molecule overtakes others. They are
 * counted over all pairs of words (the paper's section III-B).
 */
final class Crossovers {
  private Crossovers() {}

  /**
   * The confusion matrix from sent to decoded values for one word, divided by the probability that
   * a molecule is displaced.
   *
   * @param places how far the molecule is displaced: later if positive, and earlier if negative
   */
  static double[][] confusions(IsiFreeCode code, int places) {
    int values = 1 << code.bits();
    int chips = code.chips();
    double[] leaving = new double[2];
    Arrays.setAll(
        leaving,
        state ->
            Arrays.stream(code.words()[state]).filter(word -> word[chips - 1] != state).count());
    double[][] confusions = new double[values][values];
    for (int pair = 0; pair < 2 * values * values; pair++) {
      int state = pair % 2;
      int[] sent = {pair / 2 % values, pair / 2 / values};
      float[] first = code.words()[state][sent[0]];
      float[] both = Arrays.copyOf(first, 2 * chips);
      System.arraycopy(code.words()[(int) first[chips - 1]][sent[1]], 0, both, chips, chips);
      double weight = leaving[1 - state] / (leaving[0] + leaving[1]) / values / values;
      for (int earlier = 0; earlier < chips; earlier++) {
        float[] moved =
            places > 0
                ? moved(both, earlier, earlier + places)
                : moved(both, earlier - places, earlier);
        for (int word = 0; word < 2; word++) {
          confusions[sent[word]][
                  code.rule()
                      .applyAsInt(Arrays.copyOfRange(moved, word * chips, (word + 1) * chips))] +=
              weight;
        }
      }
    }
    return confusions;
  }

  /** The order of arrival when one molecule moves to another place. */
  static float[] moved(float[] molecules, int from, int to) {
    float[] order = molecules.clone();
    System.arraycopy(
        molecules,
        from < to ? from + 1 : to,
        order,
        from < to ? from : to + 1,
        Math.abs(to - from));
    order[to] = molecules[from];
    return order;
  }

  /** The bit error rate divided by that probability, when each value carries a label of bits. */
  static double coefficient(double[][] confusions, int[] labels) {
    double sum = 0;
    for (int sent = 0; sent < labels.length; sent++) {
      for (int read = 0; read < labels.length; read++) {
        sum += confusions[sent][read] * Integer.bitCount(labels[sent] ^ labels[read]);
      }
    }
    return sum / Integer.numberOfTrailingZeros(labels.length);
  }

  /** Gray labels, improved by swapping pairs for as long as that lowers the coefficient. */
  static int[] grayLabels(IsiFreeCode code) {
    double[][] confusions = confusions(code, code.level() + 1);
    int[] labels = IntStream.range(0, confusions.length).map(value -> value ^ value >> 1).toArray();
    for (int pair = 0; pair < labels.length * labels.length; pair++) {
      int[] swapped = labels.clone();
      swapped[pair / labels.length] = labels[pair % labels.length];
      swapped[pair % labels.length] = labels[pair / labels.length];
      if (coefficient(confusions, swapped) < coefficient(confusions, labels) - 1e-9) {
        labels = swapped;
        pair = -1;
      }
    }
    return labels;
  }
}
