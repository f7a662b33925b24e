package org.luxrig.internal.response;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;

/** Finds the gain and the phase among the columns of a frequency response, by their names. */
final class ResponseColumns {
  private static final Pattern PHASE =
      word(
          "ph|phi|φ|[pf]h?a[sz]\\p{L}*|d[eé]phasage|ang|angle|arg|deg\\p{L}*|rad(?:ians?)?|°|相位|位相");
  private static final Pattern RADIANS = word("rad(?:ians?)?");
  private static final Pattern DEGREES = word("deg\\p{L}*|grad\\p{L}*|°|\\*");
  private static final Pattern REAL = word("re|real");
  private static final Pattern IMAGINARY = word("im|imag|imaginary");
  private static final Pattern DECIBELS = word("db[a-z]{0,2}|log ?mag");
  private static final Pattern LINEAR =
      word("lin|linear|ratio|abs|x|[mu]?[vaw](?:pp|rms)?|volts?|mag|magnitude|\\|.+\\|");
  private static final Pattern GAIN = word("gain|response|transfer|ratio|h");
  private static final Pattern INPUT = word("[vu]?in|input|[vu]i|ref|reference");
  private static final Pattern OUTPUT = word("[vu]?out|output|[vu]o");
  private static final Pattern UNRELATED = word("delay|time|swr|vswr|coherence|std|error");
  private static final Pattern LOSS = word("loss|attenuation");
  private static final Pattern FORWARD = word("[syzhg]\\(?2[_,]?1(?!\\d)");
  private static final Pattern REVERSE = word("[syzhg]\\(?1[_,]?2(?!\\d)");
  private static final Pattern REFLECTION = word("s\\(?(\\d)[_,]?\\1");

  private final SampleFile file;
  private final Consumer<String> warn;

  private ResponseColumns(SampleFile file, Consumer<String> warn) {
    this.file = file;
    this.warn = warn;
  }

  /** Matches whole words, also in {@code gain_db}, {@code gainDb} and {@code ReS21}. */
  private static Pattern word(String words) {
    String boundary = "(?:(?<!\\p{L})|(?!\\p{L})|(?<=\\p{Ll})(?=\\p{Lu})|(?=dB))";
    return Pattern.compile(boundary + "(?iu:" + words + ")" + boundary);
  }

  private static Predicate<Series> is(Pattern word) {
    return one -> word.matcher(one.name() + (one.unit() == null ? "" : " " + one.unit())).find();
  }

  /** Those that pass a test, or all if none does. */
  private static List<Series> preferring(List<Series> all, Predicate<Series> test) {
    List<Series> some = all.stream().filter(test).toList();
    return some.isEmpty() ? all : some;
  }

  static BodeCurve read(SampleFile file, double[] frequenciesHz, Consumer<String> warn) {
    return new ResponseColumns(file, warn).curve(frequenciesHz);
  }

  private BodeCurve curve(double[] frequenciesHz) {
    List<Series> columns = preferring(file.series(), is(UNRELATED).negate());
    List<Series> phases = columns.stream().filter(is(PHASE)).toList();
    List<Series> gains = columns.stream().filter(is(PHASE).or(is(IMAGINARY)).negate()).toList();
    List<Series> inputs = gains.stream().filter(is(INPUT).and(is(OUTPUT).negate())).toList();
    for (Predicate<Series> test :
        List.of(
            is(FORWARD),
            is(REVERSE),
            is(INPUT).and(is(OUTPUT).negate()).negate(),
            is(GAIN),
            is(DECIBELS),
            is(REAL).negate(),
            is(OUTPUT),
            one -> phases.stream().anyMatch(phase -> trace(phase).equals(trace(one))))) {
      gains = preferring(gains, test);
    }
    if (gains.size() != 1) {
      throw new InputException(
          "%s: has no single gain among %s; keep the frequencies, one gain such as 'Gain (dB)', and its phase"
              .formatted(
                  file.path(), String.join(", ", columns.stream().map(Series::name).toList())));
    }
    Series gain = gains.get(0);
    if (is(REFLECTION).test(gain)) {
      warn.accept(
          "%s is taken as the response, though it is a reflection unless the file is mislabelled; measure S21 for a link"
              .formatted(gain.name()));
    }
    BodeCurve curve = curve(frequenciesHz, gain, columns);
    boolean relative = is(GAIN).or(is(FORWARD)).or(is(INPUT)).test(gain);
    return inputs.size() == 1 && is(OUTPUT).test(gain) && !relative
        ? curve.over(curve(frequenciesHz, inputs.get(0), ofTrace(columns, inputs.get(0))))
        : curve;
  }

  private BodeCurve curve(double[] frequenciesHz, Series gain, List<Series> columns) {
    double[] values = file.finite(gain).values();
    Series imaginary = is(REAL).test(gain) ? partner(columns, IMAGINARY, gain) : null;
    if (imaginary != null) {
      double[] others = file.finite(imaginary).values();
      return new BodeCurve(
          frequenciesHz,
          each(values, i -> Math.log(Math.hypot(values[i], others[i]))),
          each(values, i -> Math.atan2(others[i], values[i])));
    }
    boolean decibels = inDecibels(gain);
    int sign = is(LOSS).test(gain) && Arrays.stream(values).sum() > 0 ? -1 : 1;
    Series phase = partner(columns, PHASE, gain);
    return new BodeCurve(
        frequenciesHz,
        each(values, i -> sign * (decibels ? values[i] * Math.log(10) / 20 : Math.log(values[i]))),
        phase == null ? null : radians(file.finite(phase)));
  }

  private static double[] each(double[] like, IntToDoubleFunction value) {
    return IntStream.range(0, like.length).mapToDouble(value).toArray();
  }

  /** The column of a kind that belongs to a gain: that of the same trace, or the only one. */
  private static @Nullable Series partner(List<Series> columns, Pattern kind, Series gain) {
    List<Series> found =
        preferring(
            preferring(
                columns.stream().filter(is(kind)).toList(), one -> trace(one).equals(trace(gain))),
            is(DEGREES));
    return found.size() == 1 ? found.get(0) : null;
  }

  private static List<Series> ofTrace(List<Series> columns, Series gain) {
    return columns.stream().filter(one -> trace(one).equals(trace(gain))).toList();
  }

  /** {@code channel2} for both {@code Channel 2 Magnitude (dB)} and {@code Channel 2 Phase}. */
  private static String trace(Series column) {
    String name = column.name().replace('|', ' ').replaceAll("(?i)amplitude", "");
    for (Pattern kind : List.of(PHASE, REAL, IMAGINARY, DECIBELS, LINEAR, GAIN)) {
      name = kind.matcher(name).replaceAll(" ");
    }
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d]", "");
  }

  private boolean inDecibels(Series gain) {
    if (is(DECIBELS).test(gain)) {
      return true;
    }
    boolean negative = Arrays.stream(gain.values()).anyMatch(value -> value < 0);
    if (negative || !is(LINEAR).test(gain)) {
      warn.accept(
          "%s is read %s; name it 'Gain (dB)' or 'Gain (linear)' to say which it is"
              .formatted(gain.name(), negative ? "in dB, since it is negative" : "as linear"));
    }
    return negative;
  }

  private double[] radians(Series phase) {
    boolean radians = is(RADIANS).test(phase);
    if (!radians && !is(DEGREES).test(phase)) {
      radians = Arrays.stream(phase.values()).allMatch(value -> Math.abs(value) <= 2 * Math.PI);
      warn.accept(
          "%s is read in %s; name it 'Phase (deg)' or 'Phase (rad)' to say which it is"
              .formatted(phase.name(), radians ? "radians" : "degrees"));
    }
    return radians ? phase.values() : Arrays.stream(phase.values()).map(Math::toRadians).toArray();
  }
}
