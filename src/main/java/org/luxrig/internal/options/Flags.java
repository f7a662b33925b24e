package org.luxrig.internal.options;

import java.nio.file.Path;
import java.util.List;
import org.luxrig.format.ReadOptions;
import org.luxrig.run.StopRule;

/**
 * The flags that several commands share. A flag of one command is declared in that command's class.
 */
public final class Flags {
  public static final Flag<String> SCHEME =
      Flag.text(
              "scheme",
              "SCHEME",
              "A spec such as ook:line=4b6b,fec=rs-15-11, a model file, or a shipped model such as"
                  + " vlcnet-factory-d6.")
          .as(Flag.Usage.POSITIONAL);
  public static final Flag<String> RECEIVER =
      Flag.text(
          "receiver",
          "NAME",
          "Such as hard, soft, kv or best; for a model, net or ml (default: on a measured link, the"
              + " best one for it).");
  public static final Flag<Switch> TRACK =
      Flag.choice(
              "track",
              Switch.class,
              "Follow a link that moves, fades, is blocked or loses samples (default: on).")
          .orElse(Switch.ON);
  public static final Flag<Double> BER =
      Flag.errorRate(
          "ber", "The highest bit error rate that will do (default: 3.8e-3, the usual FEC limit).");
  public static final Flag<Long> MIN_ERRORS =
      Flag.count("min-errors", "Stop a point after this many frame errors (default: 100).")
          .orElse(StopRule.DEFAULT_ERRORS);
  public static final Flag<Long> MAX_FRAMES =
      Flag.count("max-frames", "Stop a point after this many frames (default: 1M).")
          .orElse(1_000_000L);
  public static final Flag<Path> RUN_FOLDER =
      Flag.path(
          "out",
          "DIR",
          "A folder to keep the run in, with report.html and results.csv. An unfinished run there"
              + " is resumed.");

  public static final Flag<String> RIG =
      Flag.text(
              "rig",
              "RIG",
              "A rig file, the name of one in rigs/, or serial:PORT (default: virtual).")
          .orElse("virtual");
  public static final Flag<Boolean> PREDISTORT =
      Flag.toggle("predistort", "Drive the LED through the inverse of its fitted curve.");
  public static final Flag<Boolean> LINEAR =
      Flag.toggle("linear", "Fit only taps and white noise: no curve, and no learned model.");

  public static final Flag<String> CHANNEL =
      Flag.text(
              "channel",
              "CHANNEL",
              "awgn, taps:0.6,0.3,0.1, factory-d6, factory-d1, a calibration file, an impulse"
                  + " response file, diffusion:ts=0.2,molecules=300 or brownian:tb=4.")
          .as(Flag.Usage.REQUIRED);
  public static final Flag<Double> SYMBOL_RATE =
      Flag.rate(
          "symbol-rate",
          "Chips a second, at which a capture's waveform was played or an impulse response becomes"
              + " taps.");
  static final Flag<Double> ZETA =
      Flag.number("zeta", "Z", "Shot noise (default: 0, or a calibration's own).");

  static final Flag<ReadOptions.Decimal> DECIMAL =
      Flag.choice(
          "decimal",
          ReadOptions.Decimal.class,
          "The decimal mark of a text file (default: found from its numbers).");
  static final Flag<String> TIME_COLUMN =
      Flag.text(
          "time-column", "NAME", "The column that holds the time, by name or by number, or none.");
  static final Flag<String> TIME_UNIT =
      Flag.text("time-unit", "UNIT", "The unit of the time column: s, ms, us, ns, ps, min or h.");
  static final Flag<String> SAMPLE_TYPE =
      Flag.text(
          "sample-type",
          "TYPE",
          "The type of raw samples with no header: f32, f64, i8, u8, i16, u16, i32 and so on. cf32"
              + " is I and Q in turn, and i16be is big-endian.");
  public static final Flag<Path> SENT =
      Flag.path(
          "sent", "FILE", "The file that the capture carries, if it is too damaged to decode.");

  /** The value of a flag that is on or off. */
  public enum Switch {
    ON,
    OFF
  }

  /** The flags that name one series in a file of samples. */
  public record Recording(Flag<Path> file, Flag<String> series, Flag<Double> rate)
      implements FlagGroup {
    @Override
    public List<Flag<?>> flags() {
      return List.of(file, series, rate);
    }
  }

  public static final Recording IN =
      new Recording(
          Flag.path(
                  "in",
                  "CAPTURE",
                  "A recording of what arrived: a file, or the shipped simulated-ssmf.")
              .named("in", "capture", "rx"),
          Flag.text("series", "NAME", "Its variable or column, by name or by number.")
              .named("series", "rx-series"),
          Flag.rate("rate", "Its sample rate (default: the one that the file states).")
              .named("rate", "rx-rate"));

  /** The same flags as {@link #IN}, under the keys that {@code calibrate} has for them. */
  public static final Recording RX =
      new Recording(
          IN.file.named("rx", "in", "capture"),
          IN.series.named("rx-series", "series"),
          IN.rate.named("rx-rate", "rate"));

  public static final Recording TX =
      new Recording(
          Flag.path("tx", "FILE", "A recording of what was sent. It may be the same file."),
          IN.series.named("tx-series"),
          Flag.rate(
              "tx-rate",
              "Its sample rate (default: the one that it states, or that of the other)."));

  /** The flags that say what to do about the LED's curve. */
  public static final FlagGroup CURVE = FlagGroup.of(PREDISTORT, LINEAR);

  /** The flags that may go with {@link #CHANNEL}. */
  public static final FlagGroup OF_CHANNEL = FlagGroup.of(SYMBOL_RATE, ZETA, PREDISTORT);

  /** The flags that say how to read a file of samples, where that cannot be detected. */
  public static final FlagGroup READING =
      FlagGroup.of(DECIMAL, TIME_COLUMN, TIME_UNIT, SAMPLE_TYPE);

  private Flags() {}

  /** The required {@code --out} of a command that writes one file. */
  public static Flag<Path> output(String label, String help) {
    return Flag.path("out", label, help).as(Flag.Usage.REQUIRED);
  }
}
