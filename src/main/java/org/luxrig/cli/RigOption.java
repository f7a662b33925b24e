package org.luxrig.cli;

import picocli.CommandLine.Option;

/** The {@code --rig} of the commands that use the virtual rig without it. */
final class RigOption {
  @Option(
      names = "--rig",
      paramLabel = "RIG",
      description = LuxrigCommand.RIG + " Default: virtual.")
  private String name = "virtual";

  String name() {
    return name;
  }
}
