package org.luxrig.format;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.internal.table.Units;

/**
 * The series in a file, in any of the formats that docs/files.md describes.
 *
 * @param format what the file turned out to be, in words
 * @param timeBase where the rate came from, in words
 * @param warnings what was left out or assumed; each names the file, and a user should see them
 * @param frequenciesHz null unless the file is a frequency response. Its series then hold a value
 *     for each of these, and are not samples
 */
public record SampleFile(
    Path path,
    List<Series> series,
    String format,
    String timeBase,
    List<String> warnings,
    double @Nullable [] frequenciesHz) {
  public SampleFile(
      Path path, List<Series> series, String format, String timeBase, List<String> warnings) {
    this(path, series, format, timeBase, warnings, null);
  }

  public SampleFile(Path path, List<Series> series) {
    this(path, series, "unknown", "unknown", List.of());
  }

  public static SampleFile read(Path path) {
    return read(path, ReadOptions.AUTO);
  }

  public static SampleFile read(Path path, ReadOptions options) {
    return SampleFormats.read(path, options);
  }

  /**
   * Picks a series of samples whose values are all finite.
   *
   * @param name its name, or its number from 1; without it, the only one that fits {@code role}
   * @param role {@code tx} or {@code rx}
   */
  public Series choose(@Nullable String name, String role) {
    return choose(name, role, "--" + role + "-series");
  }

  /** The same, where the user picks a series with another flag. */
  public Series choose(@Nullable String name, String role, String flag) {
    if (frequenciesHz != null) {
      throw new InputException(
          path
              + ": is a frequency response, not samples in time; give a recording here, or use this"
              + " file as --channel with --symbol-rate, or as a virtual rig's"
              + " room.frequency-response");
    }
    List<String> names = series.stream().map(Series::name).toList();
    List<Series> chosen;
    if (name == null) {
      chosen = series.size() == 1 ? series : named(n -> n.toLowerCase(Locale.ROOT).contains(role));
    } else if (!names.contains(name) && name.matches("[1-9]\\d{0,5}")) {
      chosen = series.stream().skip(Integer.parseInt(name) - 1L).limit(1).toList();
    } else {
      chosen = named(names.contains(name) ? name::equals : name::equalsIgnoreCase);
      chosen = chosen.isEmpty() ? named(n -> Units.without(n).equalsIgnoreCase(name)) : chosen;
    }
    if (chosen.size() != 1) {
      throw new InputException(
          "%s: %s; pick one with %s, by name or by number: %s"
              .formatted(
                  path,
                  name == null ? "holds several series" : "has no single series '" + name + "'",
                  flag,
                  String.join(", ", names)));
    }
    return finite(chosen.get(0));
  }

  /** Returns {@code one} if it is fit to compute with. */
  public Series finite(Series one) {
    for (int i = 0; i < one.values().length; i++) {
      if (!Float.isFinite((float) one.values()[i])) {
        throw new InputException(
            "%s: sample %d of %s is %s; cut the recording short of it, or record it again"
                .formatted(path, i + 1, one.name(), one.values()[i]));
      }
    }
    return one;
  }

  private List<Series> named(Predicate<String> test) {
    return series.stream().filter(one -> test.test(one.name())).toList();
  }
}
