package org.luxrig.scheme;

import java.util.List;
import java.util.stream.Stream;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;

/** Reads and writes the provenance of one step in a model's history. */
final class ProvenanceJson {
  static final String KEY = "provenance";

  private ProvenanceJson() {}

  static List<Json> of(List<Provenance> parts) {
    return parts.stream()
        .map(
            made ->
                new Json()
                    .put("part", made.part().toString())
                    .put("method", made.method().toString())
                    .put("frames", made.frames()))
        .toList();
  }

  /** The list under a key, which is empty if the key is absent. */
  static List<Provenance> read(Settings owner, String key) {
    return owner.has(key)
        ? owner.tables(key).stream().map(ProvenanceJson::entry).toList()
        : List.of();
  }

  private static Provenance entry(Settings made) {
    long frames = made.seed("frames", 0);
    if (frames < 0) {
      throw made.error("frames", "is below zero; copy the file again");
    }
    return new Provenance(
        named(made, "part", Provenance.Part.values()),
        named(made, "method", Provenance.Method.values()),
        frames);
  }

  private static <T> T named(Settings made, String key, T[] values) {
    List<String> names = Stream.of(values).map(String::valueOf).toList();
    int index = names.indexOf(made.text(key));
    if (index < 0) {
      throw made.error(key, "must be one of " + String.join(", ", names));
    }
    return values[index];
  }
}
