package org.luxrig.internal.binary;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads Tektronix .isf files: for each waveform, settings as text and then a block of codes. */
final class TektronixIsfReader {
  static final Pattern SIGNATURE = Pattern.compile("(?i)\\s*:?WFM(P|PRE|O|OUTPRE):");

  private static final int LONGEST_HEADER = 1 << 13;
  private static final Pattern CURVE = Pattern.compile("(?i)[:;]CURVE? +(?:#([1-9]))?");
  private static final Pattern SETTING = Pattern.compile("(?<!\\w)(\\w++) ++(\"[^\"]*+\"|[^;]*+)");

  /** The short forms of the keys. Each is the start of its long form. */
  private static final List<String> KEYS =
      List.of(
          "BYT_N", "BYT_O", "BN_F", "NR_P", "PT_F", "WFI", "XIN", "XUN", "YMU", "YOF", "YUN",
          "YZE");

  private record Setting(String value, long at) {}

  private final BinaryFile file;
  private final long start;
  private final Map<String, Setting> settings = new HashMap<>();
  private long end;

  private TektronixIsfReader(BinaryFile file, long start) {
    this.file = file;
    this.start = start;
  }

  static Traces read(BinaryFile file) throws IOException {
    List<Trace> traces = new ArrayList<>();
    long position = 0;
    do {
      TektronixIsfReader waveform = new TektronixIsfReader(file, position);
      traces.addAll(waveform.traces());
      position = waveform.end + (file.characters(waveform.end, 1).equals(";") ? 1 : 0);
    } while (SIGNATURE.matcher(file.characters(position, 32)).lookingAt());
    if (!file.characters(position, 32).matches("[\\s\\x00]*")) {
      file.warnOfRest(position);
    }
    return new Traces("Tektronix .isf", traces);
  }

  private List<Trace> traces() throws IOException {
    String text = file.characters(start, LONGEST_HEADER);
    Matcher curve = CURVE.matcher(text);
    if (!curve.find()) {
      throw file.damaged(start + text.length(), "its settings are not followed by :CURVE");
    }
    long countAt = start + curve.end();
    if (curve.group(1) == null) {
      throw file.unknown(
          countAt,
          "a curve that is not a binary block",
          "save it with DATA:ENCDG RIBINARY, or as CSV");
    }
    for (Matcher pair = SETTING.matcher(text).region(0, curve.start()); pair.find(); ) {
      String key = pair.group(1).toUpperCase(Locale.ROOT);
      Setting setting =
          new Setting(pair.group(2).replaceAll("[\"\\p{Cc}]", "").strip(), start + pair.start(2));
      KEYS.stream().filter(key::startsWith).forEach(known -> settings.put(known, setting));
    }
    int digits = Integer.parseInt(curve.group(1));
    String count = file.characters(countAt, digits);
    SampleType type = type();
    if (!count.matches("\\d{" + digits + "}") || Long.parseLong(count) % type.bytes != 0) {
      throw file.damaged(countAt, "its curve has no valid length");
    }
    end = countAt + digits + Long.parseLong(count);
    return traces(file.samples(countAt + digits, type, Long.parseLong(count) / type.bytes));
  }

  private List<Trace> traces(double[] codes) {
    boolean pairs = word("PT_F", "Y").startsWith("ENV");
    if (!pairs && !word("PT_F", "Y").equals("Y")) {
      throw file.notOverTime(setting("PT_F").at());
    }
    if (word("XUN", "S").equals("HZ")) {
      throw file.notOverTime(setting("XUN").at());
    }
    if (settings.containsKey("NR_P") && number("NR_P") > codes.length) {
      file.warn(
          "its header claims %s samples, but it holds %s; if it was not cut on purpose, save it again"
              .formatted(setting("NR_P").value(), codes.length));
    }
    String name = text("WFI", "").replaceFirst(",.*", "").strip();
    String unit = text("YUN", "");
    Trace trace =
        new Trace(
            name.isEmpty() ? "trace" : name,
            Trace.scale(codes, number("YOF"), number("YMU"), number("YZE")),
            file.rateOf(number("XIN"), setting("XIN").at()),
            unit.isEmpty() ? null : unit);
    return pairs ? Envelope.ofAlternating(file, trace) : List.of(trace);
  }

  private SampleType type() {
    String kind = setting("BN_F").value().toUpperCase(Locale.ROOT) + setting("BYT_N").value();
    if (!kind.matches("R[IP][1248]|FP[48]")) {
      throw file.unknown(
          setting("BN_F").at(), "samples of an unknown type", "save the waveform as CSV");
    }
    int bytes = kind.charAt(2) - '0';
    if (bytes > 1 && !word("BYT_O", "").matches("[LM]SB")) {
      throw file.damaged(setting("BYT_O").at(), "its byte order is neither MSB nor LSB");
    }
    file.bigEndian(word("BYT_O", "").equals("MSB"));
    return SampleType.of(
        kind.startsWith("F") ? "f" : kind.startsWith("RI") ? "i" : "u", Byte.SIZE * bytes);
  }

  private Setting setting(String key) {
    Setting setting = settings.get(key);
    if (setting == null) {
      throw file.damaged(start, "its settings lack " + key);
    }
    return setting;
  }

  private String text(String key, String absent) {
    return settings.containsKey(key) ? setting(key).value() : absent;
  }

  private String word(String key, String absent) {
    return text(key, absent).toUpperCase(Locale.ROOT);
  }

  private double number(String key) {
    Setting setting = setting(key);
    if (!setting.value().matches("[-+]?(\\d++\\.?\\d*+|\\.\\d+)([eE][-+]?\\d+)?")) {
      throw file.damaged(setting.at(), key + " is not a number");
    }
    return file.finite(Double.parseDouble(setting.value()), setting.at(), key);
  }
}
