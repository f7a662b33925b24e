package org.luxrig.internal.binary;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TableSource;

/** Reads the .sr sessions of sigrok and PulseView. */
public final class SigrokReader {
  private static final String METADATA = "metadata";
  private static final int LONGEST_METADATA = 1 << 20;
  private static final int BLOCK_SAMPLES = 1 << 13;
  private static final Pattern RATE =
      Pattern.compile("(?i)(\\d{1,15}(?:\\.\\d{1,15})?) ?([kMG]?)(?:Hz)?");

  private final TableSource source;
  private final ZipArchive archive;
  private final SampleBudget budget;
  private final Map<String, String> settings = new LinkedHashMap<>();

  /** The entries of each stream, such as {@code logic-1}, by their numbers. */
  private final Map<String, SortedMap<Integer, String>> chunks = new HashMap<>();

  private final Set<String> unpacked = new HashSet<>(Set.of(METADATA, "version"));

  private SigrokReader(TableSource source, ZipArchive archive) {
    this.source = source;
    this.archive = archive;
    budget = new SampleBudget(source.path());
  }

  public static boolean recognises(ZipArchive archive) {
    return archive.has(METADATA) && archive.has("version");
  }

  public static Traces read(TableSource source, ZipArchive archive) {
    return new Traces("sigrok session", new SigrokReader(source, archive).traces());
  }

  private List<Trace> traces() {
    readSettings();
    for (String entry : archive.names()) {
      if (entry.matches("(logic|analog-1)-\\d+-\\d{1,9}")) {
        int dash = entry.lastIndexOf('-');
        chunks
            .computeIfAbsent(entry.substring(0, dash), unused -> new TreeMap<>())
            .put(Integer.parseInt(entry.substring(dash + 1)), entry);
      }
    }
    Double rateHz = rateHz();
    List<Trace> traces = new ArrayList<>(logic(rateHz));
    for (Map.Entry<Integer, String> channel : numbered("analog").entrySet()) {
      List<String> entries = entries("analog-1-" + channel.getKey());
      double[] values = allocate(entries, Float.BYTES, 1)[0];
      blocks(
          entries,
          Float.BYTES,
          (block, at, count) -> SampleType.F32.decode(block, 0, Float.BYTES, values, at, count));
      traces.add(new Trace(channel.getValue(), values, rateHz, null));
    }
    refuseStrayEntries();
    if (traces.stream().map(trace -> trace.values().length).distinct().count() > 1) {
      source.warn(
          "its channels differ in length; if the capture was not stopped early, save it again");
    }
    return traces;
  }

  /** A last chunk whose name is damaged would otherwise be lost unnoticed. */
  private void refuseStrayEntries() {
    boolean noProbes = numbered("probe").isEmpty();
    for (String entry : archive.names()) {
      if (!unpacked.remove(entry) && !(noProbes && entry.startsWith("logic-1"))) {
        throw archive.damaged(entry, "it belongs to no channel");
      }
    }
  }

  private void readSettings() {
    if (archive.size(METADATA) > LONGEST_METADATA) {
      throw archive.damaged(METADATA, "it claims " + archive.size(METADATA) + " bytes");
    }
    String section = "";
    String text =
        new String(archive.read(METADATA, InputStream::readAllBytes), StandardCharsets.UTF_8);
    for (String line : text.lines().map(String::strip).toList()) {
      int equals = line.indexOf('=');
      if (line.equals("[device 2]")) {
        throw source.refusal(
            "its metadata lists several devices; save each in a session of its own");
      }
      if (line.startsWith("[")) {
        section = line;
      } else if (equals > 0 && section.equals("[device 1]")) {
        settings.put(line.substring(0, equals).strip(), line.substring(equals + 1).strip());
      }
    }
  }

  private @Nullable Double rateHz() {
    Matcher rate = RATE.matcher(settings.getOrDefault("samplerate", "0"));
    if (!rate.matches()) {
      throw archive.damaged(METADATA, "samplerate is not a rate");
    }
    int power =
        rate.group(2).isEmpty() ? 0 : 3 + 3 * "KMG".indexOf(rate.group(2).toUpperCase(Locale.ROOT));
    double rateHz = Double.parseDouble(rate.group(1) + "e" + power);
    return rateHz > 0 ? rateHz : null;
  }

  /** The names of the channels of a kind, by their numbers from 1. */
  private SortedMap<Integer, String> numbered(String kind) {
    SortedMap<Integer, String> names = new TreeMap<>();
    settings.forEach(
        (key, name) -> {
          if (key.matches(kind + "[1-9]\\d{0,5}")) {
            names.put(Integer.parseInt(key.substring(kind.length())), name);
          }
        });
    return names;
  }

  private List<Trace> logic(@Nullable Double rateHz) {
    SortedMap<Integer, String> probes = numbered("probe");
    if (probes.isEmpty()) {
      return List.of();
    }
    String stated = settings.getOrDefault("unitsize", "");
    int unit = stated.matches("\\d{1,3}") ? Integer.parseInt(stated) : 0;
    if (probes.lastKey() > unit * Byte.SIZE) {
      throw archive.damaged(METADATA, "unitsize is too small for its probes");
    }
    List<String> entries = entries("logic-1");
    int[] bits = probes.keySet().stream().mapToInt(number -> number - 1).toArray();
    double[][] levels = allocate(entries, unit, bits.length);
    blocks(
        entries,
        unit,
        (block, at, count) -> {
          for (int i = 0; i < bits.length; i++) {
            for (int n = 0; n < count; n++) {
              levels[i][at + n] =
                  (block.get(n * unit + bits[i] / Byte.SIZE) >> (bits[i] % Byte.SIZE)) & 1;
            }
          }
        });
    List<String> names = List.copyOf(probes.values());
    return IntStream.range(0, bits.length)
        .mapToObj(i -> new Trace(names.get(i), levels[i], rateHz, null))
        .toList();
  }

  /** The entries of a stream, in order. The first version of the format has one, with no number. */
  private List<String> entries(String stream) {
    SortedMap<Integer, String> numbered = chunks.get(stream);
    if (numbered == null) {
      return List.of(archive.has(stream) ? stream : stream + "-1");
    }
    return IntStream.rangeClosed(1, numbered.size())
        .mapToObj(i -> numbered.getOrDefault(i, stream + "-" + i))
        .toList();
  }

  private double[][] allocate(List<String> entries, int unit, int channels) {
    long samples = 0;
    for (String entry : entries) {
      if (archive.size(entry) % unit != 0) {
        throw archive.damaged(entry, "it ends within a sample");
      }
      samples += archive.size(entry) / unit;
    }
    budget.admit(samples, channels);
    // Wide units with few probes would otherwise unpack without bound.
    SizeLimits.checkHeap(source.path(), samples * unit);
    return new double[channels][(int) samples];
  }

  private interface BlockSink {
    void accept(ByteBuffer block, int at, int count);
  }

  private void blocks(List<String> entries, int unit, BlockSink sink) {
    ByteBuffer block = ByteBuffer.allocate(BLOCK_SAMPLES * unit).order(ByteOrder.LITTLE_ENDIAN);
    int done = 0;
    for (String entry : entries) {
      unpacked.add(entry);
      int first = done;
      done =
          archive.read(
              entry,
              stream -> {
                int at = first;
                int count;
                do {
                  count = stream.readNBytes(block.array(), 0, block.capacity()) / unit;
                  sink.accept(block, at, count);
                  at += count;
                } while (count == BLOCK_SAMPLES);
                return at;
              });
    }
  }
}
