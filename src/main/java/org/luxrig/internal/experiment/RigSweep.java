package org.luxrig.internal.experiment;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.simulate.Combinations;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Point;

/** The points of a measurement on a rig: every combination of the values that are swept. */
final class RigSweep {
  private static final int MOST_POINTS = 10_000;

  /** The keys of a rig file that have flags of their own. */
  private static final List<String> OWN_FLAGS =
      List.of(Point.Swept.SYMBOL_RATE, Point.Swept.BIAS, Point.Swept.AMPLITUDE);

  /**
   * One point.
   *
   * @param scheme its spec or its file, with one value for each key
   * @param file the rig's, with the keys that were set
   * @param bias NaN for the rig's own, as for {@code amplitude}
   * @param request what to ask of the user before it; empty for nothing
   */
  record SweptPoint(
      String scheme,
      RigFile file,
      double bias,
      double amplitude,
      Point.Swept settings,
      String request) {}

  private final Arguments given;
  private final RigFile file;
  private final String scheme;
  private final Map<String, List<String>> lists = new LinkedHashMap<>();
  private final List<String> byHand = new ArrayList<>();
  private final List<String> rigKeys = new ArrayList<>();

  RigSweep(Arguments given, RigFile file) {
    this.given = given;
    this.file = file;
    scheme = given.get(Flags.SCHEME);
    // What is changed by hand comes first, so that it changes least often.
    byHand.addAll(assignments(MeasureStep.BY_HAND));
    given
        .at(Flags.SCHEME, () -> SweptValues.inSpec(scheme))
        .forEach((key, values) -> lists.put(Point.Swept.IN_SCHEME + key, values));
    assignments(MeasureStep.SET).stream()
        .filter(key -> !OWN_FLAGS.contains(key))
        .forEach(rigKeys::add);
    for (Flag<List<Double>> flag :
        List.of(MeasureStep.SYMBOL_RATES, MeasureStep.BIAS, MeasureStep.AMPLITUDE)) {
      if (given.has(flag)) {
        add(flag, flag.key(), given.get(flag).stream().map(SweptValues::word).toList());
      }
    }
    if (lists.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MOST_POINTS) {
      throw new InputException("these lists make over " + MOST_POINTS + " points; shorten them");
    }
  }

  private List<String> assignments(Flag<List<String>> flag) {
    List<String> names = new ArrayList<>();
    for (String text :
        given.get(flag).stream()
            .flatMap(all -> Stream.of(all.split(MeasureStep.BETWEEN_ASSIGNMENTS)))
            .toList()) {
      Map.Entry<String, List<String>> list = given.at(flag, () -> SweptValues.assignment(text));
      if (flag.equals(MeasureStep.BY_HAND) && OWN_FLAGS.contains(list.getKey())) {
        throw given.error(
            flag,
            "names "
                + list.getKey()
                + ", which luxrig sets itself; choose another name, such as supply-"
                + list.getKey());
      }
      add(flag, list.getKey(), list.getValue());
      names.add(list.getKey());
    }
    return names;
  }

  private void add(Flag<?> flag, String key, List<String> values) {
    if (lists.put(key, values) != null) {
      throw given.error(flag, "gives " + key + " a second time; keep one list");
    }
  }

  /** How many quantities have several values. */
  long dimensions() {
    return lists.values().stream().filter(values -> values.size() > 1).count();
  }

  /**
   * Checks every point against the rig's keys and limits. A bias and an amplitude that are too much
   * together are left out, provided that each fits with some other.
   */
  List<SweptPoint> points(Progress progress) {
    List<SweptPoint> points = new ArrayList<>();
    Map<Map<String, String>, RigFile> files = new HashMap<>();
    List<Map<String, String>> combinations = Combinations.of(lists);

    for (Map<String, String> values : combinations) {
      Map<String, String> ofRig = new LinkedHashMap<>(values);
      ofRig
          .keySet()
          .removeIf(key -> !rigKeys.contains(key) && !key.equals(Point.Swept.SYMBOL_RATE));
      RigFile own = files.computeIfAbsent(ofRig, this::rigWith);
      double bias = number(values, Point.Swept.BIAS);
      double amplitude = number(values, Point.Swept.AMPLITUDE);
      try {
        given.check(
            Double.isNaN(amplitude) ? MeasureStep.BIAS : MeasureStep.AMPLITUDE,
            () -> checkDrive(own, bias, amplitude));
        points.add(
            new SweptPoint(
                spec(values), own, bias, amplitude, new Point.Swept(values), request(values)));
      } catch (InputException e) {

        if (isUnreachable(values, own)) {
          throw e;
        }
      }
    }
    if (points.size() < combinations.size()) {
      progress.warn(
          "%d of the %d points are left out, since their bias and amplitude together are above the rig's max-drive"
              .formatted(combinations.size() - points.size(), combinations.size()));
    }
    return points;
  }

  private void checkDrive(RigFile own, double bias, double amplitude) {
    double dark = Double.isNaN(bias) ? own.bias() : bias;
    Station.checkDrive(
        given.get(Flags.RIG),
        dark,
        Double.isNaN(amplitude) ? own.amplitude(own.maxDrive() - dark) : amplitude,
        own.maxDrive());
  }

  /** Whether a point's bias or its amplitude is too much even with the least of the other. */
  private boolean isUnreachable(Map<String, String> values, RigFile own) {
    try {
      checkDrive(own, number(values, Point.Swept.BIAS), least(Point.Swept.AMPLITUDE));
      checkDrive(own, least(Point.Swept.BIAS), number(values, Point.Swept.AMPLITUDE));
      return false;
    } catch (InputException e) {
      return true;
    }
  }

  private double least(String key) {
    return lists.getOrDefault(key, List.of()).stream()
        .mapToDouble(word -> number(Map.of(key, word), key))
        .min()
        .orElse(Double.NaN);
  }

  private static double number(Map<String, String> values, String key) {
    String word = values.get(key);
    return word == null
        ? Double.NaN
        : Point.Swept.number(word)
            .orElseThrow(() -> new InputException(key + " is set to " + word + "; give a number"));
  }

  private RigFile rigWith(Map<String, String> values) {
    if (values.isEmpty()) {
      return file;
    }
    Map<String, Object> keys = new LinkedHashMap<>();
    rigKeys.forEach(key -> keys.put(key, value(Objects.requireNonNull(values.get(key)))));
    double rateHz = number(values, Point.Swept.SYMBOL_RATE);
    try {
      RigFile own = Double.isNaN(rateHz) ? file.with(keys) : file.with(keys).sweptTo(rateHz);
      Objects.requireNonNull(own.prepare());
      return own;
    } catch (InputException e) {
      throw new InputException(
          "with " + new Point.Swept(values).label(values.keySet()) + ": " + e.getMessage(), e);
    }
  }

  /** A word as it is, or a list in brackets as its numbers. */
  private static Object value(String word) {
    if (!word.startsWith("[") || !word.endsWith("]")) {
      return word;
    }
    return SweptValues.items(word.substring(1, word.length() - 1)).stream()
        .map(
            item ->
                item.startsWith("[")
                    ? value(item)
                    : (Object) number(Map.of("a list", item), "a list"))
        .toList();
  }

  private String spec(Map<String, String> values) {
    String spec = scheme;
    for (Map.Entry<String, String> value : values.entrySet()) {
      if (value.getKey().startsWith(Point.Swept.IN_SCHEME) && !byHand.contains(value.getKey())) {
        spec =
            SweptValues.withValue(
                spec, value.getKey().substring(Point.Swept.IN_SCHEME.length()), value.getValue());
      }
    }
    return spec;
  }

  private String request(Map<String, String> values) {
    return byHand.isEmpty()
        ? ""
        : byHand.stream()
            .map(name -> name + " to " + values.get(name))
            .collect(Collectors.joining(" and ", "Set ", ""));
  }
}
