package org.luxrig.internal.model;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.signal.Fir;

/** The field {@code learned} of a calibration or a model, which docs/formats.md describes. */
public final class LearnedLinkJson {
  private static final String FIELD = "learned";
  private static final int MOST_SAMPLES_A_CHIP = 16;
  private static final int MOST_BRANCHES = 64;

  private LearnedLinkJson() {}

  public static Json toJson(LearnedLink link) {
    SignalModel signal = link.signal();
    NoiseModel noise = link.noise();
    return new Json()
        .put("samplesPerChip", link.samplesPerChip())
        .put("curveDrives", signal.curve().drives())
        .put("curveLights", signal.curve().lights())
        .put("offsets", signal.offsets())
        .put("linear", toJson(signal.taps()))
        .put(
            "branches",
            signal.branches().stream()
                .map(
                    branch ->
                        new Json()
                            .put("input", toJson(List.of(branch.input())))
                            .put("bias", branch.bias())
                            .put("spline", branch.curve().coefficients())
                            .put("output", toJson(branch.outputs())))
                .toList())
        .put("whitening", noise.whitening())
        .put("noiseLevels", noise.levels())
        .put("noiseVariances", noise.variances())
        .put("states", toJson(noise.states()))
        .put("slowStates", toJson(noise.slowStates()));
  }

  private static Json toJson(NoiseStates states) {
    return new Json().put("variances", states.variances()).put("transitions", states.transitions());
  }

  /** One filter for each sample of a chip, as a single one at the samples' rate. */
  private static Json toJson(List<Fir> phases) {
    int perChip = phases.size();
    return new Json()
        .put(
            "taps",
            IntStream.range(0, perChip * phases.get(0).taps().length)
                .mapToDouble(i -> phases.get(i % perChip).taps()[i / perChip])
                .toArray())
        .put("precursors", phases.get(0).precursors());
  }

  /** Reads the field from the object that holds it. */
  public static LearnedLink parse(Settings json) {
    String prefix = FIELD + ".";
    double[] offsets = json.numbers(prefix + "offsets");
    int perChip = json.integer(prefix + "samplesPerChip", offsets.length, 1, MOST_SAMPLES_A_CHIP);
    List<Settings> branches = json.tables(prefix + "branches");

    if (branches.size() > MOST_BRANCHES) {
      throw json.error(
          FIELD,
          "has more than " + MOST_BRANCHES + " branches. Restore the file, or make it again");
    }
    try {
      LedCurve curve =
          new LedCurve(json.numbers(prefix + "curveDrives"), json.numbers(prefix + "curveLights"));
      List<Fir> linear = filters(json, prefix + "linear.", perChip);
      List<Branch> added = branches.stream().map(branch -> branch(branch, perChip)).toList();
      NoiseModel noise =
          new NoiseModel(
              json.numbers(prefix + "whitening"),
              json.numbers(prefix + "noiseLevels"),
              json.numbers(prefix + "noiseVariances"),
              states(json, prefix + "states."),
              states(json, prefix + "slowStates."));
      return new LearnedLink(new SignalModel(curve, offsets, linear, added), noise);
    } catch (IllegalArgumentException e) {
      throw json.error(
          FIELD, "is damaged: " + e.getMessage() + ". Restore the file, or make it again");
    }
  }

  private static NoiseStates states(Settings json, String prefix) {
    double[] variances = json.numbers(prefix + "variances");
    return new NoiseStates(
        variances, json.rows(prefix + "transitions", variances.length).toArray(double[][]::new));
  }

  private static Branch branch(Settings json, int perChip) {
    Fir input = filters(json, "input.", 1).get(0);
    Spline spline = new Spline(json.numbers("spline"));
    return new Branch(input, json.number("bias"), spline, filters(json, "output.", perChip));
  }

  private static List<Fir> filters(Settings json, String prefix, int perChip) {
    double[] taps = json.numbers(prefix + "taps");
    int precursors = json.integer(prefix + "precursors", 0, -Echoes.MAX_CHIPS, Echoes.MAX_CHIPS);
    if (taps.length % perChip != 0 || taps.length > perChip * Echoes.MAX_CHIPS) {
      throw new IllegalArgumentException(
          "%staps must have %s for each of at most %s chips"
              .formatted(prefix, perChip, Echoes.MAX_CHIPS));
    }
    IntFunction<double[]> phase =
        s ->
            IntStream.range(0, taps.length / perChip)
                .mapToDouble(i -> taps[i * perChip + s])
                .toArray();
    return IntStream.range(0, perChip).mapToObj(s -> new Fir(phase.apply(s), precursors)).toList();
  }
}
