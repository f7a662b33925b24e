package org.luxrig.internal.virtual;

import java.util.List;
import org.luxrig.format.Settings;

/** The keys of an optional table in a rig file. */
record KeyGroup(List<String> keys) {
  static KeyGroup of(String... keys) {
    return new KeyGroup(List.of(keys));
  }

  /**
   * Whether any key is given. It queries every key, so that the error for a misspelt one can
   * suggest any of them.
   */
  boolean isGiven(Settings settings) {
    return !keys.stream().filter(settings::has).toList().isEmpty();
  }
}
