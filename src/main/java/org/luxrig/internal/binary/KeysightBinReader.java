package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the .bin files of Keysight and Agilent oscilloscopes, whose layout Rigol shares. */
final class KeysightBinReader {
  /** The zero tells it from a table whose first column has such a name. */
  static final Pattern SIGNATURE = Pattern.compile("(?s)[AR]G\\d\\d.{0,11}\\x00");

  private static final int SHORTEST_HEADER = 128;
  private static final int NORMAL = 1;
  private static final int MAXIMA = 2;
  private static final int MINIMA = 3;
  private static final int LOGIC = 6;
  private static final int SECONDS = 2;
  private static final Map<Integer, String> UNITS =
      Map.of(1, "V", 2, "s", 4, "A", 5, "dB", 6, "Hz");

  private record Buffer(long start, SampleType type, int points) {}

  /** A waveform's buffers by their kind, with one for each segment. */
  private record Channel(
      long start, double rateHz, @Nullable String unit, Map<Integer, List<Buffer>> buffers) {}

  private final BinaryFile file;
  private final boolean longSizes;
  private final Map<String, Channel> channels = new LinkedHashMap<>();
  private final Set<String> skipped = new LinkedHashSet<>();
  private long position;

  private KeysightBinReader(BinaryFile file, boolean longSizes) {
    this.file = file;
    this.longSizes = longSizes;
    position = longSizes ? 16 : 12;
  }

  static Traces read(BinaryFile file) throws IOException {
    String version = file.characters(0, 4);
    if (!version.matches("AG(01|03|10)|RG0[13]")) {
      throw file.unknown(0, "a .bin file of version " + version, "save the waveform as CSV");
    }
    return new Traces(
        (version.startsWith("A") ? "Keysight" : "Rigol") + " .bin, " + version,
        new KeysightBinReader(file, version.equals("RG03")).traces());
  }

  private List<Trace> traces() throws IOException {
    long first = position;
    int waveforms = file.bytes(first - 4, 4, "header").getInt();
    file.positive(waveforms, first - 4, "number of waveforms");
    for (int number = 1; number <= waveforms; number++) {
      waveform(number);
    }
    if (channels.isEmpty()) {
      throw file.notOverTime(first);
    }
    if (!skipped.isEmpty()) {
      file.warn("only signals over time are read, which leaves out " + String.join(", ", skipped));
    }
    if (file.size() - position >= SHORTEST_HEADER) {
      file.warnOfRest(position);
    }
    List<Trace> traces = new ArrayList<>();
    for (Map.Entry<String, Channel> channel : channels.entrySet()) {
      traces.addAll(traces(channel.getKey(), channel.getValue()));
    }
    return traces;
  }

  private void waveform(int number) throws IOException {
    long start = position;
    ByteBuffer header = file.bytes(start, SHORTEST_HEADER, "header");
    if (header.getInt(0) < SHORTEST_HEADER || header.getInt(8) < 1 || header.getInt(12) < 0) {
      throw file.damaged(start, "waveform " + number + " has no valid header");
    }
    position += header.getInt(0);
    String label = BinaryFile.text(header, 112, 16);
    boolean laterSegment =
        header.getInt(0) >= 140 && file.bytes(start + 136, 4, "header").getInt() > 1;
    String name = label.isEmpty() ? Integer.toString(number) : label;
    if (channels.containsKey(name) && !laterSegment) {
      name += " #" + number;
    }
    boolean overTime = header.getInt(48) == SECONDS || header.getInt(48) == 0;
    for (int i = 0; i < header.getInt(8); i++) {
      ByteBuffer about = file.bytes(position, longSizes ? 16 : 12, "header");
      int kind = about.getShort(4);
      long bytes = longSizes ? about.getLong(8) : BinaryFile.unsigned(about, 8);
      SampleType type = kind == LOGIC ? SampleType.U8 : SampleType.F32;
      boolean known = overTime && (kind == LOGIC || (kind >= NORMAL && kind <= MINIMA));
      if (about.getInt(0) < about.limit()
          || (known
              && (about.getShort(6) != type.bytes
                  || bytes != (long) header.getInt(12) * type.bytes))) {
        throw file.damaged(
            position, "the size of " + name + " does not match its number of points");
      }
      position += about.getInt(0);
      file.require(position, bytes, "samples");
      if (known) {
        double rateHz = file.rateOf(header.getDouble(32), start + 32);
        String unit = kind == LOGIC ? null : UNITS.get(header.getInt(52));
        channels
            .computeIfAbsent(name, unused -> new Channel(start, rateHz, unit, new TreeMap<>()))
            .buffers()
            .computeIfAbsent(kind, unused -> new ArrayList<>())
            .add(new Buffer(position, type, header.getInt(12)));
      } else if (skipped.size() < 10) {
        skipped.add(name);
      }
      position += bytes;
    }
  }

  private List<Trace> traces(String name, Channel channel) throws IOException {
    List<double[]> kinds = new ArrayList<>();
    for (List<Buffer> segments : channel.buffers().values()) {
      double[] values = file.allocate(segments.stream().mapToLong(Buffer::points).sum());
      int at = 0;
      for (Buffer part : segments) {
        file.fill(part.start(), part.type(), part.type().bytes, values, at, part.points());
        at += part.points();
      }
      if (kinds.isEmpty()) {
        file.warnIfJoined(name, segments.size());
      }
      kinds.add(values);
    }
    Trace first = new Trace(name, kinds.get(0), channel.rateHz(), channel.unit());
    Set<Integer> present = channel.buffers().keySet();
    if (present.equals(Set.of(MAXIMA, MINIMA)) && kinds.get(0).length == kinds.get(1).length) {
      return Envelope.of(file, first, kinds.get(1));
    }
    if (!present.equals(Set.of(NORMAL)) && !present.equals(Set.of(LOGIC))) {
      throw file.damaged(channel.start(), "the buffers of " + name + " do not belong together");
    }
    return List.of(first);
  }
}
