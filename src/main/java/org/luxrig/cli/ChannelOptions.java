package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.CurveUse;
import picocli.CommandLine.Option;

/** The flags that go with {@code --channel}. */
final class ChannelOptions {
  @Option(
      names = "--symbol-rate",
      order = 11,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second, at which an impulse response becomes taps.")
  private @Nullable Double symbolRateHz;

  @Option(
      names = "--zeta",
      order = 12,
      paramLabel = "Z",
      description = "Shot noise (default: 0, or a calibration's own).")
  private @Nullable Double zeta;

  @Option(
      names = "--predistort",
      order = 14,
      description = "Drive the LED through the inverse of its curve.")
  private boolean predistort;

  @Nullable Double symbolRateHz() {
    return symbolRateHz;
  }

  CurveUse curve() {
    return predistort ? CurveUse.PREDISTORT : CurveUse.FIT;
  }

  ChannelSpec spec(String channel) {
    return new ChannelSpec(channel, symbolRateHz, zeta, predistort);
  }
}
