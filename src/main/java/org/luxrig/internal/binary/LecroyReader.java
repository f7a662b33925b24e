package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads the .trc files of LeCroy oscilloscopes. */
final class LecroyReader {
  /** A file that was fetched by remote control starts with the reply's header. */
  static final Pattern SIGNATURE = Pattern.compile("[ -~]{0,50}WAVEDESC\\x00");

  private static final int DESCRIPTOR_BYTES = 346;
  private static final int EXTREMA = 6;

  /** The record types of histograms, filters' coefficients and complex spectra. */
  private static final Set<Integer> NOT_OVER_TIME = Set.of(2, 4, 5);

  private LecroyReader() {}

  /** Reads a file whose descriptor is at byte {@code base}. */
  static Traces read(BinaryFile file, long base) throws IOException {
    file.bigEndian(file.bytes(base + 34, 2, "header").getShort() == 0);
    ByteBuffer header = file.bytes(base, DESCRIPTOR_BYTES, "header");
    String template = BinaryFile.text(header, 16, 16);
    if (!template.matches("LECROY_2_[2-4]")) {
      throw file.unknown(
          base + 16, "a waveform of the template '" + template + "'", "save it as CSV");
    }
    int recordType = header.getShort(316);
    if (NOT_OVER_TIME.contains(recordType)
        || BinaryFile.text(header, 244, 48).equalsIgnoreCase("Hz")) {
      throw file.notOverTime(base + 244);
    }
    if (header.getChar(32) > 1 || header.getInt(36) < DESCRIPTOR_BYTES) {
      throw file.damaged(base + 32, "its descriptor is not valid");
    }
    SampleType type = header.getChar(32) == 0 ? SampleType.I8 : SampleType.I16;
    long start = base;
    for (int at = 36; at <= 56; at += 4) {
      start += BinaryFile.unsigned(header, at);
    }
    long points = BinaryFile.unsigned(header, 116);
    long bytes = BinaryFile.unsigned(header, 60);
    if (points * type.bytes != bytes) {
      throw file.damaged(base + 116, "its number of points does not match the size of its samples");
    }
    double gain = file.finite(header.getFloat(156), base + 156, "gain");
    double offset = file.finite(header.getFloat(160), base + 160, "offset");
    int input = header.getShort(344);
    String name = input >= 0 && input < 8 ? "C" + (input + 1) : "trace";
    String unit = BinaryFile.text(header, 196, 48);
    boolean sparse = header.getInt(136) > 1;
    if (sparse) {
      file.warn(
          "holds only one point in %s, so its rate is not known; give the rate with --rate, or save every point"
              .formatted(header.getInt(136)));
    }
    Trace trace =
        new Trace(
            name,
            Trace.scale(file.samples(start, type, points), 0, gain, -offset),
            sparse ? null : file.rateOf(header.getFloat(176), base + 176),
            unit.isEmpty() ? null : unit);
    file.warnIfJoined(name, header.getInt(144));
    return new Traces(
        "LeCroy .trc, " + template,
        recordType == EXTREMA
            ? Envelope.of(
                file,
                trace,
                Trace.scale(file.samples(start + bytes, type, points), 0, gain, -offset))
            : List.of(trace));
  }
}
