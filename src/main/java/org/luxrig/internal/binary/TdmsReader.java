package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.luxrig.internal.table.SizeLimits;

/**
 * Reads the TDMS files of LabVIEW and DAQmx. It goes through the segments twice, to count the
 * samples and then to read them, so that each channel takes one array.
 */
final class TdmsReader {
  static final Pattern SIGNATURE = Pattern.compile("(?s)TDS[mh].\\x00");

  private static final int TAG = 0x6D534454;
  private static final int LEAD_IN_BYTES = 28;
  private static final int HAS_METADATA = 2;
  private static final int NEW_LIST = 4;
  private static final int HAS_DATA = 8;
  private static final int INTERLEAVED = 32;
  private static final int BIG_ENDIAN = 64;
  private static final int ROWS_AT_ONCE = 1 << 12;

  private record Stored(TdmsChannel channel, TdmsChannel.Index index) {}

  private final BinaryFile file;
  private final Map<String, TdmsChannel> objects = new LinkedHashMap<>();
  private final Set<TdmsChannel> listed = new LinkedHashSet<>();
  private List<Stored> layout = List.of();
  private boolean cut;

  private TdmsReader(BinaryFile file) {
    this.file = file;
  }

  static Traces read(BinaryFile file) throws IOException {
    if (file.characters(0, 4).equals("TDSh")) {
      throw file.unknown(0, "the index of a TDMS file", "name the .tdms file beside it");
    }
    return new Traces("NI TDMS", new TdmsReader(file).traces());
  }

  private List<Trace> traces() throws IOException {
    segments();
    List<TdmsChannel> kept = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    for (TdmsChannel channel : objects.values()) {
      TdmsChannel.Index index = channel.index;
      if (channel.samples > 1 && channel.isOverTime()) {
        channel.values = file.allocate(channel.samples);
        kept.add(channel);
      } else if (index != null && index.count() > 0) {
        skipped.add(channel.name);
      }
      channel.samples = 0;
    }
    if (kept.isEmpty()) {
      throw cut
          ? file.damaged(file.size(), "it ends before its samples")
          : file.unknown(
              file.size(),
              "the end of a TDMS file with no signal of real numbers",
              "save the samples as doubles");
    }
    if (cut) {
      file.warn(
          "ends within a segment, at byte %s, as when logging is interrupted; the samples up to there are read"
              .formatted(file.size()));
    }
    if (!skipped.isEmpty()) {
      file.warn(
          "only signals of real numbers are read, which leaves out "
              + String.join(", ", skipped.subList(0, Math.min(10, skipped.size()))));
    }
    segments();
    boolean unique = kept.stream().map(channel -> channel.name).distinct().count() == kept.size();
    return kept.stream()
        .map(
            one ->
                one.trace(
                    file,
                    unique ? one.name : one.group + "/" + one.name,
                    Objects.requireNonNull(one.values)))
        .toList();
  }

  private void segments() throws IOException {
    listed.clear();
    layout = List.of();
    for (long start = 0; start < file.size(); ) {
      start = segment(start);
    }
  }

  /** Goes through one segment, and returns the start of the next. */
  private long segment(long start) throws IOException {
    long left = file.size() - start - LEAD_IN_BYTES;
    if (left < 0) {
      cut = true;
      return file.size();
    }
    file.bigEndian(false);
    ByteBuffer tag = file.bytes(start, 8, "header");
    if (tag.getInt(0) != TAG) {
      throw file.damaged(start, "no segment starts here");
    }
    int flags = tag.getInt(4);
    file.bigEndian((flags & BIG_ENDIAN) != 0);
    ByteBuffer lengths = file.bytes(start + 12, 16, "header");
    long length = lengths.getLong(0);
    long metadata = lengths.getLong(8);
    // A writer leaves the length at -1 until it has finished the segment.
    if (length < -1 || metadata < 0 || (length >= 0 && metadata > length)) {
      throw file.damaged(start + 12, "a segment has no valid length");
    }
    cut = length == -1 || length > left;
    if (metadata > left) {
      return file.size();
    }
    long data = start + LEAD_IN_BYTES + metadata;
    long end = cut ? file.size() : start + LEAD_IN_BYTES + length;
    if ((flags & HAS_METADATA) != 0) {
      if ((flags & NEW_LIST) != 0) {
        listed.clear();
      }
      new TdmsMetadata(file, start + LEAD_IN_BYTES, data).update(objects, listed);
      if (objects.size() > 2 * SizeLimits.SERIES) {
        throw file.unknown(
            start, "more than " + SizeLimits.SERIES + " channels", "save a part of it");
      }
      layout = layout();
    }
    if (end > data) {
      if ((flags & HAS_DATA) == 0 || layout.isEmpty()) {
        throw file.damaged(data, "a segment has data that belongs to no channel");
      }
      data(data, end, (flags & INTERLEAVED) != 0);
    }
    return end;
  }

  private List<Stored> layout() {
    List<Stored> stored = new ArrayList<>();
    for (TdmsChannel channel : listed) {
      TdmsChannel.Index index = channel.index;
      if (channel.hasData && index != null && index.count() > 0 && index.bytes() > 0) {
        stored.add(new Stored(channel, index));
      }
    }
    return stored;
  }

  private void data(long start, long end, boolean interleaved) throws IOException {
    int daqmxRow = layout.get(0).index().rowBytes();
    if (layout.stream().anyMatch(one -> one.index().rowBytes() != daqmxRow)) {
      throw file.damaged(start, "a segment's channels disagree on its layout");
    }
    if (daqmxRow > 0 || (interleaved && layout.size() > 1)) {
      rows(start, end, daqmxRow);
      return;
    }
    long chunk = layout.stream().mapToLong(one -> one.index().bytes()).sum();
    requireWhole(start, end, chunk);
    for (long at = start; at < end; ) {
      for (Stored one : layout) {
        SampleType type = one.index().type();
        if (type != null && at < end) {
          take(one, at, type.bytes, Math.min(one.index().count(), (end - at) / type.bytes));
        }
        at += one.index().bytes();
      }
    }
  }

  /** Goes through data in which each row has one value of every channel. */
  private void rows(long start, long end, int daqmxRow) throws IOException {
    long width = daqmxRow > 0 ? daqmxRow : layout.stream().mapToLong(TdmsReader::valueBytes).sum();
    if (width < 1 || width > Integer.MAX_VALUE) {
      throw file.damaged(start, "a segment's rows have no valid width");
    }
    requireWhole(start, end, width);
    long rows = (end - start) / width;
    for (long row = 0; row < rows; row += ROWS_AT_ONCE) {
      long column = 0;
      for (Stored one : layout) {
        long at = start + row * width + (daqmxRow > 0 ? one.index().column() : column);
        take(one, at, (int) width, Math.min(ROWS_AT_ONCE, rows - row));
        column += valueBytes(one);
      }
    }
  }

  private static long valueBytes(Stored one) {
    return one.index().bytes() / one.index().count();
  }

  private void requireWhole(long start, long end, long unit) {
    if (!cut && (end - start) % unit != 0) {
      throw file.damaged(start, "the size of a segment's data does not match its channels");
    }
  }

  private void take(Stored one, long start, int stride, long count) throws IOException {
    SampleType type = one.index().type();
    TdmsChannel channel = one.channel();
    if (type != null) {
      double[] values = channel.values;
      if (values != null) {
        file.fill(start, type, stride, values, (int) channel.samples, (int) count);
      }
      channel.samples += count;
    }
  }
}
