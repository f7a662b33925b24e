package org.luxrig.code.line;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A run-length or DC constraint, as a state machine whose paths are the allowed sequences.
 *
 * @param next for each state, where an off and an on chip lead, or -1 if they break the rule
 */
public record Constraint(int[][] next) {
  /**
   * Between two on chips come from {@code least} to {@code most} off ones: the (d,k) constraint.
   */
  public static Constraint runLength(int least, int most) {
    return new Constraint(
        IntStream.rangeClosed(0, most)
            .mapToObj(run -> new int[] {run < most ? run + 1 : -1, run >= least ? 0 : -1})
            .toArray(int[][]::new));
  }

  /** The (d,k) constraint with no upper limit. */
  public static Constraint runLength(int least) {
    return new Constraint(
        IntStream.rangeClosed(0, least)
            .mapToObj(run -> new int[] {Math.min(least, run + 1), run == least ? 0 : -1})
            .toArray(int[][]::new));
  }

  /** The DC-free constraint: the running digital sum takes only this many values. */
  public static Constraint dcFree(int values) {
    return new Constraint(
        IntStream.range(0, values)
            .mapToObj(sum -> new int[] {sum - 1, sum + 1 < values ? sum + 1 : -1})
            .toArray(int[][]::new));
  }

  /** Shannon's capacity in bits a chip: the logarithm of the machine's largest eigenvalue. */
  public double capacity() {
    // For z above that eigenvalue, and only then, zI - A has positive pivots.
    double low = 1;
    double high = 2;
    while (high - low > 1e-14) {
      double middle = (low + high) / 2;
      if (hasPositivePivots(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return Math.log(low) / Math.log(2);
  }

  private boolean hasPositivePivots(double z) {
    double[][] matrix = new double[next.length][next.length];
    for (int state = 0; state < next.length; state++) {
      matrix[state][state] = z;
      for (int target : next[state]) {
        if (target >= 0) {
          matrix[state][target]--;
        }
      }
    }
    for (int pivot = 0; pivot < next.length; pivot++) {
      if (matrix[pivot][pivot] <= 0) {
        return false;
      }
      for (int row = pivot + 1; row < next.length; row++) {
        double factor = matrix[row][pivot] / matrix[pivot][pivot];
        for (int column = pivot; factor != 0 && column < next.length; column++) {
          matrix[row][column] -= factor * matrix[pivot][column];
        }
      }
    }
    return true;
  }

  /** The fewest chips that any fixed-length code can carry some bits in. */
  public int fewestChips(int bits) {
    return (int) Math.ceil(bits / capacity() - 1e-9);
  }

  /** Whether, from some state of this machine, everything that a code sends keeps the rule. */
  public boolean admits(WordTable code) {
    return IntStream.range(0, next.length)
        .anyMatch(state -> admits(code, 0, state, new HashSet<>()));
  }

  private boolean admits(WordTable code, int codeState, int state, Set<List<Integer>> seen) {
    return !seen.add(List.of(codeState, state))
        || code.entries().stream()
            .filter(entry -> entry.state() == codeState)
            .allMatch(
                entry -> {
                  int now = state;
                  for (int i = 0; i < entry.chips() && now >= 0; i++) {
                    now = next[now][entry.chip(i)];
                  }
                  return now >= 0 && admits(code, entry.next(), now, seen);
                });
  }
}
