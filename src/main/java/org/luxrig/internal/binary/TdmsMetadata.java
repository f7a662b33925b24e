package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.table.SizeLimits;

/** Reads the metadata of one segment of a TDMS file. */
final class TdmsMetadata {
  private static final int NO_DATA = -1;
  private static final int AS_BEFORE = 0;
  private static final int DAQMX_ANALOGUE = 0x1269;
  private static final Set<Integer> DAQMX_DIGITAL = Set.of(0x126A, 0x1369);
  private static final int STRING = 0x20;
  private static final int LONGEST_STRING = 1 << 24;
  private static final int WIDEST_ROW = 1 << 16;
  private static final String REMEDY = "save the channels as doubles, or export the file as CSV";

  /** The widths of void, extended floats, times and complex numbers, which are passed over. */
  private static final Map<Integer, Integer> OTHER_BYTES =
      Map.of(0, 0, 0x0B, 16, 0x1B, 16, 0x44, 16, 0x08000C, 8, 0x10000D, 16);

  private static final List<SampleType> DAQMX_TYPES =
      List.of(
          SampleType.U8,
          SampleType.I8,
          SampleType.U16,
          SampleType.I16,
          SampleType.U32,
          SampleType.I32,
          SampleType.U64,
          SampleType.I64,
          SampleType.F32,
          SampleType.F64);

  private final BinaryFile file;
  private final long end;
  private long position;

  TdmsMetadata(BinaryFile file, long start, long end) {
    this.file = file;
    this.end = end;
    position = start;
  }

  /**
   * Updates the objects that the segment describes.
   *
   * @param objects all so far, by their paths
   * @param listed those of this segment, in the order of their data
   */
  void update(Map<String, TdmsChannel> objects, Set<TdmsChannel> listed) throws IOException {
    for (long left = count(); left > 0; left--) {
      long start = position;
      TdmsChannel channel = objects.computeIfAbsent(string(), path -> new TdmsChannel(path, start));
      listed.add(channel);
      int kind = next(4).getInt();
      channel.hasData = kind != NO_DATA;
      if (DAQMX_DIGITAL.contains(kind)) {
        throw file.unknown(position - 4, "raw digital lines of DAQmx", REMEDY);
      } else if (kind == AS_BEFORE && channel.index == null) {
        throw file.damaged(position - 4, channel.name + " refers to a layout that it never had");
      } else if (kind != NO_DATA && kind != AS_BEFORE) {
        channel.index = index(kind == DAQMX_ANALOGUE);
      }
      for (long properties = count(); properties > 0; properties--) {
        property(channel);
      }
    }
  }

  private TdmsChannel.Index index(boolean daqmx) throws IOException {
    long start = position;
    ByteBuffer fields = next(16);
    int code = fields.getInt(0);
    long count = fields.getLong(8);
    long textBytes = code == STRING ? next(8).getLong() : 0;
    if (fields.getInt(4) != 1
        || count < 0
        || count > SizeLimits.FILE_BYTES
        || textBytes < 0
        || textBytes > SizeLimits.FILE_BYTES) {
      throw file.damaged(start, "a channel claims " + Long.toUnsignedString(count) + " values");
    }
    if (daqmx) {
      return daqmxIndex(count);
    }
    return new TdmsChannel.Index(
        type(code), count, code == STRING ? textBytes : count * width(code, start), 0, 0);
  }

  private TdmsChannel.Index daqmxIndex(long count) throws IOException {
    long start = position;
    ByteBuffer fields = next(32);
    long code = BinaryFile.unsigned(fields, 4);
    if (fields.getInt(0) != 1 || fields.getInt(24) != 1 || code >= DAQMX_TYPES.size()) {
      throw file.unknown(start, "raw DAQmx data in several buffers or of an unknown type", REMEDY);
    }
    SampleType type = DAQMX_TYPES.get((int) code);
    long column = BinaryFile.unsigned(fields, 12);
    int rowBytes = fields.getInt(28);
    if (rowBytes > WIDEST_ROW || column + type.bytes > rowBytes) {
      throw file.damaged(start, "a channel lies outside its buffer");
    }
    return new TdmsChannel.Index(type, count, count * rowBytes, rowBytes, (int) column);
  }

  private void property(TdmsChannel channel) throws IOException {
    String key = string();
    int code = next(4).getInt();
    SampleType type = type(code);
    if (code == STRING) {
      channel.texts.put(key, string());
    } else if (type != null) {
      channel.numbers.put(key, type.get(next(type.bytes), 0));
    } else {
      position += width(code, position - 4);
    }
  }

  private static @Nullable SampleType type(int code) {
    return switch (code) {
      case 1, 2, 3, 4 -> SampleType.of("i", 4 << code);
      case 5, 6, 7, 8 -> SampleType.of("u", 4 << (code - 4));
      case 9, 0x19 -> SampleType.F32;
      case 10, 0x1A -> SampleType.F64;
      case 0x21 -> SampleType.U8;
      default -> null;
    };
  }

  private int width(int code, long at) {
    SampleType type = type(code);
    int bytes = type == null ? OTHER_BYTES.getOrDefault(code, -1) : type.bytes;
    if (bytes < 0) {
      throw file.unknown(at, "values of the unknown type " + code, REMEDY);
    }
    return bytes;
  }

  private String string() throws IOException {
    long length = count();
    if (length > LONGEST_STRING) {
      throw file.damaged(position - 4, "a name claims " + length + " bytes");
    }
    return StandardCharsets.UTF_8.decode(next((int) length)).toString();
  }

  private long count() throws IOException {
    return BinaryFile.unsigned(next(4), 0);
  }

  private ByteBuffer next(int bytes) throws IOException {
    if (bytes > end - position) {
      throw file.damaged(position, "a segment's metadata runs past its end");
    }
    position += bytes;
    return file.bytes(position - bytes, bytes, "metadata");
  }
}
