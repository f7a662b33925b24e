package org.luxrig.format;

import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Suggests what a mistyped name may have meant. */
public final class Names {
  private Names() {}

  /** Suggests the known name that {@code typed} may be a slip for, or else lists them all. */
  public static String advise(String typed, Collection<String> known) {
    return known.stream()
        .min(Comparator.comparingInt(name -> distance(typed, name)))
        .filter(name -> distance(typed, name) <= Math.min(2, leaf(typed).length() / 3))
        .map(name -> "Did you mean " + name + "?")
        .orElse("Choose from: " + String.join(", ", known));
  }

  /** A key in the wrong table is as near as its last part. */
  private static int distance(String typed, String name) {
    return Math.min(edits(typed, name), edits(leaf(typed), leaf(name)) + 1);
  }

  private static String leaf(String key) {
    return key.substring(key.lastIndexOf('.') + 1);
  }

  private static int edits(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.regionMatches(true, i, b, j - 1, 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
