package org.luxrig.internal.scpi;

import java.util.function.BooleanSupplier;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Span;

/** An oscilloscope that sets its own range and time base, and records one channel. */
final class Oscilloscope {
  /**
   * A new time base has this much to spare, so that bursts of somewhat different lengths share one
   * sample rate, and therefore one noise level.
   */
  private static final double SPARE_TIME = 1.3;

  private static final double USUAL_TRIGGER_AT = 0.02;
  private static final int MOST_RANGINGS = 12;

  /** Just after it is armed, an oscilloscope may still report the end of the record before. */
  private static final double STALE_SECONDS = 0.3;

  private final Instrument instrument;
  private final Dialect dialect;
  private final ScopeSettings settings;
  private final ScopeSettings.Trigger trigger;
  private final Clocking clocking;
  private final TimeBase timeBase;
  private final VerticalRange range;
  private final double divisions;

  /** The part of a record that comes before its trigger. */
  private final double triggerAt;

  private double windowSeconds;

  /** The length of record that the time base was chosen for. */
  private double chosenForSeconds;

  /**
   * Sets an oscilloscope up.
   *
   * @param clocking the rates that the rig offers
   */
  Oscilloscope(
      Instrument instrument,
      ScopeSettings settings,
      ScopeSettings.Trigger trigger,
      Clocking clocking) {
    this.instrument = instrument;
    this.settings = settings;
    this.trigger = trigger;
    this.clocking = clocking;
    dialect = instrument.dialect();
    double[] screen = dialect.numbers("divisions");
    if (screen.length != 2 || !(screen[0] > 0 && screen[1] > 0)) {
      throw dialect.error("divisions", "must be the screen's width and height, such as [10, 8]");
    }
    divisions = screen[0];
    range = new VerticalRange(screen[1]);
    triggerAt = dialect.quantity("trigger-at", "", USUAL_TRIGGER_AT, 0, 0.9);
    int channels = trigger == ScopeSettings.Trigger.CHANNEL ? 2 : 1;
    timeBase = new TimeBase(dialect, channels);
    instrument.set("channels", channels).set("probe", settings.probe());
    instrument.set("source", channels == 2 ? settings.triggerChannel() : settings.at().channel());
    // These switch off channels that a smaller model does not have, so their errors do not count.
    instrument.run("tidy");
    instrument.errors();
    instrument.run("setup");
    instrument.run(settings.acCoupled() ? "ac" : "dc");
    if (channels == 2) {
      instrument.run("trigger-input");
    }
    setRange();
    instrument.checkErrors("it was set up");
  }

  boolean isTriggered() {
    return trigger != ScopeSettings.Trigger.LOOP;
  }

  String description() {
    String how =
        switch (trigger) {
          case EXTERNAL -> "triggered at its external input";
          case CHANNEL -> "triggered by channel " + settings.triggerChannel();
          case GENERATOR -> "triggered by its generator";
          default -> "with the burst looped";
        };
    return instrument.identity() + ", channel " + settings.at().channel() + ", " + how;
  }

  /** The longest time that it can record, from its trigger on if it has one. */
  double longestSeconds() {
    return usablePart() * timeBase.longestWindow(clocking.symbolRateHz());
  }

  private double usablePart() {
    return isTriggered() ? 1 - triggerAt : 1;
  }

  /**
   * Records for some time, and again until the signal fits the range.
   *
   * @param modulated whether the LED changes meanwhile
   * @param fire makes the generator play, once a triggered oscilloscope is armed
   */
  Trace record(double seconds, boolean modulated, Runnable fire) {
    if (seconds > usablePart() * windowSeconds || seconds < chosenForSeconds / 4) {
      setTimeBase(seconds);
    }
    for (int attempt = 1; ; attempt++) {
      acquire(fire);
      Trace trace = read(seconds);
      if (attempt == MOST_RANGINGS
          || !dialect.hasCommands("vertical")
          || !range.adjust(trace, modulated)) {
        return trace;
      }
      setRange();
    }
  }

  private void setRange() {
    instrument.set("scale", range.voltsPerDivision()).set("centre", range.centreVolts());
    instrument.run("vertical");
  }

  private void setTimeBase(double seconds) {
    chosenForSeconds = seconds;
    windowSeconds =
        timeBase.windowFor(Math.min(longestSeconds(), SPARE_TIME * seconds) / usablePart());
    TimeBase.Depth depth = timeBase.depthFor(windowSeconds * clocking.sampleRateHz());
    instrument.set("window", windowSeconds).set("seconds", windowSeconds / divisions);
    instrument.set("delay", isTriggered() ? (0.5 - triggerAt) * windowSeconds : 0);
    instrument.set("depth", depth.points()).set("depth_name", depth.name()).run("horizontal");
    instrument.awaitCompletion(0);
    instrument.checkErrors("its time base was set");
  }

  private boolean is(String state) {
    return instrument.value(state) != 0;
  }

  private void acquire(Runnable fire) {
    // Without a trigger cable, the level lies above the signal and the trigger is forced.
    instrument.set("level", isTriggered() ? settings.triggerVolts() : range.topVolts());
    instrument.run(isTriggered() ? "trigger-" + trigger.key() : "trigger-channel");
    instrument.run("arm");
    double patience = instrument.timeoutSeconds() + windowSeconds;
    long stale = System.nanoTime() + (long) (1e9 * (STALE_SECONDS + windowSeconds));
    BooleanSupplier ready =
        () -> is("armed") || (!isTriggered() && System.nanoTime() > stale && is("done"));
    if (!instrument.await(ready, patience)) {
      throw failure(
          "it does not wait for a trigger. Check that nothing but the generator's sync output can"
              + " trigger it, and raise scope.trigger-level if noise does");
    }
    if (isTriggered()) {
      fire.run();
    } else {
      instrument.run("force");
    }
    if (!instrument.await(() -> is("done"), patience)) {
      throw failure(
          isTriggered()
              ? "no trigger came. Check the cable from the generator's sync output and"
                  + " scope.trigger-level, or leave scope.trigger out to do without that cable"
              : "no trigger came, although it was forced. Press its Default key, and try again");
    }
  }

  /** An error that the instrument reports explains a failure better than a guess does. */
  RigException failure(String problem) {
    instrument.checkErrors("it was recording");
    return instrument.failure(problem);
  }

  private Trace read(double seconds) {
    instrument.run("select");
    double startSeconds = instrument.set("index", 0).value("time");
    double interval = instrument.set("index", 1).value("time") - startSeconds;
    double[] codes = dialect.numbers("codes");
    double zeroVolts = instrument.set("code", codes[0]).value("volts");
    double spanVolts = instrument.set("code", codes[1]).value("volts") - zeroVolts;
    int points = (int) instrument.value("points");
    if (!(interval > 0 && spanVolts > 0)) {
      throw failure("its record has no scale. Check that the channel is on, and check its dialect");
    }
    double samplesPerChip = 1 / (interval * clocking.symbolRateHz());
    if (samplesPerChip < TimeBase.LEAST_SAMPLES_PER_CHIP * (1 - 1e-6)) {
      throw failure(
          "it takes %s, which is under 2 samples a chip. Lower symbol-rate, or switch its other channels off"
              .formatted(Quantities.show(1 / interval, "S/s")));
    }
    int first = isTriggered() ? (int) Math.max(0, -startSeconds / interval) : 0;
    int count = (int) Math.min(points - first, Math.ceil(seconds / interval));
    if (count < 0.99 * seconds / interval) {
      throw failure(
          "its record holds %s, and the burst needs %s. Lower samples-per-chip, or switch its other channels off"
              .formatted(Quantities.show(count * interval, "s"), Quantities.show(seconds, "s")));
    }
    float[] samples = readCodes(first, count);
    float lowest = (float) codes[0];
    float span = (float) codes[1] - lowest;
    for (int n = 0; n < count; n++) {
      samples[n] = (samples[n] - lowest) / span;
    }
    instrument.checkErrors("its record was read");
    return new Trace(samples, interval, zeroVolts, spanVolts);
  }

  private float[] readCodes(int first, int count) {
    SampleEncoding encoding = dialect.encoding();
    // An oscilloscope that cannot be asked for a part of its record sends all of it.
    int skipped = String.join("", dialect.commands("read")).contains("first") ? 0 : first;
    float[] codes = new float[count];
    for (int done = 0; done < count; ) {
      int wanted = Math.min(dialect.points("piece-points"), count - done);
      byte[] data = instrument.set("first", first + done).set("count", wanted).fetch("read");
      int sent = data.length / encoding.bytes();
      if (sent < skipped + wanted) {
        throw failure(
            ("a short block: it sent %d points where %d were asked for. Run the command again, and"
                    + " over USB try the network instead")
                .formatted(sent, skipped + wanted));
      }
      encoding.decode(data, skipped, codes, new Span(done, done + wanted));
      done += wanted;
    }
    return codes;
  }
}
