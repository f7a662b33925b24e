package org.luxrig.internal.virtual.instruments;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Matches headers and keywords as manuals write them, such as {@code [SOURce1:]VOLTage}. */
final class Mnemonics {
  private static final Pattern TOKEN = Pattern.compile("([A-Z_]+)([a-z]*)(1(?!\\d))?|.");
  private static final Map<String, Pattern> COMPILED = new ConcurrentHashMap<>();

  private Mnemonics() {}

  /**
   * Whether text is a spelling of a form. Capitals are the short form, brackets are optional, a bar
   * parts alternatives, and a suffix of 1 may be left out.
   *
   * @param anyLength whether a word may also stop between its short and its long form
   */
  static boolean matches(String form, String text, boolean anyLength) {
    return COMPILED
        .computeIfAbsent(anyLength + form, key -> compile(form, anyLength))
        .matcher(text)
        .matches();
  }

  static String shortForm(String form) {
    return form.replaceAll("\\|.*|[a-z]", "");
  }

  private static Pattern compile(String form, boolean anyLength) {
    StringBuilder regex = new StringBuilder();
    for (Matcher token = TOKEN.matcher(form); token.find(); ) {
      if (token.group(1) == null) {
        regex.append(
            switch (token.group()) {
              case "[" -> "(?:";
              case "]" -> ")?";
              case "|" -> "|";
              default -> Pattern.quote(token.group());
            });
      } else {
        String rest = token.group(2);
        regex
            .append(token.group(1))
            .append(
                anyLength
                    ? rest.replaceAll("[a-z]", "(?:$0") + ")?".repeat(rest.length())
                    : "(?:" + rest + ")?")
            .append(token.group(3) == null ? "" : "1?");
      }
    }
    return Pattern.compile(regex.toString(), Pattern.CASE_INSENSITIVE);
  }
}
