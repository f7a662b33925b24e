package org.luxrig.code.fec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Algebraic soft decoding of a Reed-Solomon code (Koetter and Vardy 2003): multiplicities in
 * proportion to the symbols' probabilities, Koetter's interpolation of a polynomial Q(x, y) through
 * them, and Roth and Ruckenstein's search for its factors y - f(x).
 */
final class KoetterVardyDecoder {
  private final ReedSolomon code;
  private final GaloisField field;

  /** The degree that y counts for. */
  private final int weight;

  /** The multiplicity of a certain symbol. Time grows with about its fifth power. */
  private final int most;

  /** Q must vanish {@code multiplicity} times at (x, y). */
  private record Zero(int x, int y, int multiplicity) {}

  KoetterVardyDecoder(ReedSolomon code) {
    this.code = code;
    field = code.field;
    weight = Math.max(1, code.dataSymbols - 1);
    most = code.length < 32 && 2 * code.dataSymbols > code.length ? 6 : 4;
  }

  /** Offers every codeword on its list. */
  void decode(Reliabilities word) {
    list(multiplicities(word)).forEach(word::offer);
  }

  private int[][] multiplicities(Reliabilities word) {
    int[][] matrix = new int[code.length][field.size];
    double[] odds = new double[field.size];
    for (int place = 0; place < code.length; place++) {
      double total = 0;
      for (int symbol = 0; symbol < field.size; symbol++) {
        odds[symbol] = Math.exp(-word.cost(place, symbol));
        total += odds[symbol];
      }
      for (int symbol = 0; symbol < field.size; symbol++) {
        matrix[place][symbol] = (int) ((most + 0.99) * odds[symbol] / total);
      }
    }
    return matrix;
  }

  /** Some codewords, among them all whose multiplicities sum to more than Q's weighted degree. */
  List<int[]> list(int[][] multiplicities) {
    List<Zero> zeros = new ArrayList<>();
    for (int place = 0; place < code.length; place++) {
      for (int symbol = 0; symbol < field.size; symbol++) {
        if (multiplicities[place][symbol] > 0) {
          zeros.add(
              new Zero(
                  code.locators[place],
                  field.over(symbol, code.multipliers[place]),
                  multiplicities[place][symbol]));
        }
      }
    }
    List<int[]> codewords = new ArrayList<>();
    factor(interpolate(zeros), new int[code.dataSymbols], 0, codewords);
    return codewords;
  }

  /** The polynomial of least weighted degree. Its coefficients are by the power of y, then of x. */
  private int[][] interpolate(List<Zero> zeros) {
    int constraints =
        zeros.stream().mapToInt(zero -> zero.multiplicity * (zero.multiplicity + 1) / 2).sum();
    // Some solution has at most this degree, since it has more monomials than there are
    // constraints.
    int bound = 0;
    for (int monomials = 1; monomials <= constraints; monomials += bound / weight + 1) {
      bound++;
    }
    int count = bound / weight + 1;
    int[][][] basis = new int[count][count][bound + 1];
    int[] degrees = new int[count];
    for (int j = 0; j < count; j++) {
      basis[j][j][0] = 1;
      degrees[j] = j * weight;
    }
    for (Zero zero : zeros) {
      int[][][] derivatives = new int[count][][];
      for (int j = 0; j < count; j++) {
        derivatives[j] =
            degrees[j] > bound ? new int[0][] : derivatives(basis[j], degrees[j], zero);
      }
      for (int s = 0; s < zero.multiplicity; s++) {
        for (int r = 0; r + s < zero.multiplicity; r++) {
          constrain(basis, degrees, derivatives, zero.x, r, s);
        }
      }
    }
    return basis[
        IntStream.range(0, count)
            .boxed()
            .min(Comparator.comparingInt(j -> degrees[j]))
            .orElseThrow()];
  }

  /** The Hasse derivatives at a zero, by their order in y and then in x, by repeated division. */
  private int[][] derivatives(int[][] polynomial, int degree, Zero zero) {
    int orders = zero.multiplicity;
    int[][] table = new int[Math.max(orders, polynomial.length)][orders];
    for (int j = 0; j * weight <= degree; j++) {
      int[] sums = table[j];
      for (int i = degree - j * weight; i >= 0; i--) {
        for (int r = orders - 1; r > 0; r--) {
          sums[r] = field.times(zero.x, sums[r]) ^ sums[r - 1];
        }
        sums[0] = field.times(zero.x, sums[0]) ^ polynomial[j][i];
      }
    }
    shiftY(table, zero.y);
    return Arrays.copyOf(table, orders);
  }

  /** Replaces y by y + {@code by}, in place. */
  private void shiftY(int[][] polynomial, int by) {
    for (int done = 0; by != 0 && done < polynomial.length - 1; done++) {
      for (int j = polynomial.length - 2; j >= done; j--) {
        field.addScaled(polynomial[j], by, polynomial[j + 1], polynomial[j].length);
      }
    }
  }

  /** Makes one derivative vanish in all of the basis. Polynomials beyond the bound drop out. */
  private void constrain(
      int[][][] basis, int[] degrees, int[][][] derivatives, int x, int r, int s) {
    int bound = basis[0][0].length - 1;
    int pivot = -1;
    for (int j = 0; j < basis.length; j++) {
      if (degrees[j] <= bound
          && derivatives[j][s][r] != 0
          && (pivot < 0 || degrees[j] < degrees[pivot])) {
        pivot = j;
      }
    }
    if (pivot < 0) {
      return;
    }
    for (int j = 0; j < basis.length; j++) {
      if (j != pivot && degrees[j] <= bound && derivatives[j][s][r] != 0) {
        int factor = field.over(derivatives[j][s][r], derivatives[pivot][s][r]);
        for (int row = 0; row * weight <= degrees[pivot]; row++) {
          field.addScaled(
              basis[j][row], factor, basis[pivot][row], degrees[pivot] - row * weight + 1);
        }
        for (int order = 0; order < derivatives[j].length; order++) {
          field.addScaled(
              derivatives[j][order], factor, derivatives[pivot][order], derivatives[j].length);
        }
      }
    }
    // The pivot is multiplied by X - x, which raises the order in x of each of its derivatives.
    degrees[pivot]++;
    for (int row = 0; degrees[pivot] <= bound && row * weight <= degrees[pivot]; row++) {
      int[] terms = basis[pivot][row];
      for (int i = degrees[pivot] - row * weight; i >= 0; i--) {
        terms[i] = field.times(x, terms[i]) ^ (i > 0 ? terms[i - 1] : 0);
      }
    }
    for (int[] orders : derivatives[pivot]) {
      System.arraycopy(orders, 0, orders, 1, orders.length - 1);
      orders[0] = 0;
    }
  }

  /**
   * Finds f a coefficient at a time: each is a root of Q(0, y), and then Q becomes Q(x, xy + it).
   */
  private void factor(int[][] polynomial, int[] found, int known, List<int[]> codewords) {
    if (known == found.length) {
      codewords.add(
          IntStream.range(0, code.length)
              .map(
                  i ->
                      field.times(
                          code.multipliers[i], field.evaluate(found, known, code.locators[i])))
              .toArray());
      return;
    }
    int[][] reduced = withoutPowersOfX(polynomial);
    int[] atZero = Arrays.stream(reduced).mapToInt(row -> row[0]).toArray();
    for (int root = 0; root < field.size; root++) {
      if (field.evaluate(atZero, atZero.length, root) == 0) {
        int[][] next =
            Arrays.stream(reduced)
                .map(row -> Arrays.copyOf(row, row.length + reduced.length))
                .toArray(int[][]::new);
        shiftY(next, root);
        for (int j = 1; j < next.length; j++) {
          System.arraycopy(next[j], 0, next[j], j, next[j].length - j);
          Arrays.fill(next[j], 0, j, 0);
        }
        found[known] = root;
        factor(next, found, known + 1, codewords);
      }
    }
  }

  private static int[][] withoutPowersOfX(int[][] polynomial) {
    int lowest = Integer.MAX_VALUE;
    int highest = 0;
    for (int[] row : polynomial) {
      for (int i = 0; i < row.length; i++) {
        if (row[i] != 0) {
          lowest = Math.min(lowest, i);
          highest = Math.max(highest, i);
        }
      }
    }
    int[][] reduced = new int[polynomial.length][];
    for (int j = 0; j < reduced.length; j++) {
      reduced[j] = Arrays.copyOfRange(polynomial[j], lowest, highest + 1);
    }
    return reduced;
  }
}
