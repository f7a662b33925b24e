package org.luxrig.cli;

import java.util.List;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print a script that completes commands, flags and names in Bash or Zsh.",
    footer = "  source <(luxrig completion)")
final class CompletionCommand extends LuxrigCommand {
  @Override
  FlagGroup flags() {
    return FlagGroup.of();
  }

  @Override
  void run(Arguments given, Progress progress) {
    String script = AutoComplete.bash("luxrig", Main.commandLine(List.of()));
    print(new Json().put("script", script), script);
  }
}
