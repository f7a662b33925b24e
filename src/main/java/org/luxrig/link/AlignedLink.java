package org.luxrig.link;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Saturation;
import org.luxrig.format.Quantities;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Capture;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Plays a user's own drive levels, and returns their samples alone, on the transmitter's clock and
 * on the scale of a {@link LevelModel}. A waveform goes out in pieces between pilots. Each piece
 * has its neighbouring levels on either side, so the echoes run across the joins as if there were
 * none.
 */
public final class AlignedLink {
  public static final int MOST_SAMPLES_PER_LEVEL = 256;

  private static final int PIECE_LEVELS = 1024;
  private static final int LEAST_MARGIN = 16;
  private static final int ATTEMPTS = 3;

  /** The gain is measured once, over about this many chips. */
  private static final int GAIN_CHIPS = 2048;

  private final Station station;
  private final LevelModel model;
  private final Job job;
  private final int margin;

  /** Readings for each unit of the model's samples; negative if more light reads lower. */
  private final double gain;

  private long bursts;
  private boolean warnedOfClipping;

  /** A burst that was found, with what the model gives for all of its chips. */
  private record Found(
      BurstLayout layout, BurstSynchroniser synchroniser, Timing timing, float[] expected) {}

  /**
   * Plays a few short bursts to learn the link's timing and gain.
   *
   * @param calibration whose sampling phase to keep; null to calibrate briefly now
   */
  public AlignedLink(Station station, @Nullable Calibration calibration, Job job) {
    this.station = station;
    this.job = job;
    Double calibratedHz = calibration == null ? null : calibration.tapRateHz();
    if (calibratedHz != null && Math.abs(calibratedHz / station.symbolRateHz() - 1) > 0.01) {
      throw new InputException(
          "the calibration is for %s, but %s runs at %s; calibrate it at that rate"
              .formatted(
                  Quantities.show(calibratedHz, "Bd"),
                  station.name(),
                  Quantities.show(station.symbolRateHz(), "Bd")));
    }
    model =
        new LevelModel(
            calibration == null
                ? Sounding.of(station.withBrief(true), false, job).calibration(0)
                : calibration);
    margin = LEAST_MARGIN + model.reach();
    byte[] bits =
        RandomStreams.bits(job.random("gain", 0), Math.min(GAIN_CHIPS, station.burstChips()));
    Found burst = play(Vectors.of(bits.length, n -> bits[n]), bits.length, 0.5);
    gain = gainOf(burst);
  }

  /**
   * Plays levels from 0 to 1.
   *
   * @return {@code perLevel} samples for each level, each the mean over its part of the chip
   * @throws NoSignalException if a burst is lost three times
   */
  public float[] transmit(float[] levels, int perLevel) {
    check(levels, perLevel);
    int piece = Math.min(PIECE_LEVELS, levels.length);
    int length = piece + 2 * margin;
    int perBurst = Math.max(1, station.burstChips() / length);
    int pieces = 1 + (levels.length - 1) / piece;
    double idle = Signals.mean(levels);
    float[] samples = new float[levels.length * perLevel];
    for (int next = 0; next < pieces; next += perBurst) {
      int first = next;
      int count = Math.min(perBurst, pieces - first);
      float[] chips =
          Vectors.of(
              count * length,
              n ->
                  levels[
                      Math.max(
                          0,
                          Math.min(
                              levels.length - 1,
                              (first + n / length) * piece + n % length - margin))]);
      Found burst = play(chips, length, idle);
      float[] fine = read(burst, perLevel);
      for (int i = 0; i < count; i++) {
        int from = (first + i) * piece * perLevel;
        System.arraycopy(
            fine,
            (burst.layout.starts()[i] + margin) * perLevel,
            samples,
            from,
            Math.min(piece * perLevel, samples.length - from));
      }
      if (pieces > perBurst) {
        job.progress().update("Playing", (double) (first + count) / pieces);
      }
    }
    return samples;
  }

  /** Refuses what {@link #transmit} would, without any light. */
  public static void check(float[] levels, int perLevel) {
    if (levels.length == 0) {
      throw new InputException("there are no levels; give at least one");
    }
    if (perLevel < 1
        || perLevel > MOST_SAMPLES_PER_LEVEL
        || (long) perLevel * levels.length > 1 << 28) {
      throw new InputException(
          "%d samples for each of %d levels cannot be given; ask for 1 to %d, and for under 268 million in all"
              .formatted(perLevel, levels.length, MOST_SAMPLES_PER_LEVEL));
    }
    for (int n = 0; n < levels.length; n++) {
      if (!(levels[n] >= 0 && levels[n] <= 1)) {
        throw new InputException(
            "the level at index %d is %s; give drive levels from 0 to 1".formatted(n, levels[n]));
      }
    }
  }

  /** Plays some pieces of one length until they arrive with no sample missing. */
  private Found play(float[] pieces, int length, double idle) {
    BurstLayout layout =
        BurstLayout.of(pieces.length / length, new Framing(length, 0, idle), margin);
    float[] chips = layout.with(pieces, length);
    float[] expected = model.expect(chips);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Capture capture = station.play(chips, idle, job.random("aligned", bursts++));
      Optional<String> clipping =
          Saturation.of(capture.clippedPart()).filter(unused -> !warnedOfClipping);
      clipping.ifPresent(job.progress()::warn);
      warnedOfClipping |= clipping.isPresent();
      BurstSynchroniser synchroniser = new BurstSynchroniser(capture, station.rig().clocking());
      Optional<Timing> timing =
          synchroniser
              .find(expected, layout.pilots())
              .filter(
                  found ->
                      SampleGaps.find(
                              synchroniser.steady(),
                              expected,
                              layout.pilots(),
                              found,
                              new Span(0, 0))
                          .map(gaps -> gaps.gaps().isEmpty())
                          .orElse(true));
      if (timing.isPresent()) {
        return new Found(layout, synchroniser, timing.get(), expected);
      }
      job.progress().warn("a burst was lost, or samples are missing from it");
    }
    throw new NoSignalException(
        "%s: a burst failed to arrive whole %d times; keep the beam clear, and run 'luxrig check' on the rig"
            .formatted(station.name(), ATTEMPTS));
  }

  private float[] restored(Found burst) {
    return AcCoupling.restore(
        burst.synchroniser.capture().read(burst.timing, burst.expected.length),
        model.couplingPerChip());
  }

  private float[] withoutFlicker(Found burst) {
    float[] chips = restored(burst);
    return Flicker.fit(Signals.plus(chips, -gain, burst.expected), station.symbolRateHz())
        .map(flicker -> flicker.removeFrom(chips))
        .orElse(chips);
  }

  private double gainOf(Found burst) {
    float[] chips = restored(burst);
    // Each short span has a mean of its own, so that drift and flicker do not count.
    List<Span> spans = new Span(0, chips.length).split(chips.length / BurstLayout.EDGE_CHIPS);
    return Signals.centredDot(chips, burst.expected, spans)
        / Signals.centredDot(burst.expected, burst.expected, spans);
  }

  /** All of a burst's samples, without AC coupling, flicker and the offset that the pilots show. */
  private float[] read(Found burst, int perLevel) {
    float[] chips = withoutFlicker(burst);
    float[] residual = Signals.plus(chips, -gain, burst.expected);
    List<Span> pilots = burst.layout.pilots();
    double noise =
        Signals.centredDot(residual, residual, pilots)
                / pilots.stream().mapToInt(Span::length).sum()
            + 1e-30;
    float[] offset =
        PilotTracking.follow(
            pilots,
            pilots.stream().mapToDouble(span -> Signals.mean(residual, span)).toArray(),
            pilots.stream().mapToDouble(span -> noise / span.length()).toArray(),
            chips.length);
    float[] correction =
        burst.synchroniser.slowCorrection(burst.timing, Signals.plus(chips, -1, offset));
    return Signals.scaled(
        burst.synchroniser.readFine(burst.timing, perLevel, correction), 1 / gain, 0);
  }
}
