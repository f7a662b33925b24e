package org.luxrig.release;

import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.luxrig.Bed;
import org.luxrig.format.Storage;

/**
 * Compares what this build offers with a text record of what was released.
 *
 * <p>A line of a record is {@code NAME} or {@code NAME | PROPERTY PROPERTY...}. It holds if this
 * build has that name with at least those properties.
 */
public final class ReleaseRecord {
  /** Whether this run adds what is new to the records, as is done for a release. */
  public static final boolean EXTENDING = Boolean.getBoolean("luxrig.extendReleaseRecord");

  private static final String SEPARATOR = " | ";

  /** An item that users must supply, if its owner was released with the given property. */
  private record Requirement(String owner, String ownerProperty) {}

  private final SortedMap<String, SortedSet<String>> offered = new TreeMap<>();
  private final SortedMap<String, Requirement> required = new TreeMap<>();

  /** Notes something that this build offers. A property has no spaces. */
  public void add(String name, List<String> properties) {
    offered.computeIfAbsent(name, unused -> new TreeSet<>()).addAll(properties);
  }

  public void add(String name) {
    add(name, List.of());
  }

  /**
   * Notes that users of {@code owner} must supply {@code name}, as with an abstract method or a
   * required flag. That is incompatible if the owner was released with the property, and without
   * the name.
   */
  public void require(String name, String owner, String ownerProperty) {
    required.put(name, new Requirement(owner, ownerProperty));
  }

  List<String> lines() {
    return offered.entrySet().stream()
        .map(
            item ->
                item.getKey()
                    + (item.getValue().isEmpty()
                        ? ""
                        : SEPARATOR + String.join(" ", item.getValue())))
        .toList();
  }

  /** One message for each way in which this build breaks what the lines promise. */
  List<String> incompatibilities(List<String> releasedLines) {
    Map<String, Set<String>> released = new TreeMap<>();
    for (String line : releasedLines) {
      int split = line.indexOf(SEPARATOR);
      released
          .computeIfAbsent(split < 0 ? line : line.substring(0, split), unused -> new TreeSet<>())
          .addAll(
              split < 0
                  ? List.of()
                  : List.of(line.substring(split + SEPARATOR.length()).split(" ")));
    }
    List<String> messages = new ArrayList<>();
    released.forEach(
        (name, properties) -> {
          if (!offered.containsKey(name)) {
            messages.add("removed or changed: " + name);
            return;
          }
          properties.stream()
              .filter(property -> !offered.get(name).contains(property))
              .forEach(property -> messages.add("no longer " + property + ": " + name));
        });
    required.forEach(
        (name, requirement) -> {
          if (!released.containsKey(name)
              && released
                  .getOrDefault(requirement.owner, Set.of())
                  .contains(requirement.ownerProperty)) {
            messages.add("new, and users would have to supply it: " + name);
          }
        });
    return messages;
  }

  /** Fails if this build breaks the record of that name in {@code src/test/resources/release}. */
  public void check(String fileName) throws IOException {
    check(Bed.resource("release/" + fileName), EXTENDING);
  }

  void check(Path file, boolean extending) throws IOException {
    List<String> released = extending && !Files.exists(file) ? List.of() : Files.readAllLines(file);
    List<String> messages = incompatibilities(released);
    if (!messages.isEmpty()) {
      fail(
          "%s: this build is incompatible with a release. Keep what was released, and add the new"
              + " form beside it.%n  %s",
          file, String.join(System.lineSeparator() + "  ", messages));
    }
    if (extending) {
      List<String> all =
          Stream.concat(released.stream(), lines().stream()).distinct().sorted().toList();
      Storage.write(file, String.join("\n", all) + "\n");
    }
  }
}
