package org.luxrig.internal.scpi;

import java.util.List;
import java.util.Locale;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The {@code [scope]} table of a rig file.
 *
 * @param probe the probe's attenuation
 * @param triggerChannel the channel that carries the generator's sync output, or 0
 */
record ScopeSettings(
    InstrumentAddress at,
    double probe,
    boolean acCoupled,
    Trigger trigger,
    int triggerChannel,
    double triggerVolts) {
  static final String TRIGGER = "scope.trigger";

  /** What tells the oscilloscope that a burst begins. */
  enum Trigger {
    /** The instrument's own generator if it is both, and otherwise as {@link #LOOP}. */
    AUTO,
    /** Nothing: the generator repeats the burst, and the oscilloscope records two periods. */
    LOOP,
    EXTERNAL,
    CHANNEL,
    GENERATOR;

    String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static ScopeSettings read(RigFile file) {
    Settings settings = file.settings();
    InstrumentAddress at = InstrumentAddress.read(file, InstrumentRole.SCOPE);
    boolean numbered = settings.has(TRIGGER) && settings.word(TRIGGER).matches("\\d+");
    int channel = numbered ? settings.integer(TRIGGER, 0, 1, InstrumentAddress.MOST_CHANNELS) : 0;
    if (channel == at.channel()) {
      throw settings.error(
          TRIGGER,
          "is the photodiode's channel. Name the one that has the generator's sync output, or leave"
              + " this key out if there is no such cable");
    }
    String word =
        numbered ? "channel" : settings.choice(TRIGGER, List.of("auto", "loop", "external"));
    return new ScopeSettings(
        at,
        settings.number("scope.probe", 1, 0.01, 1000),
        settings.choice("scope.coupling", List.of("dc", "ac")).equals("ac"),
        Trigger.valueOf(word.toUpperCase(Locale.ROOT)),
        channel,
        settings.quantity("scope.trigger-level", "V", 0.8, -4, 4));
  }
}
