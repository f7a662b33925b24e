package org.luxrig.internal.scpi;

import java.util.OptionalDouble;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Acquisition;

/** A waveform generator that drives the LED, and an oscilloscope that records the photodiode. */
final class ScpiRig implements Rig {
  /** Before the rig concludes that no light arrives, it compares this many preambles' lengths. */
  private static final int THOROUGH_SEARCH = 16;

  /** The fewest chips from which a burst with its pilots can be made. */
  private static final int LEAST_CHIPS = 4000;

  private static final double TWO_PERIODS = 2 + Acquisition.MAX_STRETCH;

  private final Generator generator;
  private final Oscilloscope scope;
  private final Clocking clocking;
  private final double maxDrive;
  private final Runnable release;
  private final String description;
  private boolean lightSeen;

  /**
   * Joins two instruments that are set up.
   *
   * @param release switches the output off, and closes the connections
   */
  ScpiRig(
      Generator generator, Oscilloscope scope, Clocking clocking, RigFile file, Runnable release) {
    this.generator = generator;
    this.scope = scope;
    this.clocking = clocking;
    this.release = release;
    maxDrive = file.maxDrive();
    description = generator.description() + "; seen by " + scope.description();
    if (!scope.isTriggered() && maxChips() < LEAST_CHIPS) {
      throw file.settings()
          .error(
              ScopeSettings.TRIGGER,
              "is needed, since this oscilloscope's memory is too small for two periods of a looped"
                  + " burst. Connect the generator's sync output, and write \"external\" or the"
                  + " number of its channel");
    }
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public Clocking clocking() {
    return clocking;
  }

  @Override
  public int maxChips() {
    double recorded = scope.longestSeconds() * clocking.symbolRateHz();
    double chips =
        scope.isTriggered()
            ? recorded
            : Math.min(
                recorded / TWO_PERIODS - Generator.POINT_MULTIPLE,
                recorded / (TWO_PERIODS - 1) - generator.pointsFor(0));
    return (int) Math.max(0, Math.min(generator.memoryPoints(), chips));
  }

  @Override
  public double maxDrive() {
    return maxDrive;
  }

  @Override
  public Capture play(Playback playback) {
    try {
      return record(playback);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private Capture record(Playback playback) {
    double rateHz = clocking.symbolRateHz();
    int points =
        generator.pointsFor(Math.max(playback.levels().length + 2, playback.listenChips()));
    LoopedWaveform waveform = new LoopedWaveform(playback, points);
    boolean looped = !scope.isTriggered();
    generator.load(waveform.levels(), looped);
    playback.cue().run();
    double chips = playback.listenChips() + (looped ? (TWO_PERIODS - 1) * points : 0);
    Trace trace = scope.record(chips / rateHz, waveform.isModulated(), generator::fire);
    OptionalDouble start =
        looped && waveform.isModulated() ? findStart(waveform, trace) : OptionalDouble.of(0);
    // If the start was not found, the receiver gets both periods to search with its own pilots.
    double kept = start.isPresent() ? playback.listenChips() : trace.seconds() * rateHz;
    return trace.resampled(
        start.orElse(0), (int) (kept * clocking.samplesPerChip()), clocking.sampleRateHz());
  }

  private OptionalDouble findStart(LoopedWaveform waveform, Trace trace) {
    OptionalDouble start = waveform.startIn(trace, clocking.symbolRateHz(), 1);
    if (start.isEmpty()
        && !lightSeen
        && waveform.startIn(trace, clocking.symbolRateHz(), THOROUGH_SEARCH).isEmpty()) {
      throw scope.failure(
          "no trigger: nothing that the generator plays shows in the record. Check that the LED"
              + " lights, that the photodiode faces it, and that scope.channel is the photodiode's."
              + " If so, lower symbol-rate");
    }
    lightSeen = true;
    return start;
  }

  /** May be called from another thread, such as a shutdown hook, while a burst plays. */
  @Override
  public void close() {
    release.run();
  }
}
