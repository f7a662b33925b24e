package org.luxrig.internal.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Json;
import org.luxrig.format.Names;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.lab.Constraints;
import org.luxrig.lab.Reproduce;
import org.luxrig.report.Table;

/**
 * A {@code [[claim]]} of an experiment: a published figure, and how to measure it from the points.
 */
public record Claim(Settings settings) {
  private static final Pattern OPERAND = Pattern.compile("([^/:]+)(?:/([^:]+))?:(\\w+)");
  private static final Pattern QUOTED = Pattern.compile("\\{([^{}/:]+(?:/[^{}:]+)?:\\w+)}");
  private static final List<String> RATES = List.of("fer", "ber");
  private static final String ORDER = "order";
  private static final String NOTE = "note";

  /**
   * Reads a claim, and finds its faults before any step has run.
   *
   * @param steps the names that it may refer to
   */
  public static Claim read(Settings settings, List<String> steps) {
    settings.allowOnly(
        List.of(
            "says",
            "published",
            "of",
            "minus",
            "over",
            "fer",
            "ber",
            "constraint",
            "unit",
            "least",
            "most",
            "better",
            "differs",
            ORDER,
            NOTE));
    if (settings.flag(ORDER) && !settings.has("over") && !settings.has("minus")) {
      throw settings.error(ORDER, "compares two figures; name the second with over or minus");
    }
    for (String key : List.of("of", "minus", "over")) {
      if (settings.has(key) && !settings.has("constraint")) {
        checkOperand(settings, key, steps);
      }
    }
    RATES.forEach(rate -> settings.number(rate, 0, 0, 1));
    Claim claim = new Claim(settings);
    claim.judge("", List.of(), false);
    return claim;
  }

  private static void checkOperand(Settings settings, String key, List<String> steps) {
    Matcher parts = OPERAND.matcher(settings.word(key));
    if (!parts.matches()) {
      throw settings.error(
          key,
          "must name a step and a field of its points, as in \"name:ebn0\" or"
              + " \"name/receiver:fer\"");
    }
    if (!steps.contains(parts.group(1))) {
      String step = parts.group(1);
      String remedy = steps.isEmpty() ? "Give the step that name" : Names.advise(step, steps);
      throw settings.error(key, "refers to '" + step + "', which is no step's name. " + remedy);
    }
  }

  public Reproduce.Finding judge(String experiment, List<Json> points, boolean full) {
    OptionalDouble value =
        settings.has("constraint") ? OptionalDouble.of(ofConstraint()) : value(points);
    double measured = value.orElse(Double.NaN);
    double least = settings.number("least", -Double.MAX_VALUE, -Double.MAX_VALUE, Double.MAX_VALUE);
    double most = settings.number("most", Double.MAX_VALUE, -Double.MAX_VALUE, Double.MAX_VALUE);
    String better = settings.choice("better", List.of("neither", "lower", "higher"));
    boolean tie = settings.flag(ORDER) && isTie(points, settings.has("over") ? 1 : 0);
    Reproduce.Verdict verdict;
    if (value.isEmpty() && !full) {
      verdict = Reproduce.Verdict.SKIPPED;
    } else if (!tie && measured >= least && measured <= most) {
      verdict = Reproduce.Verdict.REPRODUCED;
    } else if ((better.equals("lower") && measured < least)
        || (better.equals("higher") && measured > most)) {
      verdict = Reproduce.Verdict.BETTER;
    } else {
      verdict =
          settings.has("differs") && !Double.isNaN(measured)
              ? Reproduce.Verdict.DIFFERS
              : Reproduce.Verdict.MISSED;
    }
    return new Reproduce.Finding(
        experiment,
        settings.word("says"),
        settings.word("published"),
        measured,
        shown(measured) + (tie ? ", a tie" : ""),
        verdict,
        remarks(verdict, points));
  }

  private String shown(double value) {
    String unit = settings.has("unit") ? settings.word("unit") : "";
    if (Double.isNaN(value)) {
      return "-";
    }
    if (!unit.isEmpty()) {
      boolean percent = unit.equals("%");
      return String.format(
          Locale.ROOT, percent ? "%.2f%s" : "%.2f %s", percent ? 100 * value : value, unit);
    }
    return value < 0.1 ? Table.scientific(value) : Quantities.digits(value, 4);
  }

  /** A constraint's capacity, or the efficiency of the line code that {@code of} names. */
  private double ofConstraint() {
    double capacity =
        settings.at("constraint", () -> Constraints.parse(settings.word("constraint"))).capacity();
    if (!settings.has("of")) {
      return capacity;
    }
    String line = settings.choice("of", List.copyOf(WordTable.ALL.keySet()));
    return Objects.requireNonNull(WordTable.ALL.get(line)).rate() / capacity;
  }

  private OptionalDouble value(List<Json> points) {
    return value(points, "", "");
  }

  private OptionalDouble value(List<Json> points, String ofEnd, String otherEnd) {
    OptionalDouble first = figure(settings.word("of"), ofEnd, points);
    boolean ratio = settings.has("over");
    if (first.isEmpty() || (!ratio && !settings.has("minus"))) {
      return first;
    }
    return figure(settings.word(ratio ? "over" : "minus"), otherEnd, points).stream()
        .map(second -> ratio ? first.getAsDouble() / second : first.getAsDouble() - second)
        .findFirst();
  }

  /** Whether the intervals of the two figures allow either order. */
  private boolean isTie(List<Json> points, double boundary) {
    return value(points, "Low", "High").orElse(Double.NaN) <= boundary
        && value(points, "High", "Low").orElse(Double.NaN) >= boundary;
  }

  /** What qualifies a verdict, with each figure that it names measured. */
  private String remarks(Reproduce.Verdict verdict, List<Json> points) {
    if (verdict == Reproduce.Verdict.SKIPPED) {
      return "";
    }
    List<String> remarks = new ArrayList<>();
    if (settings.flag(ORDER)) {
      remarks.add("Only the order is checked.");
    }
    if (verdict == Reproduce.Verdict.DIFFERS) {
      remarks.add(settings.word("differs"));
    }
    if (settings.has(NOTE)) {
      remarks.add(settings.word(NOTE));
    }
    return QUOTED
        .matcher(String.join(" ", remarks))
        .replaceAll(
            quoted -> {
              OptionalDouble value = figure(quoted.group(1), "", points);
              return Matcher.quoteReplacement(
                  value.isPresent() ? shown(value.getAsDouble()) : quoted.group());
            });
  }

  /**
   * A field of a step's last point, or where its curve crosses the claim's error rate. Nothing if
   * the step did not run.
   *
   * @param end {@code Low} or {@code High} for that end of the error rate's interval, or else empty
   */
  private OptionalDouble figure(String operand, String end, List<Json> points) {
    MatchResult parts = OPERAND.matcher(operand).results().findFirst().orElseThrow();
    List<Json> curve =
        points.stream()
            .filter(
                point ->
                    parts.group(1).equals(point.get("name"))
                        && (parts.group(2) == null || parts.group(2).equals(point.get("receiver"))))
            .toList();
    Optional<String> rate = RATES.stream().filter(settings::has).findFirst();
    if (curve.isEmpty()) {
      return OptionalDouble.empty();
    }
    return OptionalDouble.of(
        rate.isEmpty()
            ? number(curve.get(curve.size() - 1), parts.group(3) + end)
            : crossing(curve, rate.get() + end, settings.number(rate.get()), parts.group(3)));
  }

  /** Interpolates the logarithm of the rate, between two points that both have errors. */
  private static double crossing(List<Json> curve, String rate, double target, String field) {
    for (int i = 1; i < curve.size(); i++) {
      double above = number(curve.get(i - 1), rate);
      double below = number(curve.get(i), rate);
      if (above >= target && below < target && below > 0) {
        double from = number(curve.get(i - 1), field);
        return from
            + (number(curve.get(i), field) - from)
                * Math.log(above / target)
                / Math.log(above / below);
      }
    }
    return Double.NaN;
  }

  private static double number(Json point, String field) {
    return point.get(field) instanceof Number number ? number.doubleValue() : Double.NaN;
  }
}
