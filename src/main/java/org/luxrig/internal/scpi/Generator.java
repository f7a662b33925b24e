package org.luxrig.internal.scpi;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Span;

/**
 * A waveform generator that plays one point for each chip. Its levels are set to the rig's limits,
 * so that no waveform can leave them. Any thread may close it, and waits for an upload to finish.
 */
final class Generator implements AutoCloseable {
  /** Every waveform is a multiple of this long, which is more than any model's shortest. */
  static final int POINT_MULTIPLE = 64;

  private static final double UPLOAD_SECONDS_PER_POINT = 2e-5;
  private static final double RATE_TOLERANCE = 1e-3;

  /**
   * How far a level may be from its setting, as a part of the swing. Generators round to 4 digits.
   */
  private static final double LEVEL_TOLERANCE = 2e-3;

  private static final Duration RECONNECT_TIMEOUT = Duration.ofSeconds(2);

  private final Instrument instrument;
  private final Dialect dialect;
  private final GeneratorSettings settings;
  private final RigFile file;
  private final Progress progress;

  /** The voltage at the load, over the voltage that is set. */
  private final double gain;

  private float[] uploaded = new float[0];
  private boolean closed;

  Generator(Instrument instrument, GeneratorSettings settings, RigFile file, Progress progress) {
    this.instrument = instrument;
    this.settings = settings;
    this.file = file;
    this.progress = progress;
    dialect = instrument.dialect();
    double stated = settings.highLoadGain();
    double highLoadGain = stated > 0 ? stated : dialect.quantity("high-load-gain", "", 1, 1, 2);
    gain = settings.highLoad() ? highLoadGain : 1;
    double low = settings.lowVolts() / gain;
    double vpp = file.maxDrive() * (settings.highVolts() - settings.lowVolts()) / gain;
    instrument.set("low", low).set("high", low + vpp).set("vpp", vpp).set("offset", low + vpp / 2);
  }

  /** Switches the output off, and sets the load. */
  synchronized void setUp(double rateHz) {
    instrument.set("rate", rateHz).run("off");
    double highestHz = dialect.quantity("highest-rate", "Hz", rateHz, 1, 1e12);
    if (rateHz > highestHz) {
      throw wrongRate(highestHz);
    }
    instrument.run("setup");
    instrument.run(settings.highLoad() ? "high-load" : "50-ohm-load");
    instrument.checkErrors("its load was set");
    if (dialect.hasValue("is_50_ohm")
        && (instrument.value("is_50_ohm") != 0) == settings.highLoad()) {
      throw instrument.failure(
          "it does not take the load setting, so its voltages would be wrong by a factor of 2."
              + " Check its dialect");
    }
  }

  String description() {
    return "%s, channel %d from %s to %s into %s"
        .formatted(
            instrument.identity(),
            settings.at().channel(),
            Quantities.show(settings.lowVolts(), "V"),
            Quantities.show(gain * instrument.value("high"), "V"),
            settings.highLoad() ? "a high impedance" : "50 ohms");
  }

  int memoryPoints() {
    return dialect.points("points") / POINT_MULTIPLE * POINT_MULTIPLE;
  }

  /** The length of the shortest waveform that holds so many chips. */
  int pointsFor(int chips) {
    return dialect.flag("fixed-length")
        ? memoryPoints()
        : Math.max(1, (chips + POINT_MULTIPLE - 1) / POINT_MULTIPLE) * POINT_MULTIPLE;
  }

  /**
   * Uploads drive levels unless they are there already, and switches the output on.
   *
   * @param looped whether they repeat from now on, or wait for {@link #fire}
   */
  synchronized void load(float[] levels, boolean looped) {
    checkOpen();
    float[] codes = codes(levels);
    if (Arrays.equals(codes, uploaded)) {
      return;
    }
    uploaded = new float[0];
    // Choosing a waveform may restore levels that were stored with it, so the output is off until
    // they have been read back.
    instrument.run("off");
    double idle = instrument.value("low") + instrument.value("vpp") * levels[0] / file.maxDrive();
    instrument.set("points", codes.length).set("idle", idle);
    upload(codes);
    instrument.run("settings");
    // Each level limits the other, so a value from before may have clamped the first attempt.
    if (!instrument.errors().isEmpty() || !levelsAreRight()) {
      instrument.run("settings");
    }
    instrument.run(looped ? "loop" : "once");
    readBack();
    instrument.checkErrors("its levels and its rate were set");
    instrument.run("on");
    if (looped) {
      instrument.run("start-loop");
    }
    instrument.checkErrors("its output was switched on");
    uploaded = codes;
    LockSupport.parkNanos((long) (1e9 * settings.settleSeconds()));
  }

  private float[] codes(float[] levels) {
    double[] range = dialect.numbers("codes");
    boolean whole = dialect.encoding().isInteger();
    boolean endsAtLineFeed =
        whole
            && !instrument.connection().marksEnds()
            && String.join("", dialect.commands("upload")).contains("{data}");
    float[] codes = new float[levels.length];
    for (int n = 0; n < codes.length; n++) {
      double part = Math.max(0, Math.min(1, levels[n] / file.maxDrive()));
      double code = range[0] + part * (range[1] - range[0]);
      int rounded = (int) Math.rint(code);
      codes[n] = (float) (!whole ? code : endsAtLineFeed ? withoutLineFeed(rounded) : rounded);
    }
    return codes;
  }

  /**
   * The nearest 16-bit code of which neither byte is a line feed. On raw TCP, that byte could end
   * an upload that has no block header.
   */
  static int withoutLineFeed(int code) {
    if (code >> Byte.SIZE == '\n') {
      return (code & 0x80) == 0 ? ('\n' << Byte.SIZE) - 1 : ('\n' + 1) << Byte.SIZE;
    }
    return (code & 0xFF) == '\n' ? code - 1 : code;
  }

  private void upload(float[] codes) {
    int piece = dialect.points("piece-points") / POINT_MULTIPLE * POINT_MULTIPLE;
    for (int from = 0; from < codes.length; from += Math.min(piece, codes.length - from)) {
      Span span = new Span(from, from + Math.min(piece, codes.length - from));
      instrument.run(
          span.to() == codes.length ? "upload" : "upload-piece",
          dialect.encoding().encode(codes, span));
      instrument.awaitCompletion(UPLOAD_SECONDS_PER_POINT * span.length());
    }
    instrument.checkErrors("a waveform of " + codes.length + " points was uploaded");
  }

  private double actualVolts(int sign) {
    return instrument.value("actual_offset") + sign * instrument.value("actual_vpp") / 2;
  }

  private boolean levelsAreRight() {
    double tolerance = LEVEL_TOLERANCE * instrument.value("vpp");
    return Math.abs(actualVolts(-1) - instrument.value("low")) <= tolerance
        && Math.abs(actualVolts(1) - instrument.value("high")) <= tolerance;
  }

  private void readBack() {
    if (!levelsAreRight()) {
      throw file.settings()
          .error(
              GeneratorSettings.HIGH,
              ("and generator.low are beyond this generator, which changed them to %s and %s. Its"
                      + " output stays off; choose levels that it can make")
                  .formatted(
                      Quantities.show(gain * actualVolts(1), "V"),
                      Quantities.show(gain * actualVolts(-1), "V")));
    }
    if (dialect.hasValue("selected") && instrument.value("selected") == 0) {
      throw instrument.failure("it did not take the uploaded waveform. Free some of its storage");
    }
    double actualHz = instrument.value("actual_rate");
    if (Math.abs(actualHz / instrument.value("rate") - 1) > RATE_TOLERANCE) {
      throw wrongRate(actualHz);
    }
  }

  private InputException wrongRate(double nearestHz) {
    return file.settings()
        .error(
            "symbol-rate",
            "is %s, and the nearest that this generator plays is %s; change it"
                .formatted(
                    Quantities.show(instrument.value("rate"), "Hz"),
                    Quantities.show(nearestHz, "Hz")));
  }

  /** Plays the waveform once. */
  synchronized void fire() {
    checkOpen();
    instrument.run("fire");
  }

  private void checkOpen() {
    if (closed) {
      throw instrument.failure("the rig is closed, and the output is off");
    }
  }

  /** Switches the output off, over a new connection if the old one has failed. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      switchOff(instrument);
    } catch (RigException lost) {
      try (Connection fresh = settings.at().connect(RECONNECT_TIMEOUT)) {
        switchOff(instrument.over(fresh));
      } catch (RigException e) {
        progress.warn(
            "the generator cannot be reached, so its output may still be on; switch it off by"
                + " hand");
      }
    }
  }

  private static void switchOff(Instrument generator) {
    generator.run("off");
    generator.awaitCompletion(0);
  }
}
