package org.luxrig.format;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes small files of instruments and programs, from descriptions of their layouts. */
final class NativeFiles {
  static final double[] CODES = {3, 100, 27, 0, 64, 9};
  static final String ISF =
      ":WFMPRE:BYT_NR 2;BN_FMT RI;BYT_OR MSB;WFID \"Ch1, DC; x\";PT_FMT Y;XINCR 4.0E-9;YUNIT \"V\";"
          + "YMULT 0.5;YOFF 2;YZERO 1.0E+0;:CURVE ";

  private NativeFiles() {}

  static byte[] join(byte[]... parts) {
    Bytes file = new Bytes();
    Arrays.stream(parts).forEach(file::raw);
    return file.done();
  }

  static byte[] bin(String version, byte[]... waveforms) {
    Bytes file = new Bytes().text(version).put(version.equals("RG03") ? "i64" : "i32", 0);
    return file.put("i32", waveforms.length).raw(join(waveforms)).done();
  }

  /** A waveform at 1 MS/s. Buffer k of it holds the codes plus k. */
  static byte[] waveform(boolean longSizes, String label, int segment, int... kinds) {
    Bytes file = new Bytes().put("i32", 140, 1, kinds.length, CODES.length);
    file.at(32).put("f64", 1e-6).at(48).put("i32", 2, 1).at(112).text(label);
    file.at(136).put("i32", segment);
    for (int k = 0; k < kinds.length; k++) {
      int width = kinds[k] == 6 ? 1 : 4;
      file.put("i32", longSizes ? 16 : 12).put("i16", kinds[k], width);
      file.put(longSizes ? "i64" : "i32", width * CODES.length);
      file.put(width == 1 ? "u8" : "f32", line(1, k));
    }
    return file.done();
  }

  /** The codes, times a gain, plus an offset. */
  static double[] line(double gain, double offset) {
    return Arrays.stream(CODES).map(code -> code * gain + offset).toArray();
  }

  /** Two channels at 1 MS/s, with a tenfold probe, 0.5 V a division, and shifts of 5 and -5. */
  static byte[] ds1000e() {
    Bytes file = new Bytes().put("u8", 0xA5, 0xA5).at(28).put("u32", 6).at(100).put("f32", 1e6);
    for (int at : new int[] {34, 58}) {
      file.at(at + 10).put("f32", 10).put("u8", 0, 1).at(at + 18).put("i32", 500_000);
      file.put("i16", at == 34 ? 5 : -5);
    }
    return file.at(276).put("u8", CODES).put("u8", CODES).done();
  }

  /** Two memories at 1 MS/s, with 5 V a division and an offset of 1 V. One code is skipped. */
  static byte[] ds2000(int mask, int interleaved) {
    Bytes file = new Bytes().put("u8", 0xA5, 0xA5, 0x38, 0).text("DS2A1");
    file.at(64).put("u8", mask, interleaved).at(68).put("u32", 300, 307).at(96).put("f32", 1e6);
    file.at(128).put("f32", 5, 1).at(156).put("f32", 5, 1).at(248).put("u32", 1, 6);
    return file.at(301).put("u8", CODES).at(308).put("u8", line(1, 1)).done();
  }

  /** Twelve codes that count from 0, at 1 MS/s. */
  static byte[] ds1000z(int mask) {
    Bytes file = new Bytes().put("u8", 1, 255, 255, 255, 0xA6, 0xA5, 0x38).at(88).put("u8", mask);
    file.at(116).put("u32", 12).put("f32", 1e-3).at(256).put("u32", 280, 20);
    return file.at(300).put("u8", IntStream.range(0, 12).asDoubleStream().toArray()).done();
  }

  static byte[] isf(String settings, String type, boolean bigEndian, double... codes) {
    byte[] curve = new Bytes(bigEndian).put(type, codes).done();
    String length = Integer.toString(curve.length);
    return new Bytes().text(settings + "#" + length.length() + length).raw(curve).done();
  }

  /** Frames of the codes at 1 MS/s, times 0.5 plus 1, with a spare code at each end. */
  static byte[] wfm(int version, boolean bigEndian, String type, int frames) {
    int width = Integer.parseInt(type.substring(1)) / 8;
    int format = List.of("i16", "i32", "u32", "u64", "f32", "f64", "u8", "i8").indexOf(type);
    int vertical = version == 1 ? 166 : 168;
    int dimensionBytes = version == 3 ? 160 : 156;
    int headerBytes = new int[] {820, 822, 838}[version - 1];
    int start = headerBytes + 54 * (frames - 1);
    Bytes file = new Bytes(bigEndian).put("u16", bigEndian ? 0xF0F0 : 0x0F0F);
    file.text(":WFM#00" + version).at(15).put("u8", width).put("i32", start);
    file.at(72).put("u32", frames - 1).at(122).put("i32", 2);
    file.at(vertical).put("f64", 0.5, 1).at(vertical + 20).text("V");
    file.at(vertical + 72).put("i32", format).at(vertical + 2 * dimensionBytes).put("f64", 1e-6);
    file.at(headerBytes - 16).put("u32", width, 7 * width, 8 * width, 8 * width).at(start);
    for (int i = 0; i < frames; i++) {
      file.put(type, 77).put(type, CODES).put(type, 77);
    }
    return file.put("u64", 0).done();
  }

  /** The codes on C3 at 1 GS/s, times 0.5 less 1, after 16 bytes of trigger times. */
  static byte[] trc(String prefix, boolean bigEndian, String type) {
    int width = type.equals("i8") ? 1 : 2;
    Bytes file = new Bytes(bigEndian).text("WAVEDESC").at(16).text("LECROY_2_3");
    file.at(32).put("i16", width - 1, bigEndian ? 0 : 1).put("i32", 346, 0, 0, 16, 0, 0, 6 * width);
    file.at(116).put("i32", 6).at(144).put("i32", 1).at(156).put("f32", 0.5, 1);
    file.at(176).put("f32", 1e-9).at(196).text("V").at(344).put("i16", 2).at(362).put(type, CODES);
    return new Bytes().text(prefix).raw(file.done()).done();
  }

  /** C2 at 500 mV a division, and C4 at 5 V with an offset of 1 V, at 2 MS/s. */
  static byte[] siglent() {
    Bytes file = new Bytes().put("i32", 0, 1, 0, 1);
    double[] scalesAndOffsets = {1, 500, 1, 5, 0, 0, 0, 1};
    for (int i = 0; i < 8; i++) {
      file.put("f64", scalesAndOffsets[i]).put("u32", i == 1 ? 7 : 8, 0);
    }
    file.at(0xF4).put("u32", 6).put("f64", 2).put("u32", 10);
    return file.at(0x800).put("u8", CODES).put("u8", CODES).done();
  }

  static byte[] segment(int flags, Bytes metadata, Bytes data) {
    byte[] first = metadata.done();
    byte[] second = data.done();
    Bytes rest = new Bytes((flags & 64) != 0).put("u32", 4713);
    rest.put("u64", first.length + second.length, first.length).raw(first).raw(second);
    return new Bytes().text("TDSm").put("u32", flags).raw(rest.done()).done();
  }

  /** Describes a TDMS channel, up to its number of properties. */
  static Bytes channel(Bytes metadata, String path, int type, double count) {
    return metadata.counted(path).put("u32", 20, type, 1).put("u64", count);
  }

  static Bytes number(Bytes metadata, String key, double value) {
    return metadata.counted(key).put("u32", 10).put("f64", value);
  }

  static Bytes string(Bytes metadata, String key, String value) {
    return metadata.counted(key).put("u32", 0x20).counted(value);
  }

  /** Channel a holds the codes as i16, and b the same plus 1 as f64, at 1 kS/s, in two segments. */
  static byte[] tdms(boolean bigEndian, boolean interleaved) {
    Bytes metadata = new Bytes(bigEndian).put("u32", 3).counted("/").put("i32", -1, 0);
    number(channel(metadata, "/'g'/'a'", 2, 2).put("u32", 1), "wf_increment", 1e-3);
    number(channel(metadata, "/'g'/'b'", 10, 2).put("u32", 1), "wf_increment", 1e-3);
    Bytes[] data = {new Bytes(bigEndian), new Bytes(bigEndian)};
    for (int n = 0; n < 6; n += 2) {
      Bytes chunk = data[n / 4];
      if (interleaved) {
        chunk.put("i16", CODES[n]).put("f64", CODES[n] + 1);
        chunk.put("i16", CODES[n + 1]).put("f64", CODES[n + 1] + 1);
      } else {
        chunk.put("i16", CODES[n], CODES[n + 1]).put("f64", CODES[n] + 1, CODES[n + 1] + 1);
      }
    }
    int flags = 8 | (bigEndian ? 64 : 0) | (interleaved ? 32 : 0);
    return join(segment(flags | 6, metadata, data[0]), segment(flags, new Bytes(), data[1]));
  }

  static byte[] npy(String type, String shape, byte[] data) {
    String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': " + shape + ", }\n";
    Bytes file = new Bytes().put("u8", 0x93).text("NUMPY").put("u8", 1, 0);
    return file.put("u16", header.length()).text(header).raw(data).done();
  }

  static byte[] npz() {
    return zip(
        "rx.npy", npy(">i2", "(6,)", new Bytes(true).put("i16", CODES).done()),
        "fs.npy", npy("<f8", "()", new Bytes().put("f64", 1e6).done()));
  }

  /** Twelve chunks of one unit each. Unit n is 257 n, and the analogue channel holds n / 2. */
  static byte[] sigrok() {
    List<Object> entries = new ArrayList<>(List.of("version", "2", "metadata"));
    entries.add("[device 1]\nsamplerate = 2.5 MHz\nunitsize=2\nprobe1=A\nprobe10=B\nanalog17=V\n");
    for (int n = 11; n >= 0; n--) {
      entries.addAll(List.of("logic-1-" + (n + 1), new Bytes().put("u16", 257 * n).done()));
      entries.addAll(List.of("analog-1-17-" + (n + 1), new Bytes().put("f32", n / 2.0).done()));
    }
    return zip(entries.toArray());
  }

  /** Sheets S1, S2 and so on. Shared string 0 is "Time (ms)" and 1 is "7"; style 1 is a time. */
  static byte[] xlsx(String... sheets) {
    StringBuilder book = new StringBuilder("<workbook xmlns:r='r'><sheets>");
    StringBuilder parts = new StringBuilder("<Relationships>");
    parts.append("<Relationship Id='s' Type='x/sharedStrings' Target='/xl/sharedStrings.xml'/>");
    parts.append("<Relationship Id='t' Type='x/styles' Target='styles.xml'/>");
    List<Object> entries = new ArrayList<>();
    for (int i = 1; i <= sheets.length; i++) {
      book.append("<sheet name='S%s' r:id='r%s'/>".formatted(i, i));
      parts.append("<Relationship Id='r%s' Type='x/worksheet' Target='%s.xml'/>".formatted(i, i));
      entries.addAll(List.of("xl/" + i + ".xml", sheets[i - 1]));
    }
    Collections.addAll(
        entries,
        "xl/workbook.xml",
        book + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels",
        parts + "</Relationships>",
        "xl/sharedStrings.xml",
        "<sst><si><r><t>Time"
            + " </t></r><r><t>(ms)</t></r><rPh><t>x</t></rPh></si><si><t>7</t></si></sst>",
        "xl/styles.xml",
        "<s><numFmt numFmtId='164' formatCode='[Red]0.0\" ms\"'/><cellStyleXfs><xf"
            + " numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='164'/><xf"
            + " numFmtId='21'/></cellXfs></s>");
    return zip(entries.toArray());
  }

  /** Rows of cells between bars. A cell is XML, a number, text, or empty. */
  static String sheet(String... rows) {
    StringBuilder xml = new StringBuilder("<worksheet><sheetData>");
    for (int r = 1; r <= rows.length; r++) {
      if (rows[r - 1].isEmpty()) {
        continue;
      }
      xml.append("<row r='").append(r).append("'>");
      String[] cells = rows[r - 1].split("\\|", -1);
      for (int c = 0; c < cells.length; c++) {
        String form =
            cells[c].matches("[-\\d.E]+")
                ? "s='0'><v>%s</v></c>"
                : "t='inlineStr'><is><t>%s</t></is></c>";
        if (cells[c].startsWith("<")) {
          xml.append(cells[c]);
        } else if (!cells[c].isEmpty()) {
          xml.append("<c r='")
              .append((char) ('A' + c))
              .append(r)
              .append("' ")
              .append(form.formatted(cells[c]));
        }
      }
      xml.append("</row>");
    }
    return xml + "</sheetData></worksheet>";
  }

  /** Names and contents in turn. A content is bytes or text. */
  static byte[] zip(Object... entries) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(file)) {
      for (int i = 0; i < entries.length; i += 2) {
        ZipEntry entry = new ZipEntry(entries[i].toString());
        entry.setTimeLocal(LocalDateTime.of(2020, 1, 1, 0, 0));
        zip.putNextEntry(entry);
        zip.write(
            entries[i + 1] instanceof byte[] bytes
                ? bytes
                : entries[i + 1].toString().getBytes(StandardCharsets.UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }
}
