package org.luxrig.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.luxrig.format.Settings;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Gives declared flags to picocli, and takes back the values that were typed for them. */
final class FlagParser {
  private FlagParser() {}

  static void declare(CommandSpec command, FlagGroup group) {
    List<Flag<?>> flags = group.flags();
    for (int i = 0; i < flags.size(); i++) {
      Flag<?> flag = flags.get(i);
      // picocli takes a description for a format string.
      String help = flag.help().replace("%", "%%");
      boolean required =
          flag.usage() == Flag.Usage.REQUIRED || flag.usage() == Flag.Usage.POSITIONAL;
      boolean many = flag.type() == List.class;
      if (isPositional(flag)) {
        var parameter = PositionalParamSpec.builder().index(many ? "0..*" : "0");
        parameter.arity((required ? "1" : "0") + (many ? "..*" : "")).required(required);
        parameter.paramLabel(flag.label()).type(flag.type()).description(help);
        command.addPositional(parameter.completionCandidates(Completions.of(flag)).build());
      } else {
        String[] names = flag.names().stream().map(name -> "--" + name).toArray(String[]::new);
        var option = OptionSpec.builder(names).order(i).required(required);
        option.paramLabel(flag.label()).type(flag.type()).description(help);
        command.addOption(option.completionCandidates(Completions.of(flag)).build());
      }
    }
  }

  private static boolean isPositional(Flag<?> flag) {
    return flag.usage() == Flag.Usage.POSITIONAL || flag.usage() == Flag.Usage.OPTIONAL_POSITIONAL;
  }

  /** The values under their flags' keys, as they were typed. Each has been checked. */
  static Arguments typed(CommandSpec command, FlagGroup group) {
    List<Flag<?>> flags = group.flags();
    Map<String, Object> values = new LinkedHashMap<>();
    for (Flag<?> flag : flags) {
      ArgSpec parsed =
          isPositional(flag)
              ? command.positionalParameters().get(0)
              : command.findOption("--" + flag.key());
      List<String> words = parsed.originalStringValues();
      if (!words.isEmpty()) {
        values.put(
            flag.key(),
            flag.type() == boolean.class
                ? parsed.getValue()
                : flag.type() == List.class ? words : words.get(0));
      }
    }
    Arguments given = new Arguments(Settings.of("", Map.of()).with(values), name -> name);
    flags.forEach(given::orNull);
    return given;
  }
}
