package org.luxrig.rig.pi;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;

/**
 * Plays and records against a clock. Each sample period reads and then writes, so that a reading's
 * time does not depend on whether the level changed, and the DAC has settled by the next one.
 */
final class SampleLoop {
  /**
   * Enough trial iterations for the JIT to compile the path through Pi4J in the first half. Only
   * the second half is timed.
   */
  private static final int TRIALS = 4000;

  private static final long MOST_TRIAL_NANOS = 1_000_000_000;

  /** The rest of each period is for catching up after a delay. */
  private static final double USABLE_PART = 0.8;

  private final @Nullable Led led;
  private final @Nullable Photodiode photodiode;
  private final Clock clock;
  private final BooleanSupplier stopped;
  private final double sampleRateHz;
  private final int hold;
  private final double periodNanos;
  private final double readNanos;
  private final double turnNanos;

  /** Measures how long one iteration of the loop takes, with the LED off. */
  SampleLoop(
      @Nullable Led led,
      @Nullable Photodiode photodiode,
      Wiring wiring,
      Clock clock,
      BooleanSupplier stopped) {
    this.led = led;
    this.photodiode = photodiode;
    this.clock = clock;
    this.stopped = stopped;
    sampleRateHz = wiring.clocking().sampleRateHz();
    hold = wiring.samplesPerChip();
    periodNanos = 1e9 / sampleRateHz;
    double[] reads = new double[TRIALS];
    double[] turns = new double[TRIALS];
    long first = clock.nanos();
    int count = 0;
    do {
      long start = clock.nanos();
      if (photodiode != null) {
        photodiode.read();
      }
      reads[count] = (double) (clock.nanos() - start);
      if (led != null) {
        led.hold(0);
      }
      turns[count++] = (double) (clock.nanos() - start);
    } while (count < TRIALS && clock.nanos() - first < MOST_TRIAL_NANOS);
    readNanos = StatUtils.percentile(Arrays.copyOfRange(reads, count / 2, count), 50);
    turnNanos = StatUtils.percentile(Arrays.copyOfRange(turns, count / 2, count), 50);
  }

  double fastestRateHz() {
    return USABLE_PART * 1e9 / turnNanos;
  }

  Capture run(Playback playback, Progress progress) {
    float[] levels = playback.levels();
    int samples = Math.multiplyExact(playback.listenChips(), hold);
    Photodiode source = samples > 0 ? photodiode : null;
    Readings readings = new Readings(samples);
    long last = Math.max(samples, (long) levels.length * hold);
    Pauses pauses = new Pauses(last);
    if (led != null) {
      led.hold(playback.idleLevel());
    }
    if (levels.length > 0) {
      playback.cue().run();
    }
    long before = clock.nanos();
    float leadIn = source == null ? 0 : source.read();
    long start = clock.nanos();
    requireOnTime(before, pauses);
    readings.add(periods(before - start, 0), leadIn);

    for (long n = 0; n <= last; n++) {
      long due = start + Math.round(n * periodNanos);
      clock.waitUntil(due);
      if (source != null && n <= samples) {
        long from = clock.nanos();
        float value = source.read();
        readings.add(periods(from - start, clock.nanos() - start), value);
      }
      if (led != null) {
        led.play(n / hold < levels.length ? levels[(int) (n / hold)] : playback.idleLevel());
      }
      if (n == 0 && levels.length == 0) {
        playback.cue().run();
      }
      requireOnTime(due, pauses);
    }
    if (led != null) {
      led.hold(playback.idleLevel());
    }
    if (source != null) {
      source.requireAnswer();
    }
    if (pauses.any()) {
      progress.warn("Raspberry Pi: " + pauses + ". The samples there are interpolated");
    }
    return source == null ? new Capture(new float[0]) : readings.resampled(sampleRateHz);
  }

  /**
   * The time of the middle of an SPI transfer, in sample periods, offset so that a punctual reading
   * falls on its sample.
   */
  private double periods(long fromNanos, long toNanos) {
    return (fromNanos + toNanos - readNanos) / 2 / periodNanos;
  }

  /**
   * Fails if the loop ran more than half a chip late. An edge is then nearer to the wrong chip, and
   * a whole chip may be missed.
   */
  private void requireOnTime(long due, Pauses pauses) {
    if (stopped.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new RigException("Raspberry Pi: the rig was stopped during a burst");
    }
    double limitNanos = hold * periodNanos / 2;
    double lateNanos = clock.nanos() - due - turnNanos;
    pauses.note(lateNanos, Math.min(periodNanos, limitNanos));
    if (lateNanos > limitNanos) {
      throw new BrokenBurstException(
          "Raspberry Pi: %s. That is more than half a chip, %s; lower symbol-rate, or close other programs"
              .formatted(pauses, Quantities.show(limitNanos / 1e9, "s")));
    }
  }
}
