package org.luxrig.format;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Decodes text files however they were saved. */
final class Text {
  private Text() {}

  /** Returns the text without a byte-order mark, and with every line ending a line feed. */
  static String decode(byte[] bytes) {
    String text = new String(bytes, charset(bytes));
    return text.replace("\uFEFF", "")
        .replace("\u001A", "")
        .replaceAll("\r+\n|\r", "\n")
        .replace('\u00A0', ' ');
  }

  private static Charset charset(byte[] bytes) {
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
    boolean unicode = new String(bytes, StandardCharsets.UTF_8).indexOf('\uFFFD') < 0;
    return unicode ? StandardCharsets.UTF_8 : Charset.forName("windows-1252");
  }
}
