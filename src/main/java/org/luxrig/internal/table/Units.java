package org.luxrig.internal.table;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the units and SI prefixes in a table's header and cells. */
public final class Units {
  /** A symbol with an optional SI prefix, or a prefix alone. */
  static final String SYMBOL =
      "(?:[fpnuµμmkKMG]?(?:s|sec|V|v|A|W|Hz|Sa?/s|SPS|lx|lux|Ω)|[pnuµμmkKMG]|dBm?|dBV|%|°|deg|rad)";

  /** Other ways in which cells write a unit, which {@link #symbol} knows. */
  static final String SPELLED =
      "(?:[pnuµμm]S|(?i:(?:milli|micro|nano)?(?:seconds?|volts?)|[kmg]?hz))";

  private static final Pattern IS_SYMBOL = Pattern.compile(SYMBOL);
  private static final Pattern BRACKETED =
      Pattern.compile("(.*?)\\s*[(\\[]([^()\\[\\]]{1,24})[)\\]]");
  private static final Pattern WORDED = Pattern.compile("(.+?) in (" + SYMBOL + "|Vpp)");
  private static final Pattern TIME =
      Pattern.compile(
          "(|[fpnuµμm]|milli|mili|micro|mikro|nano|pico|м|мк|н|毫|微|纳|ミリ|マイクロ|ナノ)"
              + "(?:s|se[ck]s?\\.?|se[ckg][ou]nd(?:[eoai]?[sn]?)|с|сек|秒|초)");

  private Units() {}

  /** {@code V} for {@code CH1 (V)} and for {@code C1 in V}. */
  public static @Nullable String of(String name) {
    Matcher parts = parts(name);
    return parts.matches() ? parts.group(2).strip() : null;
  }

  /** {@code CH1} for {@code CH1 (V)}. */
  public static String without(String name) {
    Matcher parts = parts(name);
    return parts.matches() ? parts.group(1) : name;
  }

  private static Matcher parts(String name) {
    return (name.endsWith(")") || name.endsWith("]") ? BRACKETED : WORDED).matcher(name);
  }

  /** {@code ms} for {@code milliseconds}. A symbol, or an unknown word, stays as it is. */
  static String symbol(String unit) {
    if (unit.isEmpty() || IS_SYMBOL.matcher(unit).matches()) {
      return unit;
    }
    String word = unit.toLowerCase(Locale.ROOT);
    Double seconds = seconds(word);
    if (seconds != null && seconds <= 1) {
      return List.of("s", "ms", "us", "ns", "ps", "fs")
          .get((int) Math.round(-Math.log10(seconds) / 3));
    }
    return switch (word.replaceFirst("s$", "")) {
      case "volt" -> "V";
      case "millivolt" -> "mV";
      case "microvolt" -> "uV";
      case "nanovolt" -> "nV";
      case "hz", "hertz" -> "Hz";
      case "khz" -> "kHz";
      case "mhz" -> "MHz";
      case "ghz" -> "GHz";
      case "degree" -> "deg";
      default -> unit;
    };
  }

  /** The power of ten of a symbol's prefix. */
  static int power(String symbol) {
    if (symbol.isEmpty() || !IS_SYMBOL.matcher(symbol).matches()) {
      return 0;
    }
    int place = "fpnuµμmkKMG".indexOf(symbol.charAt(0));
    return place < 0 ? 0 : new int[] {-15, -12, -9, -6, -6, -6, -3, 3, 3, 6, 9}[place];
  }

  /** A symbol without its prefix. */
  static String base(String symbol) {
    return power(symbol) == 0 ? symbol : symbol.substring(1);
  }

  /** How many seconds a unit is, or null if it is not one of time. */
  public static @Nullable Double seconds(String unit) {
    String word = unit.strip().toLowerCase(Locale.ROOT);
    Matcher time = TIME.matcher(word);
    if (!time.matches()) {
      return switch (word) {
        case "min", "minute", "minutes" -> 60.0;
        case "h", "hour", "hours" -> 3600.0;
        default -> null;
      };
    }
    return switch (time.group(1)) {
      case "" -> 1.0;
      case "m", "milli", "mili", "м", "毫", "ミリ" -> 1e-3;
      case "n", "nano", "н", "纳", "ナノ" -> 1e-9;
      case "p", "pico" -> 1e-12;
      case "f" -> 1e-15;
      default -> 1e-6;
    };
  }

  /** Rounds to 12 digits, which drops the error that a division leaves in the last ones. */
  public static double tidy(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).round(new MathContext(12)).doubleValue()
        : value;
  }
}
