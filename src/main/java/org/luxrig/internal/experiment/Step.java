package org.luxrig.internal.experiment;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.format.Names;
import org.luxrig.format.Settings;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.simulate.Combinations;

/**
 * One {@code [[step]]} of an experiment.
 *
 * @param number its position, from 1; or 0 for a command that stands alone
 * @param name empty if it has none
 */
public record Step(int number, StepCommand action, String name, Settings settings) {
  /** The keys that are not a command's flags, and never change what a task computes. */
  static final List<String> OWN_KEYS = List.of("do", "name", "pause", "full", "out", "seed");

  private static final int MOST_VARIANTS = 10_000;
  private static final int LONGEST_NAME = 120;

  /** The keys that a point's own fields show, so that its label leaves them out. */
  private static final List<String> SHOWN =
      List.of(
          "scheme",
          "receiver",
          "channel",
          "rig",
          "zeta",
          "symbol-rate",
          "predistort",
          "linear",
          "in");

  /**
   * The step with one value for each key.
   *
   * @param label what tells its points from those of the other variants
   * @param out the name of the file that it makes, if any
   */
  public record Variant(Map<String, String> values, String label, String out) {}

  public static Step read(int number, Settings settings) {
    List<String> actions = Stream.of(StepCommand.values()).map(StepCommand::toString).toList();
    if (!settings.has("do")) {
      settings.allowOnly(
          Stream.concat(
                  OWN_KEYS.stream(),
                  Stream.of(StepCommand.values()).flatMap(action -> action.keys().stream()))
              .distinct()
              .toList());
      throw settings.error("do", "is missing; give one of " + String.join(", ", actions));
    }
    String word = settings.word("do").toLowerCase(Locale.ROOT);
    if (!actions.contains(word)) {
      throw settings.error(
          "do", "is " + word + ", which no step can do. " + Names.advise(word, actions));
    }
    StepCommand action = StepCommand.valueOf(word.toUpperCase(Locale.ROOT));
    if (!action.makesAFile() && settings.has("out")) {
      throw settings.error(
          "out",
          "is for steps that make a model or a calibration; results go to the run's own --out");
    }
    settings.allowOnly(
        Stream.concat(action.keys().stream(), OWN_KEYS.stream().filter(key -> !key.equals("out")))
            .toList());
    return new Step(number, action, settings.has("name") ? settings.word("name") : "", settings);
  }

  /** What to tell the user before this step, if anything. */
  Optional<String> pause() {
    Optional<String> text =
        Stream.of("pause", "message").filter(settings::has).map(settings::word).findFirst();
    return (action == StepCommand.PAUSE ? text.or(() -> Optional.of("true")) : text)
        .filter(word -> !word.equals("false"))
        .map(word -> word.equals("true") ? "Move the receiver" : word)
        .map(word -> name.isEmpty() ? word : name + ": " + word);
  }

  /** The name of its output file, before the suffix that tells variants apart. */
  String out() {
    String stem = name.isEmpty() ? "step-" + number : safe(name);
    return settings.has("out")
        ? settings.word("out")
        : stem + (action == StepCommand.CALIBRATE ? ".json" : ".model");
  }

  private static String safe(String text) {
    String safe = text.replaceAll("[^\\w.+-]", "_").replaceFirst("^\\W", "_");
    return safe.substring(0, Math.min(LONGEST_NAME, safe.length()));
  }

  /** Every combination of the values in its lists, with the last list changing fastest. */
  List<Variant> variants(ExperimentInputs inputs) {
    Map<String, List<String>> lists = new LinkedHashMap<>();
    double count = 1;
    for (String key :
        settings.keys().stream()
            .filter(key -> key.equals("seed") || !OWN_KEYS.contains(key))
            .toList()) {
      List<String> words = settings.words(key);
      boolean names = List.of("scheme", "model", "channel").contains(key);
      List<String> values =
          List.of(MeasureStep.SET.key(), MeasureStep.BY_HAND.key()).contains(key)
              ? List.of(String.join(MeasureStep.BETWEEN_ASSIGNMENTS, words))
              : action.sweeps(key, settings)
                  ? List.of(String.join(",", words))
                  : words.stream()
                      .flatMap(
                          word -> names ? inputs.expand(number, word).stream() : Stream.of(word))
                      .toList();
      lists.put(key, values);
      count *= values.size();
      if (count > MOST_VARIANTS) {
        throw settings.error(
            key,
            "brings this step's lists to over " + MOST_VARIANTS + " combinations; shorten them");
      }
    }
    List<String> varying =
        lists.entrySet().stream()
            .filter(list -> list.getValue().size() > 1)
            .map(Map.Entry::getKey)
            .toList();
    List<Variant> variants = new ArrayList<>();
    Set<String> outs = new HashSet<>();
    for (Map<String, String> values : Combinations.of(lists)) {
      String label =
          varying.stream()
              .filter(key -> !SHOWN.contains(key))
              .map(key -> key + "=" + values.get(key))
              .collect(Collectors.joining(", "));
      String suffix =
          varying.isEmpty()
              ? ""
              : "-" + safe(varying.stream().map(values::get).collect(Collectors.joining("-")));
      suffix += outs.add(suffix) ? "" : "-" + (variants.size() + 1);
      variants.add(
          new Variant(
              values,
              label,
              action.makesAFile()
                  ? out().replaceFirst("(\\.[^./]*)?$", Matcher.quoteReplacement(suffix) + "$1")
                  : ""));
    }
    return variants;
  }

  StepContext context(
      Variant variant, ExperimentInputs inputs, OpenRigCache rigs, Progress progress) {
    return new StepContext(number, settings.with(variant.values), inputs, rigs, progress);
  }

  /** What a variant will make, for later steps to be checked against. */
  ExperimentInputs.StepOutput output(Variant variant, StepContext context) {
    List<String> receivers =
        action == StepCommand.TRAIN
            ? TrainStep.receivers(context)
            : action == StepCommand.ADAPT ? context.receivers(AdaptStep.MODEL) : List.of();
    List<String> aliases = Stream.of(out(), name).filter(alias -> !alias.isEmpty()).toList();
    return new ExperimentInputs.StepOutput(
        number, variant.out, aliases, action != StepCommand.CALIBRATE, receivers, null);
  }
}
