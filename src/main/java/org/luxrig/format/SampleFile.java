package org.luxrig.format;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/** The series in a MAT v5, .npy or CSV file. Its content tells which, not its name. */
public record SampleFile(Path path, List<Series> series) {
  public static SampleFile read(Path path) {
    byte[] bytes = Storage.read(path);
    String magic = new String(bytes, 0, Math.min(bytes.length, 10), StandardCharsets.ISO_8859_1);
    List<Series> series;
    if (magic.startsWith("\u0093NUMPY")) {
      series = NpyReader.read(path, bytes);
    } else if (magic.matches("MATLAB \\d\\.\\d")) {
      series = MatReader.read(path, bytes);
    } else {
      series = CsvReader.read(path, Text.decode(bytes));
    }
    series = TimeColumn.apply(path, series.stream().filter(s -> s.values().length > 1).toList());
    if (series.isEmpty()) {
      throw new InputException(path + ": holds no series of numbers; save the samples as an array");
    }
    return new SampleFile(path, series);
  }

  /**
   * Picks a series whose values are all finite.
   *
   * @param name its name, or its number from 1; without it, the only one that fits {@code role}
   * @param role {@code tx} or {@code rx}
   */
  public Series choose(@Nullable String name, String role) {
    return choose(name, role, "--" + role + "-series");
  }

  /** The same, where the user picks a series with another flag. */
  public Series choose(@Nullable String name, String role, String flag) {
    List<String> names = series.stream().map(Series::name).toList();
    List<Series> chosen;
    if (name == null) {
      chosen = series.size() == 1 ? series : named(n -> n.toLowerCase(Locale.ROOT).contains(role));
    } else if (!names.contains(name) && name.matches("[1-9]\\d{0,5}")) {
      chosen = series.stream().skip(Integer.parseInt(name) - 1L).limit(1).toList();
    } else {
      chosen = named(names.contains(name) ? name::equals : name::equalsIgnoreCase);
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
