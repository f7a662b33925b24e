package org.luxrig.scheme;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.signal.Fir;

/** Reads and writes a model as a zip file, which docs/formats.md describes. */
public final class ModelFile {
  private static final String FORMAT = "luxrig-model";

  /**
   * Version 2 adds the adapter that is designed for each link. A model without one is written as
   * version 1.
   */
  private static final int VERSION = 2;

  private static final String FOLLOWS = "followsLink";
  private static final String MANIFEST = "luxrig.json";
  private static final int MAX_BYTES = 1 << 28;
  private static final int MAX_JSON_BYTES = 1 << 22;
  private static final int MAX_ENTRIES = 64;

  /** The zip entries' timestamp is fixed, so that the same command gives the same file. */
  private static final LocalDateTime STAMP = LocalDateTime.of(2000, 1, 1, 0, 0);

  private ModelFile() {}

  public static void write(Model model, Path file) {
    Storage.write(file, bytesOf(model));
  }

  public static byte[] bytesOf(Model model) {
    Json manifest =
        new Json()
            .put("format", FORMAT)
            .put("version", model.followsLink() ? VERSION : 1)
            .put("scheme", model.spec());
    manifest.put("trained", toJson(model.learned().trainedResponse()));
    MmseAdapter adapter = model.adapter();
    if (adapter != null) {
      manifest.put("filter", toJson(adapter.filter())).put("measured", toJson(adapter.measured()));
    }
    if (model.followsLink()) {
      manifest.put(FOLLOWS, true);
    }
    manifest.put("history", historyOf(model));
    Map<String, byte[]> parts = new TreeMap<>(model.learned().parts());
    parts.put(MANIFEST, (manifest + "\n").getBytes(StandardCharsets.UTF_8));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> part : parts.entrySet()) {
        ZipEntry entry = new ZipEntry(part.getKey());
        entry.setTimeLocal(STAMP);
        zip.putNextEntry(entry);
        zip.write(part.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The steps that made a model, as its file lists them. */
  public static List<Json> historyOf(Model model) {
    return model.history().stream().map(ModelFile::toJson).toList();
  }

  private static Json toJson(Model.Origin step) {
    Json json =
        new Json()
            .put("command", step.command())
            .put("seed", step.seed())
            .put("luxrig", step.luxrigVersion());
    // Runs know a model by its digest, so a file without provenance must not gain an empty list.
    return step.provenance().isEmpty()
        ? json
        : json.put(ProvenanceJson.KEY, ProvenanceJson.of(step.provenance()));
  }

  private static Json toJson(Fir response) {
    return new Json().put("taps", response.taps()).put("precursors", response.precursors());
  }

  static Model parse(String source, byte[] content) {
    Map<String, byte[]> parts = unzip(source, content);
    byte[] stored = parts.get(MANIFEST);
    if (stored == null) {
      throw new InputException(
          source
              + ": not a luxrig model file, or only the start of one; name a file that 'luxrig"
              + " train' or 'luxrig adapt' wrote");
    }
    Settings manifest = Settings.json(source, stored, FORMAT, VERSION);
    Fir trained = manifest.response("trained.");
    MmseAdapter adapter =
        manifest.has("filter.taps")
            ? new MmseAdapter(manifest.response("filter."), manifest.response("measured."), trained)
            : null;
    List<Model.Origin> history =
        manifest.tables("history").stream()
            .map(
                step ->
                    new Model.Origin(
                        step.text("command"),
                        step.seed("seed", 0),
                        step.text("luxrig"),
                        ProvenanceJson.read(step, ProvenanceJson.KEY)))
            .toList();
    String spec = manifest.text("scheme");
    try {
      return new Model(
          Schemes.provider(spec).load(Settings.spec(spec), trained, parts),
          adapter,
          history,
          manifest.flag(FOLLOWS));
    } catch (InputException e) {
      throw new InputException(source + ": " + e.getMessage(), e);
    } catch (RuntimeException e) {
      throw damaged(source, e);
    }
  }

  /**
   * Reads the zip's entries. Their names are never used as paths, and their sizes are checked
   * before memory is allocated.
   */
  private static Map<String, byte[]> unzip(String source, byte[] content) {
    Map<String, byte[]> parts = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(content))) {
      for (int size : sizes(source, content)) {
        String name = zip.getNextEntry().getName();
        byte[] part = new byte[size];
        if (zip.readNBytes(part, 0, size) < size || parts.put(name, part) != null) {
          throw new IOException("an entry is short, or comes twice");
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(source, e);
    }
    return parts;
  }

  private static List<Integer> sizes(String source, byte[] content) throws IOException {
    List<Integer> sizes = new ArrayList<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(content))) {
      int room = MAX_BYTES;
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        int most = entry.getName().endsWith(".json") ? Math.min(room, MAX_JSON_BYTES) : room;
        long size = zip.skip(most + 1L);
        if (size > most || sizes.size() == MAX_ENTRIES) {
          throw new InputException(
              source
                  + ": unpacks to more than a model file may (256 MiB, 4 MiB for a JSON entry, 64"
                  + " entries); name a file that 'luxrig train' or 'luxrig adapt' wrote");
        }
        sizes.add((int) size);
        room -= (int) size;
      }
    }
    return sizes;
  }

  private static InputException damaged(String source, Exception cause) {
    return new InputException(
        "%s: this model file is damaged or cut short (%s); copy it again, or train it again"
            .formatted(source, cause.getMessage()),
        cause);
  }
}
