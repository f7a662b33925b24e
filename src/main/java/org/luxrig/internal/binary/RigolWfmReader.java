package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.internal.table.Units;

/**
 * Reads the .wfm files of Rigol's DS1000E, DS2000 and DS1000Z, each of which has its own layout.
 */
final class RigolWfmReader {
  static final Pattern SIGNATURE =
      Pattern.compile(
          "(?s)[\\xA1\\xA5]\\xA5[\\x00\\x38]\\x00|\\xA5\\xA5\\xA4\\x01|\\x01\\xFF\\xFF\\xFF.\\xA5");

  private static final double CODES_A_DIVISION = 25;
  private static final int DS1000E_HEADER = 276;
  private static final int DS1000C_SHORTER_BY = 4;
  private static final int ALTERNATE_TRIGGER = 4;
  private static final int PEAK_DETECT = 2;

  private RigolWfmReader() {}

  static Traces read(BinaryFile file) throws IOException {
    ByteBuffer header = file.bytes(0, DS1000E_HEADER, "header");
    if (header.getInt(0) == 0xA5A5) {
      return new Traces("Rigol DS1000E .wfm", ds1000e(file, header));
    } else if (header.getInt(0) == 0x38A5A5
        && BinaryFile.text(header, 4, 20).matches("(DS|MSO)2.*")) {
      return new Traces("Rigol DS2000 .wfm", ds2000(file, header));
    } else if (header.get(0) == 1) {
      return new Traces("Rigol DS1000Z .wfm", ds1000z(file, header));
    }
    throw file.unknown(
        0,
        "a Rigol .wfm file of a family other than DS1000E, DS1000Z and DS2000",
        "save the waveform as CSV or .bin");
  }

  private static List<Trace> ds1000e(BinaryFile file, ByteBuffer header) throws IOException {
    long rolled = BinaryFile.unsigned(header, 20);
    long invalid = rolled == 0 ? 0 : rolled + 2;
    List<Trace> traces = new ArrayList<>();
    long start = DS1000E_HEADER;
    for (int i = 0; i < 2; i++) {
      int at = 34 + 24 * i;
      if (header.get(at + 15) == 0) {
        continue;
      }
      int pointsAt = i == 1 && header.getInt(232) != 0 ? 232 : 28;
      long points = BinaryFile.unsigned(header, pointsAt);
      if (invalid >= points) {
        throw file.damaged(pointsAt, "it has no valid points");
      }
      if (start + points == file.size() + DS1000C_SHORTER_BY) {
        throw file.unknown(
            file.size(),
            "the length of a DS1000C's .wfm file, or of one that was cut",
            "save the waveform as CSV");
      }
      file.require(start, points, "samples");
      double probe =
          file.positive(BinaryFile.decimal(header.getFloat(at + 10)), at + 10, "probe factor");
      double division = file.positive(header.getInt(at + 18), at + 18, "vertical scale") / 1e6;
      double[] codes = file.samples(start, SampleType.U8, points - invalid);
      Trace.scale(codes, 125 - header.getShort(at + 22), -probe * division / CODES_A_DIVISION, 0);
      int rateAt =
          i == 1 && header.get(142) == ALTERNATE_TRIGGER && header.getFloat(252) > 0 ? 252 : 100;
      traces.add(new Trace(name(i), codes, rateHz(file, header, rateAt), "V"));
      warnIfInverted(file, i, header.get(at + 16) != 0);
      start += points;
    }
    if (traces.isEmpty()) {
      throw noChannel(file, 49);
    }
    if ((header.get(120) & 1) != 0) {
      file.warn("its logic channels are left out; to read them, save the waveform as CSV");
    } else if (start != file.size()) {
      file.warnOfRest(start);
    }
    return traces;
  }

  private static List<Trace> ds2000(BinaryFile file, ByteBuffer header) throws IOException {
    int[] enabled = enabled(file, header, 64);
    boolean interleaved = (header.get(65) & 1) != 0;
    if (interleaved && enabled.length > 1) {
      throw file.damaged(64, "several channels claim both memories");
    }
    long points = BinaryFile.unsigned(header, 252);
    List<Trace> traces = new ArrayList<>();
    for (int i : enabled) {
      double[] codes;
      if (interleaved) {
        file.require(0, points, "samples");
        double[] even = memory(file, header, 0, (points + 1) / 2);
        double[] odd = memory(file, header, 1, points / 2);
        codes = file.allocate(points);
        Arrays.setAll(codes, n -> n % 2 == 0 ? even[n / 2] : odd[n / 2]);
      } else {
        codes = memory(file, header, i, points);
      }
      int at = 120 + 28 * i;
      double division =
          file.positive(BinaryFile.decimal(header.getFloat(at + 8)), at + 8, "vertical scale");
      double offset = file.finite(BinaryFile.decimal(header.getFloat(at + 12)), at + 12, "offset");
      Trace.scale(codes, 127, division / CODES_A_DIVISION, -offset);
      traces.add(new Trace(name(i), codes, rateHz(file, header, 96), "V"));
      // Firmware that marks a channel with something other than 1 also moves this flag.
      warnIfInverted(file, i, header.get(at + (header.get(at) == 1 ? 16 : 17)) == 1);
    }
    if (header.getShort(84) == PEAK_DETECT) {
      file.warn(
          "was recorded in peak-detect mode, so its samples are extremes; for the signal itself,"
              + " record in the normal mode");
    }
    return traces;
  }

  private static double[] memory(BinaryFile file, ByteBuffer header, int index, long points)
      throws IOException {
    int at = 68 + 4 * index;
    return file.samples(
        dataStart(file, at, BinaryFile.unsigned(header, at)) + BinaryFile.unsigned(header, 248),
        SampleType.U8,
        points);
  }

  private static List<Trace> ds1000z(BinaryFile file, ByteBuffer header) throws IOException {
    int[] enabled = enabled(file, header, 88);
    int lanes = enabled.length == 3 ? 4 : enabled.length;
    long start =
        dataStart(file, 256, BinaryFile.unsigned(header, 256) + BinaryFile.unsigned(header, 260));
    long total = BinaryFile.unsigned(header, 116);
    file.require(start, total, "samples");
    double rateHz = Units.tidy(1e9 * rateHz(file, header, 120));
    List<Trace> traces = new ArrayList<>();
    for (int i = 0; i < enabled.length; i++) {
      double[] codes = file.allocate(total / lanes);
      int lane = lanes - 1 - (lanes == 4 ? enabled[i] : i);
      file.fill(start + lane, SampleType.U8, lanes, codes, 0, codes.length);
      traces.add(new Trace(name(enabled[i]), codes, rateHz, "codes"));
    }
    file.warn(
        "a DS1000Z's .wfm file does not say how its codes become volts, so the values are codes"
            + " from 0 to 255; for volts, save the waveform as CSV");
    return traces;
  }

  private static long dataStart(BinaryFile file, int at, long start) {
    if (start < DS1000E_HEADER) {
      throw file.damaged(at, "its samples start within its header");
    }
    return start;
  }

  private static int[] enabled(BinaryFile file, ByteBuffer header, int at) {
    int[] channels = IntStream.range(0, 4).filter(i -> ((header.get(at) >> i) & 1) != 0).toArray();
    if (channels.length == 0) {
      throw noChannel(file, at);
    }
    return channels;
  }

  private static InputException noChannel(BinaryFile file, int at) {
    return file.unknown(at, "a record with no analogue channel", "save the waveform as CSV");
  }

  private static void warnIfInverted(BinaryFile file, int channel, boolean inverted) {
    if (inverted) {
      file.warn(
          name(channel)
              + " was shown inverted, so its sign may be wrong; turn Invert off, or save the"
              + " waveform as CSV");
    }
  }

  private static double rateHz(BinaryFile file, ByteBuffer header, int at) {
    return file.positive(BinaryFile.decimal(header.getFloat(at)), at, "sample rate");
  }

  private static String name(int channel) {
    return "CH" + (channel + 1);
  }
}
