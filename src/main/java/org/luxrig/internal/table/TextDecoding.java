package org.luxrig.internal.table;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Detects a text file's encoding, and normalises its characters and line endings. */
public final class TextDecoding {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final List<String> OTHER_PAGES =
      List.of("windows-1250", "windows-1251", "windows-1253", "GBK", "Shift_JIS", "IBM437");

  private TextDecoding() {}

  /** Returns the text without a byte-order mark, and with every line ending a line feed. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charset(bytes, true));
    return text.replace("\uFEFF", "")
        .replace("\u001A", "")
        .replaceAll("\r+\n|\r", "\n")
        .replace('\u00A0', ' ');
  }

  /**
   * What to say of a file of settings in a legacy code page. Which one that is cannot be told, so
   * its letters may be misread.
   */
  public static Optional<String> legacyWarning(String source, byte[] bytes) {
    if (!charset(bytes, true).equals(WESTERN)) {
      return Optional.empty();
    }
    List<String> lines = decode(bytes).lines().toList();
    return IntStream.range(0, lines.size())
        .filter(
            i ->
                lines
                    .get(i)
                    .replaceFirst("#[^\"']*$|^\\s*#.*", "")
                    .chars()
                    .anyMatch(c -> c >= 0x80))
        .mapToObj(
            i ->
                "%s:%d: this file is not UTF-8, so it is read as Windows-1252, and its letters may be wrong; save it as UTF-8"
                    .formatted(source, i + 1))
        .findFirst();
  }

  /** A line with plain digits, signs and spaces in place of their typographic forms. */
  static String plain(String line) {
    return line.chars().allMatch(c -> c < 0x80 && c != 0x1A && c != 0)
        ? line
        : Normalizer.normalize(line, Normalizer.Form.NFKC)
            .replace('\u2212', '-')
            .replace('\0', ' ')
            .replaceAll("[\uFEFF\u200B\u001A]", "");
  }

  /** Whether a file's first bytes hold more control characters than a board's boot noise would. */
  public static boolean isBinary(byte[] start, Charset charset) {
    String text = new String(start, charset);
    long controls =
        text.chars().filter(c -> c < ' ' && c != 0x1B && !Character.isWhitespace(c)).count();
    return controls > Math.min(1000, text.length() / 16 + 1);
  }

  /** The start of a line, fit to show in a message. */
  public static String excerpt(String line) {
    return (line.length() > 60 ? line.substring(0, 57) + "..." : line).replaceAll("\\p{Cc}", " ");
  }

  /** A word, and what it would be had its file been in another legacy code page. */
  public static List<String> readings(String word) {
    if (word.chars().allMatch(c -> c < 0x80)) {
      return List.of(word);
    }
    // Normalising has turned the micro sign, which other code pages use for a letter, into a mu.
    byte[] bytes = word.replace('\u03BC', '\u00B5').getBytes(WESTERN);
    return Stream.concat(
            Stream.of(word),
            OTHER_PAGES.stream()
                .filter(Charset::isSupported)
                .map(page -> new String(bytes, Charset.forName(page))))
        .toList();
  }

  /** The encoding of a text, from all of its bytes or from its first ones. */
  public static Charset charset(byte[] bytes, boolean whole) {
    if (bytes.length >= 4) {
      int first = ByteBuffer.wrap(bytes).getInt();
      if (first == 0xFFFE0000 || first == 0x0000FEFF) {
        return Charset.forName("UTF-32");
      }
      if (first >>> 16 == 0xFFFE || (bytes[1] == 0 && bytes[3] == 0)) {
        return StandardCharsets.UTF_16LE;
      }
      if (first >>> 16 == 0xFEFF || (bytes[0] == 0 && bytes[2] == 0)) {
        return StandardCharsets.UTF_16BE;
      }
    }
    // Numbers and keys are ASCII in every legacy code page, so a wrong guess only spoils labels.
    boolean unicode =
        !StandardCharsets.UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(bytes), CharBuffer.allocate(bytes.length), whole)
            .isError();
    return unicode ? StandardCharsets.UTF_8 : WESTERN;
  }
}
