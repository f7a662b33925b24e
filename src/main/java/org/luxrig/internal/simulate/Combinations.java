package org.luxrig.internal.simulate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The Cartesian product of lists of values. */
public final class Combinations {
  private Combinations() {}

  /** Every way of taking one value for each key, with the last key changing fastest. */
  public static List<Map<String, String>> of(Map<String, List<String>> lists) {
    List<Map<String, String>> all = List.of(Map.of());
    for (Map.Entry<String, List<String>> list : lists.entrySet()) {
      List<Map<String, String>> longer = new ArrayList<>();
      for (Map<String, String> start : all) {
        for (String value : list.getValue()) {
          Map<String, String> one = new LinkedHashMap<>(start);
          one.put(list.getKey(), value);
          longer.add(one);
        }
      }
      all = longer;
    }
    return all;
  }
}
