package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.internal.table.Units;

/**
 * Reads the .bin files of Siglent oscilloscopes that have a header of 2,048 bytes and no version.
 */
final class SiglentReader {
  private static final int HEADER_BYTES = 0x800;
  private static final int CHANNELS = 4;
  private static final int SCALES = 0x10;
  private static final int OFFSETS = 0x50;
  private static final int LOGIC_ENABLED = 0x90;
  private static final int POINTS = 0xF4;
  private static final int RATE = 0xF8;
  private static final int QUANTITY_BYTES = 16;
  private static final double CODES_A_DIVISION = 25;

  /** In later layouts a version stands before the channels, and in some a length too. */
  private static final List<Integer> LATER_STARTS = List.of(4, 8);

  private SiglentReader() {}

  /** There is no signature, so this looks for the channels' switches and the first scale. */
  static boolean recognises(BinaryFile file) throws IOException {
    if (file.size() < OFFSETS) {
      return false;
    }
    ByteBuffer start = file.bytes(0, OFFSETS, "header");
    return hasChannelsAt(start, 0) || isLater(start);
  }

  private static boolean isLater(ByteBuffer header) {
    return BinaryFile.unsigned(header, 0) < 10
        && LATER_STARTS.stream().anyMatch(at -> hasChannelsAt(header, at));
  }

  private static boolean hasChannelsAt(ByteBuffer header, int at) {
    double scale = header.getDouble(at + SCALES);
    int prefix = header.getInt(at + SCALES + 8);
    return IntStream.range(0, CHANNELS).allMatch(i -> BinaryFile.unsigned(header, at + 4 * i) <= 1)
        && scale > 1e-9
        && scale < 1e12
        && prefix >= 5
        && prefix <= 9;
  }

  static Traces read(BinaryFile file) throws IOException {
    ByteBuffer header = file.bytes(0, HEADER_BYTES, "header");
    if (!hasChannelsAt(header, 0)) {
      throw file.unknown(
          0,
          "a Siglent .bin file of a later layout",
          "save the waveform as CSV or as a MATLAB file");
    }
    int[] enabled = IntStream.range(0, CHANNELS).filter(i -> header.getInt(4 * i) == 1).toArray();
    long points = BinaryFile.unsigned(header, POINTS);
    long bytes = points * enabled.length;
    file.require(HEADER_BYTES, bytes, "samples");
    if (bytes > 0 && header.getInt(LOGIC_ENABLED) == 1) {
      file.warn("its logic channels are left out; to read them, save the waveform as CSV");
    } else if (bytes == 0 || HEADER_BYTES + bytes != file.size()) {
      throw file.unknown(
          POINTS,
          "a Siglent .bin file whose size does not match its number of points",
          "save the waveform as CSV");
    }
    double rateHz = file.positive(quantity(file, header, RATE), RATE, "sample rate");
    List<Trace> traces = new ArrayList<>();
    for (int i : enabled) {
      int at = SCALES + QUANTITY_BYTES * i;
      double division = file.positive(quantity(file, header, at), at, "vertical scale");
      double offset = quantity(file, header, OFFSETS + QUANTITY_BYTES * i);
      double[] codes = file.samples(HEADER_BYTES + points * traces.size(), SampleType.U8, points);
      String name = "C" + (i + 1);
      traces.add(
          new Trace(
              name, Trace.scale(codes, 128, division / CODES_A_DIVISION, -offset), rateHz, "V"));
      if (offset != 0) {
        file.warn(
            "the offset of %s, %s V, is subtracted, but that sign is unconfirmed; if the mean matters, compare it with the screen or save CSV"
                .formatted(name, offset));
      }
    }
    return new Traces("Siglent .bin", traces);
  }

  /** A number, and the index of its SI prefix, where 8 is none. */
  private static double quantity(BinaryFile file, ByteBuffer header, int at) {
    long prefix = BinaryFile.unsigned(header, at + 8);
    if (prefix > 16) {
      throw file.damaged(at + 8L, "a setting has no valid prefix");
    }
    return file.finite(
        Units.tidy(header.getDouble(at) * Math.pow(1000, (double) prefix - 8)), at, "setting");
  }
}
