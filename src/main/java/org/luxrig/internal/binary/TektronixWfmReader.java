package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the .wfm files of Tektronix oscilloscopes, versions 1 to 3 (Tektronix manual 077-0220). */
final class TektronixWfmReader {
  static final Pattern SIGNATURE = Pattern.compile("(\\x0F\\x0F|\\xF0\\xF0):?WFM#|:?LLWFM");

  private static final int CURVE_BYTES = 30;
  private static final int VECTOR = 2;
  private static final int MIN_MAX = 1;
  private static final String REMEDY = "save the waveform as .isf or CSV";
  private static final List<SampleType> TYPES =
      List.of(
          SampleType.I16,
          SampleType.I32,
          SampleType.U32,
          SampleType.U64,
          SampleType.F32,
          SampleType.F64,
          SampleType.U8,
          SampleType.I8);

  /** Where a version describes its axes and its first frame, and how many of the types it has. */
  private record Layout(int vertical, int horizontal, int timeBase, int curve, int types) {}

  private static final Map<String, Layout> LAYOUTS =
      Map.of(
          "WFM#001", new Layout(166, 478, 742, 790, 6),
          "WFM#002", new Layout(168, 480, 744, 792, 6),
          "WFM#003", new Layout(168, 488, 760, 808, 8));

  private TektronixWfmReader() {}

  static Traces read(BinaryFile file) throws IOException {
    String version = BinaryFile.text(file.bytes(2, 8, "header"), 0, 8).replace(":", "");
    Layout layout = LAYOUTS.get(version);
    if (layout == null) {
      throw file.unknown(2, "a Tektronix .wfm file of a version other than 1 to 3", REMEDY);
    }
    file.bigEndian(file.bytes(0, 1, "header").get() != 0x0F);
    ByteBuffer header = file.bytes(0, layout.curve() + CURVE_BYTES, "header");
    int vertical = layout.vertical();
    if (header.getInt(122) != VECTOR) {
      throw file.unknown(122, "a digital waveform or a pixel map", "save the waveform as CSV");
    }
    if (header.getInt(layout.timeBase() + 8) != 0
        || BinaryFile.text(header, layout.horizontal() + 20, 20).equalsIgnoreCase("Hz")) {
      throw file.notOverTime(layout.timeBase() + 8L);
    }
    long storage = BinaryFile.unsigned(header, vertical + 76);
    if (storage > MIN_MAX) {
      throw file.notOverTime(vertical + 76L);
    }
    int format = header.getInt(vertical + 72);
    if (format < 0 || format >= layout.types() || TYPES.get(format).bytes != header.get(15)) {
      throw file.unknown(vertical + 72L, "samples of an unknown type", REMEDY);
    }
    String label = BinaryFile.text(header, 40, 32);
    String name = label.isEmpty() ? "trace" : label;
    String unit = BinaryFile.text(header, vertical + 20, 20);
    Trace trace =
        new Trace(
            name,
            Trace.scale(
                frames(file, header, layout, TYPES.get(format), name),
                0,
                file.finite(header.getDouble(vertical), vertical, "vertical scale"),
                file.finite(header.getDouble(vertical + 8), vertical + 8L, "offset")),
            file.rateOf(header.getDouble(layout.horizontal()), layout.horizontal()),
            unit.isEmpty() ? null : unit);
    return new Traces(
        "Tektronix .wfm, " + version,
        storage == MIN_MAX ? Envelope.ofAlternating(file, trace) : List.of(trace));
  }

  /** The codes of all frames, without those at each end that serve only to interpolate. */
  private static double[] frames(
      BinaryFile file, ByteBuffer header, Layout layout, SampleType type, String name)
      throws IOException {
    long start = BinaryFile.unsigned(header, 16);
    if (start < header.limit()) {
      throw file.damaged(16, "its samples start within its header");
    }
    long from = BinaryFile.unsigned(header, layout.curve() + 14);
    long to = BinaryFile.unsigned(header, layout.curve() + 18);
    long frameBytes = BinaryFile.unsigned(header, layout.curve() + 22);
    if (from >= to || to > frameBytes || (to - from) % type.bytes != 0) {
      throw file.damaged(layout.curve() + 14L, "its curve has no valid length");
    }
    long frames = BinaryFile.unsigned(header, 72) + 1;
    if (frames > 1 && layout.vertical() > 166 && header.getShort(154) != 0) {
      file.warn("its last frame is a summary of the others, and is left out");
      frames--;
    }
    file.require(start, frames * frameBytes, "samples");
    long points = (to - from) / type.bytes;
    double[] codes = file.allocate(frames * points);
    for (int i = 0; i < frames; i++) {
      file.fill(
          start + i * frameBytes + from, type, type.bytes, codes, (int) (i * points), (int) points);
    }
    file.warnIfJoined(name, frames);
    return codes;
  }
}
