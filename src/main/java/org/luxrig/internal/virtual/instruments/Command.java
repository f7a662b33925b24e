package org.luxrig.internal.virtual.instruments;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One command or query of a message. Text holds one byte in each character.
 *
 * @param header from the root, without a leading colon or a question mark
 * @param parameters a block keeps its header, and a string loses its quotes
 */
record Command(String header, boolean isQuery, List<String> parameters) {
  private static final Pattern NUMBER =
      Pattern.compile("([+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:E[+-]?\\d++)?)\\s*+([A-Z/]*+)");

  /** Stands for MINimum and MAXimum, which every setting then clamps to its own range. */
  private static final double EXTREME = 1e30;

  String text(int index) {
    if (index >= parameters.size()) {
      throw new ScpiException(-109, "Missing parameter");
    }
    return parameters.get(index);
  }

  boolean is(int index, String form) {
    return Mnemonics.matches(form, text(index), false);
  }

  /** The short form of whichever keyword was given. */
  String choice(int index, String... forms) {
    return Stream.of(forms)
        .filter(form -> Mnemonics.matches(form, text(index), true))
        .findFirst()
        .map(Mnemonics::shortForm)
        .orElseThrow(ScpiException::illegalValue);
  }

  boolean isOn(int index) {
    return choice(index, "ON|1", "OFF|0").equals("ON");
  }

  /**
   * A number, which may carry a multiplier and the unit.
   *
   * @param unit in capitals, or empty
   */
  double number(int index, String unit) {
    Matcher number = NUMBER.matcher(text(index).toUpperCase(Locale.ROOT));
    if (!number.matches()) {
      return choice(index, "MINimum", "MAXimum").equals("MIN") ? -EXTREME : EXTREME;
    }
    String suffix = number.group(2).replaceFirst(unit.equals("V") ? "V(PP)?$" : unit + "$", "");
    double multiplier =
        switch (suffix) {
          case "" -> 1;
          case "N" -> 1e-9;
          case "U" -> 1e-6;
          // SCPI ignores case, so the unit decides between milli and mega.
          case "M" -> unit.equals("V") || unit.equals("S") ? 1e-3 : 1e6;
          case "K" -> 1e3;
          case "MA" -> 1e6;
          case "G" -> 1e9;
          default -> throw new ScpiException(-131, "Invalid suffix");
        };
    return Steps.clamp(Double.parseDouble(number.group(1)) * multiplier, -EXTREME, EXTREME);
  }

  int integer(int index, int least, int most) {
    return (int) Math.round(Steps.clamp(number(index, ""), least, most));
  }

  /** All the parameters from one on, as plain numbers. */
  double[] numbers(int first) {
    return IntStream.range(first, parameters.size())
        .mapToDouble(index -> number(index, ""))
        .toArray();
  }

  boolean isBlock(int index) {
    return text(index).matches("(?s)#[1-9].*");
  }

  /** The bytes of a definite-length block. */
  String block(int index) {
    String block = text(index);
    if (MessageParser.blockEnd(block, 0) != block.length()) {
      throw ScpiException.invalidBlock();
    }
    return block.substring(2 + block.charAt(1) - '0');
  }

  /** Reads bytes as signed 16-bit codes. */
  static double[] words(String bytes, ByteOrder order) {
    if (bytes.length() % 2 != 0) {
      throw ScpiException.invalidBlock();
    }
    ShortBuffer words =
        ByteBuffer.wrap(bytes.getBytes(StandardCharsets.ISO_8859_1)).order(order).asShortBuffer();
    return IntStream.range(0, words.limit()).mapToDouble(words::get).toArray();
  }
}
