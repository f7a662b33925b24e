package org.luxrig.internal.options;

import java.util.List;
import java.util.stream.Stream;

/** Flags that commands take together. A single flag is a group of one. */
public interface FlagGroup {
  List<Flag<?>> flags();

  /** Joins flags and groups, in the order in which the help lists them. */
  static FlagGroup of(FlagGroup... parts) {
    return () -> Stream.of(parts).flatMap(part -> part.flags().stream()).toList();
  }
}
