package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.recordings.ShippedRecordings;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Scheme;

/** One value for each key of a step, read as the command line reads its flags. */
record Flags(int step, Settings settings, Inputs inputs, Stations stations, Progress progress) {

  private static final List<String> PATHS = List.of("in", "rx", "tx", "sent");

  boolean has(String key) {
    return settings.has(key);
  }

  @Nullable String word(String key) {
    return has(key) ? settings.word(key) : null;
  }

  @Nullable Double rate(String key) {
    return has(key) ? settings.quantity(key, "Hz", Double.NaN, 1e-2, 1e15) : null;
  }

  long count(String key, long fallback, long least, long most) {
    double count =
        has(key)
            ? settings.number(key, Double.NaN, (double) least, (double) most)
            : (double) fallback;
    if (count != Math.rint(count)) {
      throw settings.error(key, "is " + count + ", but must be a whole number");
    }
    return (long) count;
  }

  long count(String key, long fallback) {
    return count(key, fallback, 1, (long) 1e18);
  }

  List<Double> numbers(String key, DoubleConsumer check) {
    if (!has(key)) {
      return List.of();
    }
    List<Double> numbers;
    try {
      numbers = Quantities.list(settings.word(key));
    } catch (InputException e) {
      throw settings.source().isEmpty()
          ? new InputException("--" + key + ": " + e.getMessage(), e)
          : settings.error(key, "is wrong: " + e.getMessage());
    }
    return settings.at(
        key,
        () -> {
          numbers.forEach(check::accept);
          return numbers;
        });
  }

  <T extends Enum<T>> T choice(String key, T usual) {
    List<String> names =
        Stream.concat(Stream.of(usual), Stream.of(usual.getDeclaringClass().getEnumConstants()))
            .map(value -> value.name().toLowerCase(Locale.ROOT))
            .distinct()
            .toList();
    return Enum.valueOf(
        usual.getDeclaringClass(), settings.choice(key, names).toUpperCase(Locale.ROOT));
  }

  void refuse(String reason, String... keys) {
    Stream.of(keys)
        .filter(this::has)
        .findFirst()
        .ifPresent(
            key -> {
              throw settings.error(key, reason);
            });
  }

  CurveUse curve() {
    if (settings.flag("predistort") && settings.flag("linear")) {
      throw settings.error(
          "predistort", "needs the curve that linear leaves out; give one of them");
    }
    return settings.flag("predistort")
        ? CurveUse.PREDISTORT
        : settings.flag("linear") ? CurveUse.IGNORE : CurveUse.FIT;
  }

  /** The outputs of earlier steps that a key names. */
  private List<Inputs.Product> products(String key) {
    List<Inputs.Product> named = new ArrayList<>();
    Subject.mapFiles(
        settings.word(key),
        part -> {
          inputs.product(step, part).ifPresent(named::add);
          return part;
        });
    return named;
  }

  /** Nothing, while the scheme waits for an earlier step. */
  Optional<Subject> subject(String key) {
    String name = settings.word(key);
    String receiver = word("receiver");
    if (inputs.product(step, name).filter(product -> !product.isModel()).isPresent()) {
      throw settings.error(
          key, "is " + name + ", which is a calibration; name a scheme or a model");
    }
    if (products(key).stream().anyMatch(product -> product.file() == null)) {
      List<String> known = receivers(key);
      if (receiver != null && !known.isEmpty()) {
        settings.at(
            "receiver",
            () -> {
              Setup.checkReceiver(name, receiver, known);
              return known;
            });
      }
      return Optional.empty();
    }
    String source = Subject.mapFiles(name, part -> inputs.resolve(step, part));
    Scheme scheme = settings.at(key, () -> inputs.open(source));
    return Optional.of(
        new Subject(settings.at("receiver", () -> Setup.of(name, scheme, receiver)), source));
  }

  /** The receivers of the scheme that a key names, as far as they are known. */
  List<String> receivers(String key) {
    List<Inputs.Product> named = products(key);
    return named.isEmpty()
        ? subject(key).orElseThrow().setup().scheme().receivers()
        : named.get(0).receivers();
  }

  /** Nothing, while the channel waits for an earlier step. */
  Optional<ChannelSpec> channel() {
    String name = settings.word("channel");
    Double zeta = has("zeta") ? settings.number("zeta") : null;
    ChannelSpec spec =
        settings.at(
            "zeta",
            () ->
                new ChannelSpec(
                    inputs.resolve(step, name),
                    rate("symbol-rate"),
                    zeta,
                    settings.flag("predistort")));
    Optional<Inputs.Product> product = inputs.product(step, name);
    if (product.filter(Inputs.Product::isModel).isPresent()) {
      throw settings.error(
          "channel", "is " + name + ", which is a model; name a channel or a calibration");
    }
    return product.filter(made -> made.file() == null).isPresent()
        ? Optional.empty()
        : Optional.of(spec);
  }

  String rigName() {
    return Objects.requireNonNullElse(word("rig"), "virtual");
  }

  RigSpec rigSpec() {
    return new RigSpec(inputs.resolve(step, rigName()), curve());
  }

  /** The rig's file, with every key checked. */
  RigFile rig() {
    String name = rigSpec().name();
    RigFile file = settings.at("rig", () -> RigFile.load(name));
    settings.at("rig", file::prepare);
    inputs.note(file.files());
    return file;
  }

  Path file(String key) {
    String name = inputs.resolve(step, settings.word(key));
    if (!Storage.isFile(name) && !settings.source().isEmpty()) {
      throw settings.error(
          key,
          "is "
              + name
              + ", and there is no such file; check the path, which counts from the experiment's"
              + " folder");
    }
    return Path.of(name);
  }

  Calibrate.Recording recording(String key, String seriesKey, String rateKey) {
    ReadOptions.Decimal decimal =
        has("decimal") ? choice("decimal", ReadOptions.Decimal.POINT) : null;
    String name = inputs.resolve(step, settings.word(key));
    return new Calibrate.Recording(
        ShippedRecordings.isShipped(name) ? Path.of(name) : file(key),
        word(seriesKey),
        rate(rateKey),
        settings.at(
            "time-unit",
            () -> new ReadOptions(decimal, word("time-unit"), word("time-column"), null)));
  }

  CaptureSpec capture(Calibrate.Recording recording) {
    refuse("cannot change a recording; give it to 'luxrig encode' or 'luxrig probe'", "predistort");
    Double rateHz = rate("symbol-rate");
    if (rateHz == null) {
      throw settings.error(
          "symbol-rate", "is missing; give the chips a second that the generator played");
    }
    return new CaptureSpec(
        recording, rateHz, curve() == CurveUse.IGNORE, has("sent") ? file("sent") : null);
  }

  /**
   * Every value but those of some keys, with the content of each channel or recording that is
   * named.
   */
  String identity(String... except) {
    return settings.keys().stream()
        .filter(key -> !Step.OWN_KEYS.contains(key) && !List.of(except).contains(key))
        .sorted()
        .map(
            key ->
                key
                    + "="
                    + settings.word(key)
                    + (PATHS.contains(key) || key.equals("channel")
                        ? " " + Inputs.digestOfAll(inputs.resolve(step, settings.word(key)))
                        : ""))
        .collect(Collectors.joining("\n"));
  }
}
