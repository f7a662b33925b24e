package org.luxrig.internal.options;

import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.recordings.ShippedRecordings;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;

/**
 * The values that a command or an experiment's step was given for its flags.
 *
 * @param settings the values as they were typed. They have no source if they come from the command
 *     line
 * @param paths turns a name into the path that it stands for, or leaves it as it is
 */
public record Arguments(Settings settings, UnaryOperator<String> paths) {
  public boolean has(Flag<?> flag) {
    return settings.has(flag.key());
  }

  /** A flag's value or its default. It is an error to have neither. */
  public <T> T get(Flag<T> flag) {
    T fallback = flag.defaultValue();
    return has(flag) || fallback == null ? flag.parser().apply(settings, flag.key()) : fallback;
  }

  public <T> @Nullable T orNull(Flag<T> flag) {
    return has(flag) ? get(flag) : null;
  }

  /** A flag as the user writes it here: with dashes on the command line, and without in a file. */
  public String name(Flag<?> flag) {
    return (settings.source().isEmpty() ? "--" : "") + flag.key();
  }

  /** An error that begins with a flag's place and name. */
  public InputException error(Flag<?> flag, String problem) {
    return settings.error(flag.key(), problem);
  }

  /** Does something with a flag's value. In a file, any error then begins with the flag's line. */
  public <T> T at(Flag<?> flag, Supplier<T> use) {
    return settings.at(flag.key(), use);
  }

  /** The same as {@link #at}, for a check that has no result. */
  public void check(Flag<?> flag, Runnable check) {
    at(
        flag,
        () -> {
          check.run();
          return flag;
        });
  }

  /** Refuses some flags, if any of them was given. */
  public void refuse(String reason, FlagGroup... unwanted) {
    for (Flag<?> flag : FlagGroup.of(unwanted).flags()) {
      if (has(flag)) {
        throw error(flag, reason);
      }
    }
  }

  public CurveUse curve() {
    if (get(Flags.PREDISTORT) && get(Flags.LINEAR)) {
      throw error(
          Flags.PREDISTORT,
          "needs the curve that " + name(Flags.LINEAR) + " leaves out; give one of them");
    }
    return get(Flags.PREDISTORT)
        ? CurveUse.PREDISTORT
        : get(Flags.LINEAR) ? CurveUse.IGNORE : CurveUse.FIT;
  }

  public boolean tracking() {
    return get(Flags.TRACK) == Flags.Switch.ON;
  }

  public RigSpec rig() {
    return new RigSpec(paths.apply(get(Flags.RIG)), curve());
  }

  public ChannelSpec channel() {
    String name = paths.apply(get(Flags.CHANNEL));
    Double rateHz = orNull(Flags.SYMBOL_RATE);
    return at(
        Flags.ZETA, () -> new ChannelSpec(name, rateHz, orNull(Flags.ZETA), get(Flags.PREDISTORT)));
  }

  public ReadOptions reading() {
    ReadOptions.Decimal decimal = orNull(Flags.DECIMAL);
    String column = orNull(Flags.TIME_COLUMN);
    ReadOptions ofTables =
        at(Flags.TIME_UNIT, () -> new ReadOptions(decimal, orNull(Flags.TIME_UNIT), column, null));
    return at(Flags.SAMPLE_TYPE, () -> ofTables.withSampleType(orNull(Flags.SAMPLE_TYPE)));
  }

  public Calibrate.Recording recording(Flags.Recording flags) {
    return new Calibrate.Recording(
        inputFile(flags.file()), orNull(flags.series()), orNull(flags.rate()), reading());
  }

  /** A recording of a waveform that luxrig wrote. */
  public CaptureSpec capture(Flags.Recording flags) {
    Calibrate.Recording recording = recording(flags);
    refuse(
        "cannot change a recording; give it to 'luxrig encode' or 'luxrig probe'",
        Flags.PREDISTORT);
    if (!has(Flags.SYMBOL_RATE)) {
      throw error(
          Flags.SYMBOL_RATE, "is missing; give the chips a second that the generator played");
    }
    Path sent = has(Flags.SENT) ? inputFile(Flags.SENT) : null;
    return new CaptureSpec(recording, get(Flags.SYMBOL_RATE), get(Flags.LINEAR), sent);
  }

  /** An experiment is checked before it starts, so there the file must exist already. */
  private Path inputFile(Flag<Path> flag) {
    String name = paths.apply(settings.word(flag.key()));
    if (!Storage.isFile(name)
        && !ShippedRecordings.isShipped(name)
        && !settings.source().isEmpty()) {
      throw error(
          flag,
          "is "
              + name
              + ", and there is no such file; check the path, which counts from the experiment's"
              + " folder");
    }
    return Path.of(name);
  }
}
