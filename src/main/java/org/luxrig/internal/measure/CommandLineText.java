package org.luxrig.internal.measure;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Quantities;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Version;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;

/** Writes the command that repeats a step, safe to paste into a shell. */
public final class CommandLineText {
  private final List<String> words = new ArrayList<>(List.of("luxrig"));

  private String comment = "";

  public CommandLineText(String command, String argument) {
    words.add(command);
    words.add(quoted(argument));
  }

  /** Adds another argument. */
  public void word(String argument) {
    words.add(quoted(argument));
  }

  /** Adds a flag, unless it has no value. */
  public CommandLineText with(String flag, @Nullable Object value) {
    if (value != null) {
      words.add(flag);
      words.add(
          quoted(
              value instanceof Double number ? Quantities.digits(number, 17) : value.toString()));
    }
    return this;
  }

  public CommandLineText withIf(boolean given, String flag) {
    if (given) {
      words.add(flag);
    }
    return this;
  }

  /** Ends the command with a comment. */
  public CommandLineText noting(String note) {
    comment = " # " + note;
    return this;
  }

  public CommandLineText with(ChannelSpec channel) {
    return with("--channel", channel.name())
        .with("--symbol-rate", channel.symbolRateHz())
        .with("--zeta", channel.zeta())
        .withIf(channel.predistort(), "--predistort");
  }

  public Model.Origin origin(Job job) {
    return new Model.Origin(with("--seed", job.seed()).toString(), job.seed(), Version.current());
  }

  @Override
  public String toString() {
    return String.join(" ", words) + comment;
  }

  /** A word as a shell must be given it. */
  public static String quoted(String word) {
    return word.matches("[\\w.,:=/+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
