package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.run.StopRule;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that count errors share. */
@SuppressWarnings("unused") // They reach the experiment as they were typed.
final class CountOptions {
  @Parameters(paramLabel = "SCHEME", description = LuxrigCommand.SCHEME)
  private String scheme;

  @Option(
      names = "--receiver",
      order = 1,
      paramLabel = "NAME",
      description =
          "Such as hard, soft, kv or best; for a model, net or ml (default: on a measured link, the"
              + " best one for it).")
  private @Nullable String receiver;

  @Option(
      names = "--min-errors",
      order = 30,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Stop a point after this many frame errors (default: 100).")
  private long minErrors = StopRule.DEFAULT_ERRORS;
}
