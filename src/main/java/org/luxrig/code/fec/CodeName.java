package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One parsed part of a coding's name, such as {@code rs-15-11} or {@code interleave}.
 *
 * @param usualBits the data bits of one codeword
 * @param rows how many codewords an interleaver asks of the code before it
 * @param build makes the stage for some number of bits, behind another stage or none
 */
record CodeName(int usualBits, int rows, BiFunction<Integer, @Nullable Stage, Stage> build) {
  /** Long enough for six tail bits to cost little. */
  private static final int CONVOLUTIONAL_BITS = 256;

  private static final int LONGEST_POLAR = 4096;
  private static final int MOST_ROWS = 256;
  private static final Pattern BLOCK =
      Pattern.compile("(rs|hamming|polar)-(\\d{1,6})-(\\d{1,6})(?:-crc(\\d{1,3}))?");
  private static final Pattern INTERLEAVE = Pattern.compile("interleave(?:-(\\d{1,6}))?");

  static List<CodeName> parse(String names) {
    if (names.equals(Coding.NONE)) {
      return List.of();
    }
    if (names.startsWith("interleave")) {
      throw new IllegalArgumentException(
          "an interleaver follows a code, as in rs-15-11+interleave-4");
    }
    return Arrays.stream(names.split("\\+", -1)).map(CodeName::of).toList();
  }

  private static CodeName of(String name) {
    Matcher block = BLOCK.matcher(name);
    if (block.matches() && (block.group(4) == null || name.startsWith("polar"))) {
      int n = Integer.parseInt(block.group(2));
      int k = Integer.parseInt(block.group(3));
      return switch (block.group(1)) {
        case "rs" -> reedSolomon(n, k);
        case "hamming" -> hamming(n, k);
        default -> polar(n, k, block.group(4) == null ? 0 : Integer.parseInt(block.group(4)));
      };
    }
    if (name.startsWith("cc")) {
      List<String> pattern = Convolutional.PATTERNS.get(name.replaceFirst("cc-", ""));
      if (pattern == null) {
        throw new IllegalArgumentException(
            "the convolutional codes are cc-"
                + String.join(", cc-", Convolutional.PATTERNS.keySet()));
      }
      return new CodeName(
          CONVOLUTIONAL_BITS, 1, (bits, before) -> new Convolutional(pattern, bits));
    }
    Matcher interleave = INTERLEAVE.matcher(name);
    require(
        interleave.matches(),
        "'"
            + name
            + "' is no code. Write rs-N-K, hamming-N-K, cc-RATE, polar-N-K or interleave, joined by"
            + " +, or none");
    return interleaver(interleave.group(1) == null ? 0 : Integer.parseInt(interleave.group(1)));
  }

  private static CodeName reedSolomon(int n, int k) {
    require(
        n >= 2 && n <= 255,
        "rs-N-K needs an N from 2 to 15, for GF(16), or from 16 to 255, for GF(256)");
    require(k >= 1 && k < n, "rs-" + n + "-K needs a K from 1 to " + (n - 1));
    return new CodeName(
        k * ReedSolomonStage.fieldFor(n).bits,
        1,
        (bits, before) -> new ReedSolomonStage(n, k, bits));
  }

  private static CodeName hamming(int n, int k) {
    require(
        n - k >= 2 && n - k <= 8 && n == (1 << (n - k)) - 1,
        "the Hamming codes are hamming-3-1, -7-4, -15-11, -31-26, -63-57, -127-120 and -255-247; a"
            + " smaller k= shortens one");
    return new CodeName(k, 1, (bits, before) -> new Hamming(n - k, bits));
  }

  private static CodeName polar(int n, int k, int check) {
    require(n >= 2 && n <= LONGEST_POLAR, "polar-N-K needs an N from 2 to " + LONGEST_POLAR);
    require(
        check == 0 || Polar.CHECKS.containsKey(check),
        "a polar code's CRC has one of " + Polar.CHECKS.keySet() + " bits");
    require(check < n, "a CRC of " + check + " bits needs a longer polar code");
    require(k >= 1 && k + check <= n, "polar-" + n + "-K needs a K from 1 to " + (n - check));
    return new CodeName(k, 1, (bits, before) -> new Polar(n, k, check, bits));
  }

  /** With no number of rows, each codeword is a row, and a lone one is folded into a square. */
  private static CodeName interleaver(int rows) {
    require(rows <= MOST_ROWS, "interleave-ROWS takes up to " + MOST_ROWS + " rows");
    return new CodeName(
        0,
        Math.max(1, rows),
        (bits, before) -> {
          Stage code = Objects.requireNonNull(before);
          int symbols = bits / code.symbolBits();
          int block = code.blockSymbols();
          boolean byBlock = block > 0 && (block < symbols || code.symbolBits() > 1);
          int rowLength =
              rows > 0
                  ? (symbols + rows - 1) / rows
                  : byBlock ? block : (int) Math.ceil(Math.sqrt(symbols));
          return new Interleaver(symbols, rowLength, code.symbolBits());
        });
  }

  private static void require(boolean valid, String rule) {
    if (!valid) {
      throw new IllegalArgumentException(rule);
    }
  }
}
