package org.luxrig.run;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.link.LinkEvent;
import org.luxrig.scheme.Quality;

/**
 * The error rates of one scheme and receiver at one noise level.
 *
 * @param ebN0Db as simulated or as calibrated; NaN on a molecular channel, or if a rig could not be
 *     calibrated
 * @param seconds how long the count took to compute
 * @param onRig what only a rig has, or null for a simulation
 * @param setting for a simulation, its channel
 * @param quality for a scheme that has a constellation
 * @param conditions for a measurement on a rig, how that was set
 */
public record Point(
    String scheme,
    String receiver,
    double ebN0Db,
    Tally tally,
    double seconds,
    @Nullable OnRig onRig,
    @Nullable Setting setting,
    @Nullable Quality quality,
    @Nullable Conditions conditions) {
  /** A point that does not say how its rig was set. */
  public Point(
      String scheme,
      String receiver,
      double ebN0Db,
      Tally tally,
      double seconds,
      @Nullable OnRig onRig,
      @Nullable Setting setting,
      @Nullable Quality quality) {
    this(scheme, receiver, ebN0Db, tally, seconds, onRig, setting, quality, null);
  }

  /** A point with nothing but error rates. */
  public Point(
      String scheme,
      String receiver,
      double ebN0Db,
      Tally tally,
      double seconds,
      @Nullable OnRig onRig) {
    this(scheme, receiver, ebN0Db, tally, seconds, onRig, null, null);
  }

  public Point with(Optional<Quality> found) {
    return new Point(
        scheme, receiver, ebN0Db, tally, seconds, onRig, setting, found.orElse(null), conditions);
  }

  public Point with(@Nullable Conditions others) {
    return new Point(scheme, receiver, ebN0Db, tally, seconds, onRig, setting, quality, others);
  }

  /** The settings that were given for this point; none if it is not known. */
  public Swept swept() {
    return conditions == null ? new Swept(Map.of()) : conditions.settings;
  }

  /**
   * How a rig was set for a point.
   *
   * @param symbolRateHz as the rig really played it
   */
  public record Conditions(double symbolRateHz, double bias, Swept settings) {}

  /**
   * The value of each key that a measurement set or swept, as it was given.
   *
   * @param values by the key of a rig file, the name of a quantity that is set by hand, or {@link
   *     #IN_SCHEME} and a key of the scheme's spec
   */
  public record Swept(Map<String, String> values) {
    public static final String SYMBOL_RATE = "symbol-rate";
    public static final String BIAS = "bias";
    public static final String AMPLITUDE = "amplitude";
    public static final String IN_SCHEME = "scheme.";

    /** A value as a number in plain units, if it is one. A final m is metres, and not milli. */
    public static OptionalDouble number(String word) {
      return Stream.of("m", "Hz", "Bd", "s")
          .map(
              unit ->
                  Quantities.withUnit(
                      unit.equals("m") ? word.replaceFirst("(?<=[\\d ])m$", "") : word, unit))
          .filter(OptionalDouble::isPresent)
          .findFirst()
          .orElse(OptionalDouble.empty());
    }

    /** Some keys and their values, in words. */
    public String label(Collection<String> keys) {
      return values.entrySet().stream()
          .filter(entry -> keys.contains(entry.getKey()))
          .map(entry -> entry.getKey() + " " + shown(entry.getKey()))
          .collect(Collectors.joining(", "));
    }

    /** A key's value, with a rate written as such. */
    public String shown(String key) {
      String word = values.getOrDefault(key, "");
      return key.equals(SYMBOL_RATE) ? Quantities.show(number(word).orElse(0), "Bd") : word;
    }

    /** Each value under its key, as a number where it is one. */
    public Json toJson() {
      Json json = new Json();
      values.forEach(
          (key, word) ->
              json.put(key, number(word).isPresent() ? (Object) number(word).getAsDouble() : word));
      return json;
    }
  }

  /** What happened to the link during a measurement, in order. */
  public List<LinkEvent> events() {
    return onRig == null || onRig.timeline == null ? List.of() : onRig.timeline.events();
  }

  /**
   * The position of a simulated point in its sweep.
   *
   * @param channel the channel's settings that stay the same along the sweep
   * @param axis the name of the swept quantity
   * @param figures a molecular channel's parameters, and the figures that follow from them by
   *     formula
   */
  public record Setting(String channel, String axis, double value, Map<String, Double> figures) {
    public static final String EBN0 = "ebn0";
    public static final String ANALYTIC_BER = "analyticBer";

    public String label() {
      return axis.equals(EBN0)
          ? Quantities.digits(value, 4) + " dB"
          : axis + "=" + Quantities.digits(value, 6);
    }
  }

  /**
   * The figures of a measurement.
   *
   * @param goodput bits of correct frames for each second on the air, pilots and guards included
   * @param predicted the same receiver, simulated on the calibration
   * @param best maximum likelihood with guarded frames, simulated on the calibration: a bound for
   *     the fitted model, and not for the link
   * @param whyNoBest why that is absent, if it is and the reason is known
   * @param disagreement a sentence, if the measured and the predicted rate differ clearly
   * @param timeline the signal, the errors and the events against time, if those are known
   */
  public record OnRig(
      double amplitude,
      double goodput,
      @Nullable Tally predicted,
      @Nullable Tally best,
      @Nullable String whyNoBest,
      @Nullable String disagreement,
      @Nullable Timeline timeline) {
    /** Figures with no timeline. */
    public OnRig(
        double amplitude,
        double goodput,
        @Nullable Tally predicted,
        @Nullable Tally best,
        @Nullable String whyNoBest,
        @Nullable String disagreement) {
      this(amplitude, goodput, predicted, best, whyNoBest, disagreement, null);
    }

    /** Figures with no notes attached. */
    public OnRig(
        double amplitude, double goodput, @Nullable Tally predicted, @Nullable Tally best) {
      this(amplitude, goodput, predicted, best, null, null);
    }
  }

  /** The fields that {@code --json} and results.csv give. */
  public Json toJson() {
    Json json =
        new Json()
            .put("scheme", scheme)
            .put("receiver", receiver)
            .put("ebn0", ebN0Db)
            .put("frames", tally.frames())
            .put("frameErrors", tally.frameErrors())
            .put("bits", tally.bits())
            .put("bitErrors", tally.bitErrors())
            .putInterval("fer", tally.frameErrorRate())
            .putInterval("ber", tally.bitErrorRate())
            .put("berHighIndependent", tally.independentBitErrorBound())
            .put("seconds", seconds);
    if (setting != null) {
      json.put("channel", setting.channel).put("axis", setting.axis);
      setting.figures.forEach(json::put);
    }
    if (onRig != null) {
      json.put("amplitude", onRig.amplitude)
          .putInterval(
              "predictedFer", onRig.predicted == null ? null : onRig.predicted.frameErrorRate())
          .putInterval("bestFer", onRig.best == null ? null : onRig.best.frameErrorRate())
          .put("bursts", tally.bursts())
          .put("lostBursts", tally.lostBursts())
          .put("goodput", onRig.goodput)
          .put("bestFerReason", onRig.whyNoBest)
          .put("disagreement", onRig.disagreement)
          .put("events", events().stream().map(LinkEvent::toJson).toList());
    }
    if (conditions != null) {
      json.put("symbolRate", conditions.symbolRateHz)
          .put("bias", conditions.bias)
          .put("settings", conditions.settings.toJson());
    }
    return quality == null ? json : json.putAll(quality.toJson());
  }
}
