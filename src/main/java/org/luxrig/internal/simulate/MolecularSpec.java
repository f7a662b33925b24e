package org.luxrig.internal.simulate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.luxrig.InputException;
import org.luxrig.channel.Brownian;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Diffusion;
import org.luxrig.channel.Medium;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.run.Point;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;

/** Reads a molecular channel, such as {@code diffusion:ts=0.2,molecules=100:100:500}. */
public final class MolecularSpec {
  private static final String DIFFUSION = "diffusion";
  private static final String BROWNIAN = "brownian";
  private static final String COUNTS = "counts";
  private static final String SCALE = "scale";
  private static final int MOST_POINTS = 1000;

  /** Diffusion never ends, so its taps run this far beyond a frame, up to a limit. */
  private static final int EXTRA_TAPS = 32;

  private static final int MOST_TAPS = 512;

  private final String name;
  private final String family;

  /** The values of each key that was given. */
  private final Map<String, List<String>> keys = new LinkedHashMap<>();

  MolecularSpec(String name) {
    this.name = name;
    String[] halves = name.split(":", 2);
    family = halves[0];
    // A comma that no key follows goes on with a list.
    for (String item :
        halves.length < 2 || halves[1].isBlank()
            ? new String[0]
            : halves[1].split(",(?=[^,=]*=)", -1)) {
      String[] pair = item.split("=", 2);
      if (pair.length < 2
          || keys.put(pair[0].strip(), values(pair[0].strip(), pair[1].strip())) != null) {
        throw new InputException(
            name + ": '" + item + "' is not of the form key=value, or its key is given twice");
      }
    }
  }

  private List<String> values(String key, String text) {
    try {
      return key.equals(COUNTS) || key.equals(SCALE) || !text.matches(".*[,:].*")
          ? List.of(text)
          : Quantities.list(text).stream().map(value -> Quantities.digits(value, 12)).toList();
    } catch (InputException e) {
      throw new InputException(name + ": " + key + ": " + e.getMessage(), e);
    }
  }

  public static boolean isNamedBy(String channel) {
    return channel.matches("(?s)(" + DIFFUSION + "|" + BROWNIAN + ")(:.*)?")
        && !Storage.isFile(channel);
  }

  Medium medium() {
    return family.equals(DIFFUSION) ? Medium.DIFFUSION : Medium.BROWNIAN;
  }

  /** Every combination of the values, with the last list changing fastest. That one is the axis. */
  List<SweepPoint> sweep(Scheme scheme) {
    if (keys.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MOST_POINTS) {
      throw new InputException(
          name + ": its lists give over " + MOST_POINTS + " points; shorten them");
    }
    String axis =
        keys.entrySet().stream()
            .filter(key -> key.getValue().size() > 1)
            .map(Map.Entry::getKey)
            .reduce((first, last) -> last)
            .orElse(family.equals(DIFFUSION) ? "molecules" : "tb");
    return Combinations.of(keys).stream()
        .map(values -> point(Settings.of(name, values), values, axis, scheme))
        .toList();
  }

  private SweepPoint point(Settings spec, Map<String, String> given, String axis, Scheme scheme) {
    Map<String, Double> figures = new LinkedHashMap<>();
    double rate = (double) scheme.bitsPerFrame() / scheme.chipsPerFrame();
    Channel channel =
        family.equals(DIFFUSION)
            ? diffusion(spec, rate, scheme, figures)
            : brownian(spec, rate, scheme, figures);
    spec.rejectUnknown();
    String others =
        given.entrySet().stream()
            .filter(key -> !key.getKey().equals(axis))
            .map(key -> key.getKey() + "=" + key.getValue())
            .collect(Collectors.joining(","));
    String label = family + (others.isEmpty() ? "" : ":" + others);
    double swept = Objects.requireNonNull(figures.get(axis));
    return new SweepPoint(channel, new Point.Setting(label, axis, swept, figures));
  }

  private static double read(
      Settings spec,
      Map<String, Double> figures,
      String key,
      double usual,
      double least,
      double most) {
    double value = spec.number(key, usual, least, most);
    figures.put(key, value);
    return value;
  }

  private Channel diffusion(
      Settings spec, double rate, Scheme scheme, Map<String, Double> figures) {
    double seconds = read(spec, figures, "ts", 0.2, 1e-4, 1e4) * rate;
    double released = read(spec, figures, "molecules", 300, 1, 1e7) * rate;
    if (spec.choice(SCALE, List.of("rate", "weight")).equals("weight")) {
      // Every code then releases as many molecules as uncoded bits do, of which half are ones.
      released *= 0.5 / ChipStatistics.of(scheme).mean();
    }
    double radius = read(spec, figures, "rr", 5, 1e-3, 1e4);
    double distance = read(spec, figures, "r0", 10, 1e-3, 1e4);
    if (distance <= radius * 1.001) {
      throw spec.error(
          "r0",
          "runs to the centre of the receiver, so it must be above its radius rr, which is "
              + Quantities.digits(radius, 6));
    }
    double coefficient = read(spec, figures, "d", 79.4, 1e-3, 1e5);
    int taps = Math.min(MOST_TAPS, scheme.chipsPerFrame() + EXTRA_TAPS);
    Fir hits = Diffusion.hits(distance, radius, coefficient, seconds, taps);
    if (released * hits.sum() < 1e-3) {
      throw new InputException(
          name + ": hardly a molecule arrives within a frame; raise ts or molecules, or lower r0");
    }
    return new Diffusion(
            hits,
            released,
            read(spec, figures, "counting", 1, 0, 1e9),
            spec.choice(COUNTS, List.of("gaussian", "binomial")).equals("binomial"))
        .channel();
  }

  private static Channel brownian(
      Settings spec, double rate, Scheme scheme, Map<String, Double> figures) {
    double bitSeconds = read(spec, figures, "tb", 4, 1e-3, 1e4);
    int released = spec.integer("molecules", 1, 1, 99);
    figures.put("molecules", (double) released);
    Brownian line =
        new Brownian(
            read(spec, figures, "distance", 10, 1e-2, 1e4),
            read(spec, figures, "drift", 10, 1e-2, 1e4),
            read(spec, figures, "d", 24.4038, 1e-3, 1e5),
            bitSeconds * rate,
            released);
    figures.put("crossoverProbability", line.overtaking(bitSeconds));
    scheme
        .analyticBitErrorRate(line.channel())
        .ifPresent(value -> figures.put(Point.Setting.ANALYTIC_BER, value));
    return line.channel();
  }
}
