package org.luxrig.internal.sound;

import java.util.List;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;

/**
 * The checked keys of a sound rig. docs/sound.md lists them.
 *
 * @param source the rig file, for messages
 * @param amplitude the swing of the signals that the rig adds to those it is given
 * @param latencySeconds the longest that a played sample may take to be recorded
 */
record SoundSettings(
    String source,
    Role role,
    Jack output,
    Jack input,
    Clocking clocking,
    double amplitude,
    double latencySeconds) {
  private static final double LEAST_SYMBOL_RATE_HZ = 100;

  /** At 48 kHz this gives 12 kBd, whose main lobe is well within a card's 20 kHz. */
  private static final int USUAL_SAMPLES_PER_CHIP = 4;

  /**
   * One direction of a card.
   *
   * @param device its name or a part of it; empty for the default device
   * @param channel {@code left}, {@code right} or {@code both}
   */
  record Jack(String device, String channel) {
    private static Jack read(Settings settings, String table, List<String> channels) {
      String key = table + ".device";
      return new Jack(
          settings.has(key) ? settings.text(key) : "",
          settings.choice(table + ".channel", channels));
    }

    /** Whether the signal is on this channel of a stereo line, of which 0 is the left. */
    boolean uses(int index) {
      return !channel.equals(index == 0 ? "right" : "left");
    }
  }

  static SoundSettings read(RigFile file) {
    Settings settings = file.settings();
    double sampleRateHz = settings.quantity("sample-rate", "Hz", 48_000, 8_000, 384_000);
    double symbolRateHz =
        file.symbolRateHz(sampleRateHz / file.samplesPerChip(USUAL_SAMPLES_PER_CHIP));
    if (symbolRateHz < LEAST_SYMBOL_RATE_HZ || symbolRateHz > sampleRateHz / 2) {
      throw settings.error(
          "symbol-rate",
          "would be %s, but a sound card at %s carries %s to %s; change the symbol rate, or sample-rate"
              .formatted(
                  Quantities.show(symbolRateHz, "Hz"),
                  Quantities.show(sampleRateHz, "S/s"),
                  Quantities.show(LEAST_SYMBOL_RATE_HZ, "Hz"),
                  Quantities.show(sampleRateHz / 2, "Hz")));
    }
    if (settings.has("symbol-rate") && settings.has("samples-per-chip")) {
      throw settings.error(
          "samples-per-chip",
          "follows from sample-rate and symbol-rate on a sound card; remove it");
    }
    return new SoundSettings(
        settings.source(),
        file.role(),
        Jack.read(settings, "output", List.of("both", "left", "right")),
        Jack.read(settings, "input", List.of("left", "right")),
        new Clocking(sampleRateHz, sampleRateHz / symbolRateHz),
        Math.min(file.maxDrive(), file.amplitude(1)),
        settings.quantity("latency", "s", 1.5, 0.05, 5));
  }

  double sampleRateHz() {
    return clocking.sampleRateHz();
  }

  /** How many samples last this long. */
  int samples(double seconds) {
    return (int) Math.round(seconds * sampleRateHz());
  }
}
