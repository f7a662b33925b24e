package org.luxrig.internal.experiment;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luxrig.Progress;
import org.luxrig.format.Settings;
import org.luxrig.internal.measure.OpenRigCache;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Scheme;

/**
 * The arguments of one step, and the means to find the files, rigs and earlier outputs that they
 * name: files, rigs, and the outputs of earlier steps.
 *
 * @param step its number, or 0 for a command that stands alone
 */
public record StepContext(
    int step, Settings settings, ExperimentInputs inputs, OpenRigCache rigs, Progress progress) {
  /** The keys whose values may name a file that the result depends on. */
  private static final List<String> FILE_KEYS =
      Stream.of(Flags.IN.file(), Flags.RX.file(), Flags.TX.file(), Flags.SENT, Flags.CHANNEL)
          .map(Flag::key)
          .toList();

  /** The context of a command on the command line, which has no earlier steps. */
  public static StepContext alone(Arguments typed, Progress progress) {
    return new StepContext(
        0, typed.settings(), new ExperimentInputs(Path.of("")), new OpenRigCache(), progress);
  }

  /** The same step with another value of a flag. */
  StepContext with(Flag<?> flag, String value) {
    return new StepContext(step, settings.with(Map.of(flag.key(), value)), inputs, rigs, progress);
  }

  Arguments arguments() {
    return new Arguments(settings, name -> inputs.resolve(step, name));
  }

  /** The outputs of earlier steps that a scheme's name refers to. */
  private List<ExperimentInputs.StepOutput> outputs(String scheme) {
    List<ExperimentInputs.StepOutput> named = new ArrayList<>();
    SchemeFiles.mapFiles(
        scheme,
        part -> {
          inputs.output(step, part).ifPresent(named::add);
          return part;
        });
    return named;
  }

  /**
   * Opens the scheme that a flag names. It is empty while an earlier step has yet to make one of
   * its files.
   */
  Optional<SchemeSetup> schemeSetup(Flag<String> flag) {
    Arguments given = arguments();
    String name = given.get(flag);
    String receiver = given.orNull(Flags.RECEIVER);
    if (inputs.output(step, name).filter(output -> !output.isModel()).isPresent()) {
      throw given.error(flag, "is " + name + ", which is a calibration; name a scheme or a model");
    }
    if (outputs(name).stream().anyMatch(output -> output.file() == null)) {
      List<String> known = receivers(flag);
      if (receiver != null && !known.isEmpty()) {
        given.check(Flags.RECEIVER, () -> SchemeSetup.checkReceiver(name, receiver, known));
      }
      return Optional.empty();
    }
    String source = SchemeFiles.mapFiles(name, given.paths());
    Scheme scheme = given.at(flag, () -> inputs.open(source));
    return Optional.of(
        given.at(Flags.RECEIVER, () -> SchemeSetup.of(name, scheme, receiver, source)));
  }

  /** The receivers of the scheme that a flag names, as far as they are known yet. */
  List<String> receivers(Flag<String> flag) {
    List<ExperimentInputs.StepOutput> named = outputs(arguments().get(flag));
    return named.isEmpty()
        ? schemeSetup(flag).orElseThrow().scheme().receivers()
        : named.get(0).receivers();
  }

  /** The step's channel. It is empty while an earlier step has yet to make that calibration. */
  Optional<ChannelSpec> channel() {
    ChannelSpec spec = arguments().channel();
    String name = arguments().get(Flags.CHANNEL);
    Optional<ExperimentInputs.StepOutput> output = inputs.output(step, name);
    if (output.filter(ExperimentInputs.StepOutput::isModel).isPresent()) {
      throw arguments()
          .error(
              Flags.CHANNEL, "is " + name + ", which is a model; name a channel or a calibration");
    }
    return output.filter(made -> made.file() == null).isPresent()
        ? Optional.empty()
        : Optional.of(spec);
  }

  /** Refuses a channel that cannot be opened, before any step has run. */
  void checkChannel(ChannelSpec spec) {
    arguments().check(Flags.CHANNEL, () -> new NamedChannel(spec).resolve(Progress.SILENT));
  }

  /** Reads the rig's file, and checks every key in it. */
  RigFile rig() {
    Arguments given = arguments();
    RigFile file = given.at(Flags.RIG, () -> RigFile.load(given.rig().name()));
    given.at(Flags.RIG, file::prepare);
    inputs.note(file.files());
    return file;
  }

  String rigIdentity(RigFile file) {
    return ExperimentInputs.identity(arguments().get(Flags.RIG), file);
  }

  /**
   * Text that changes with any of the step's values, and with the content of its channel and its
   * recordings.
   */
  String identity() {
    return settings.keys().stream()
        .filter(key -> !Step.OWN_KEYS.contains(key))
        .sorted()
        .map(this::identity)
        .collect(Collectors.joining("\n"));
  }

  private String identity(String key) {
    String value = settings.word(key);
    boolean isFile = FILE_KEYS.contains(key);
    String digest = isFile ? " " + ExperimentInputs.digestOfAll(inputs.resolve(step, value)) : "";
    return key + "=" + value + digest;
  }
}
