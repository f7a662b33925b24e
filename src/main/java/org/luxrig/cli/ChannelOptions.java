package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.lab.ChannelSpec;
import picocli.CommandLine.Option;

/** The flags that go with {@code --channel}. */
final class ChannelOptions {
  @Option(
      names = "--symbol-rate",
      order = 11,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "The rate at which an impulse response becomes taps.")
  private @Nullable Double symbolRateHz;

  @Option(
      names = "--zeta",
      order = 12,
      paramLabel = "Z",
      description = "Shot noise (default: 0, or a calibration's own).")
  private @Nullable Double zeta;

  ChannelSpec spec(String channel) {
    return new ChannelSpec(channel, symbolRateHz, zeta);
  }
}
