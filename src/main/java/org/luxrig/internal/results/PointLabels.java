package org.luxrig.internal.results;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.format.Quantities;
import org.luxrig.report.Row;
import org.luxrig.run.Point;

/** Labels each point by what differs between the points, such as the receiver or the amplitude. */
final class PointLabels {
  private record Item(PlannedResult part, TaskResult.Entry entry) {
    boolean measured() {
      return entry.point().onRig() != null;
    }

    double amplitude() {
      return Objects.requireNonNull(entry.point().onRig()).amplitude();
    }

    List<Object> step() {
      return List.of(part.run(), part.planned().step(), part.planned().name());
    }
  }

  private static final List<Function<Item, String>> TRAITS =
      List.of(
          PointLabels::schemeWithoutSweeps,
          item -> item.entry.point().receiver(),
          item -> item.entry.link());

  private final List<Item> items;
  private final Map<List<Object>, List<Function<Item, String>>> varying = new HashMap<>();
  private final Map<List<String>, Set<List<Object>>> measuredIn = new HashMap<>();
  private final boolean swept;

  /** The sweep of each step. */
  private final Map<List<Object>, Sweep> sweeps = new HashMap<>();

  /**
   * The settings that differ between the points of a step.
   *
   * @param axes the one or two that are numbers along a figure's axes
   * @param others those that tell curves apart
   */
  private record Sweep(List<String> axes, List<String> others) {}

  PointLabels(List<PlannedResult> parts) {
    items =
        parts.stream()
            .flatMap(part -> part.outcome().entries().stream().map(entry -> new Item(part, entry)))
            .toList();
    List<Item> measured = items.stream().filter(Item::measured).toList();
    swept = measured.stream().map(Item::amplitude).filter(Double::isFinite).distinct().count() > 1;
    for (Item item : measured) {
      measuredIn.computeIfAbsent(place(item), unused -> new HashSet<>()).add(item.step());
    }
  }

  private static String schemeWithoutSweeps(Item item) {
    String name = item.entry.point().scheme();
    for (String key : item.entry.point().swept().values().keySet()) {
      if (key.startsWith(Point.Swept.IN_SCHEME)) {
        String own = Pattern.quote(key.substring(Point.Swept.IN_SCHEME.length()));
        name = name.replaceFirst("(?<=[:,])" + own + "=[^,]*,?", "").replaceFirst("[:,]$", "");
      }
    }
    return name;
  }

  private Sweep sweep(Item item) {
    return sweeps.computeIfAbsent(item.step(), this::sweepOf);
  }

  private Sweep sweepOf(List<Object> step) {
    Map<String, Set<String>> values = new LinkedHashMap<>();
    items.stream()
        .filter(item -> item.step().equals(step))
        .forEach(
            item ->
                item.entry
                    .point()
                    .swept()
                    .values()
                    .forEach(
                        (key, word) ->
                            values.computeIfAbsent(key, unused -> new HashSet<>()).add(word)));
    values.values().removeIf(words -> words.size() < 2);
    List<String> numeric =
        values.entrySet().stream()
            .filter(
                entry ->
                    entry.getValue().stream()
                        .allMatch(word -> Point.Swept.number(word).isPresent()))
            .map(Map.Entry::getKey)
            .toList();
    List<String> axes = numeric.subList(Math.max(0, numeric.size() - 2), numeric.size());
    return new Sweep(axes, values.keySet().stream().filter(key -> !axes.contains(key)).toList());
  }

  static String joined(String... parts) {
    return Arrays.stream(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining(", "));
  }

  /**
   * The group within which a point's label must be unique: its named step, or its kind of point.
   */
  private List<Object> peers(Item item) {
    return item.part.planned().name().isEmpty() ? List.of(item.measured()) : item.step();
  }

  private List<Function<Item, String>> traitsThatVary(List<Object> group) {
    Predicate<Item> inGroup =
        item -> group.equals(group.size() == 1 ? List.of(item.measured()) : item.step());
    List<Item> peers = items.stream().filter(inGroup).toList();
    return TRAITS.stream()
        .filter(trait -> peers.stream().map(trait).distinct().count() > 1)
        .toList();
  }

  private String curve(Item item) {
    List<Function<Item, String>> traits =
        varying.computeIfAbsent(peers(item), this::traitsThatVary);
    return joined(
        item.part.run(),
        item.part.planned().name(),
        joined(traits.stream().map(trait -> trait.apply(item)).toArray(String[]::new)),
        item.part.planned().variant(),
        item.entry.point().swept().label(sweep(item).others));
  }

  private List<String> place(Item item) {
    return List.of(
        curve(item),
        item.entry.label(),
        Double.toString(item.amplitude()),
        item.entry.point().swept().label(sweep(item).axes));
  }

  Row row(PlannedResult part, TaskResult.Entry entry) {
    Item item = new Item(part, entry);
    Point point = entry.point();
    if (!item.measured()) {
      return new Row(Objects.requireNonNull(point.setting()).label(), point, curve(item));
    }
    boolean repeated = measuredIn.getOrDefault(place(item), Set.of()).size() > 1;
    String curve =
        joined(curve(item), repeated ? "step " + part.planned().step() : "", entry.label());
    List<String> axes = sweep(item).axes;
    Point.Swept settings = point.swept();
    if (!axes.isEmpty()
        && !axes.equals(List.of(Point.Swept.AMPLITUDE))
        && settings.values().keySet().containsAll(axes)) {
      Map<String, Double> place = new LinkedHashMap<>();
      axes.forEach(
          key ->
              place.put(
                  key, Point.Swept.number(settings.values().getOrDefault(key, "")).orElseThrow()));
      String values = axes.stream().map(settings::shown).collect(Collectors.joining(", "));
      return new Row(
          curve.isEmpty() ? values : joined(curve, settings.label(axes)),
          point,
          curve,
          place,
          null);
    }
    String amplitude = Double.isNaN(item.amplitude()) ? "" : Quantities.digits(item.amplitude(), 4);
    return new Row(
        curve.isEmpty()
            ? amplitude
            : joined(curve, swept && !amplitude.isEmpty() ? "amplitude " + amplitude : ""),
        point,
        curve);
  }

  String room(Row row) {
    if (!row.curve().isEmpty()) {
      return row.label();
    }
    return row.place().isEmpty()
        ? "amplitude " + row.label()
        : row.point().swept().label(row.place().keySet());
  }

  /** What the labels of measured points are. */
  String axis() {
    List<Item> measured = items.stream().filter(Item::measured).toList();
    if (measured.stream().allMatch(item -> row(item.part, item.entry).curve().isEmpty())) {
      List<String> axes = measured.isEmpty() ? List.of() : sweep(measured.get(0)).axes;
      return axes.isEmpty() ? "amplitude" : String.join(", ", axes);
    }
    return measured.stream().allMatch(item -> Double.isNaN(item.amplitude()))
        ? "source"
        : "measurement";
  }

  /** Sentences on what all measured points share, and what all simulated ones do. */
  List<String> common() {
    List<String> sentences = new ArrayList<>();
    for (boolean measured : List.of(true, false)) {
      List<Item> kind = items.stream().filter(item -> item.measured() == measured).toList();
      List<String> words = List.of(" ", " with the receiver ", measured ? " over " : " on ");
      String shared =
          IntStream.range(0, TRAITS.size())
              .filter(i -> kind.stream().map(TRAITS.get(i)).distinct().count() == 1)
              .mapToObj(i -> words.get(i) + TRAITS.get(i).apply(kind.get(0)))
              .collect(Collectors.joining());
      if (!shared.isEmpty()) {
        sentences.add((measured ? "Measured" : "Simulated") + shared + ".");
      }
    }
    return sentences;
  }
}
