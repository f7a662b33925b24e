package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.channel.LedCurve;
import org.luxrig.scheme.Framing;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * The layout of a burst: a preamble, and then runs of frames, each followed by pilots. Idle chips
 * separate them, so that no frame's light falls on a pilot.
 *
 * @param overhead the chips without the frames, whose places are dark
 * @param starts where each frame begins
 * @param pilots the samples that hold the preamble's and the pilots' light and no frame's
 */
record BurstLayout(float[] overhead, int[] starts, List<Span> pilots) {
  /** Idle chips at each end of a burst. */
  static final int EDGE_CHIPS = 64;

  private static final int PREAMBLE_CHIPS = 256;
  private static final int PILOT_CHIPS = 64;
  private static final int RUN_CHIPS = 1024;
  private static final int LEAST_GAP = 16;
  private static final double GOLDEN_RATIO = 1.618033988749895;

  /** Short bursts still get this many pilots, to find the clock rate from. */
  private static final int LEAST_RUNS = 4;

  static BurstLayout of(int frames, Framing framing, Fir response) {
    return of(frames, framing, gap(framing.guardChips(), response));
  }

  /** The idle chips on either side of the pilots. */
  static int gap(int guardChips, Fir response) {
    return Math.max(
        LEAST_GAP, Math.max(guardChips, response.memory() + Math.abs(response.precursors())));
  }

  static BurstLayout of(int frames, Framing framing, int gap) {
    int perRun = Math.max(1, RUN_CHIPS / framing.stride());
    int runs = Math.max(LEAST_RUNS, (frames + perRun - 1) / perRun);
    int pilotChips = runs * (2 * gap + PILOT_CHIPS);
    int length = 2 * EDGE_CHIPS + PREAMBLE_CHIPS + frames * framing.stride() + pilotChips + gap;
    float[] chips = new float[length];
    Arrays.fill(chips, (float) framing.idleLevel());
    int[] starts = new int[frames];
    List<Span> pilots = new ArrayList<>();
    int at = EDGE_CHIPS;
    for (int run = 0; run <= runs; run++) {
      int count = run == 0 ? PREAMBLE_CHIPS : PILOT_CHIPS;
      System.arraycopy(pattern(run, count, framing.idleLevel()), 0, chips, at, count);
      pilots.add(new Span(at, at + count + gap / 2));
      at += count + gap;
      for (int frame = firstFrame(run, runs, frames);
          frame < firstFrame(run + 1, runs, frames);
          frame++) {
        starts[frame] = at;
        Arrays.fill(chips, at, at + framing.frameChips(), 0);
        at += framing.stride();
      }
      at += gap;
    }
    return new BurstLayout(chips, starts, pilots);
  }

  /**
   * Runs differ in length, or flicker of the right frequency would look the same at every pilot.
   */
  private static int firstFrame(int run, int runs, int frames) {
    double jitter = 0.7 * (run * GOLDEN_RATIO % 1 - 0.5);
    return run == 0 ? 0 : run >= runs ? frames : (int) ((run + jitter) * frames / runs);
  }

  /** On and off chips in a fixed random order, with the mean that keeps the light steady. */
  private static float[] pattern(int index, int count, double mean) {
    float[] chips = new float[count];
    Arrays.fill(
        chips,
        0,
        (int) Math.max(count / 8.0, Math.min(count * 7 / 8.0, Math.rint(count * mean))),
        1);
    return ArraySampler.shuffle(RandomStreams.of(0, "pilots", index), chips);
  }

  /** The layout with an LED's light in place of its drive. */
  BurstLayout through(LedCurve curve) {
    return new BurstLayout(curve.apply(overhead), starts, pilots);
  }

  /** The same burst, of which only some pilots are used. */
  BurstLayout withPilots(List<Span> some) {
    return new BurstLayout(overhead, starts, some);
  }

  /**
   * The pilots and the frames that lie wholly within some of the chips, counted from the first of
   * those.
   *
   * @param reach how many chips a frame needs on either side of its start
   * @param group frames are kept only in whole groups of this many
   */
  BurstLayout within(Span chips, Span reach, int group) {
    int first = chips.from();
    IntPredicate held =
        frame ->
            starts[frame - frame % group] + reach.from() >= first
                && starts[Math.min(starts.length, frame - frame % group + group) - 1] + reach.to()
                    <= chips.to();
    return new BurstLayout(
        Arrays.copyOfRange(overhead, first, chips.to()),
        IntStream.range(0, starts.length)
            .filter(held)
            .map(frame -> starts[frame] - first)
            .toArray(),
        pilots.stream()
            .filter(span -> span.from() >= first && span.to() <= chips.to())
            .map(span -> new Span(span.from() - first, span.to() - first))
            .toList());
  }

  /** The burst with whole frames of chips in their places. A single frame fills every place. */
  float[] with(float[] frames, int frameChips) {
    float[] chips = overhead.clone();
    for (int frame = 0; frame < starts.length; frame++) {
      System.arraycopy(
          frames, frame * frameChips % frames.length, chips, starts[frame], frameChips);
    }
    return chips;
  }
}
