package org.luxrig.internal.sound;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.luxrig.RigException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.signal.Signals;

/**
 * Plays a waveform between two markers, and returns the part of the recording that answers it.
 *
 * <p>The first marker gives the latency, which differs from burst to burst. The distance to the
 * second shows whether samples were lost or added on the way. Java reports neither: it recovers
 * from an underrun silently, and its frame positions are wrong behind a sound server.
 */
final class MarkedLoop {
  /** Slow enough for a solar cell, and fast enough to be far above mains hum. */
  private static final double MARKER_RATE_HZ = 4000;

  /** Lets an amplifier wake up before the first marker, and fills the last period of a buffer. */
  static final double PADDING_SECONDS = 0.04;

  /** A marker's response must die away in this many of its chips. */
  private static final int GAP_CHIPS = 48;

  /** A match is uncertain by a chip, and has side lobes a chip or two away. */
  private static final int MARGIN_CHIPS = 4;

  private static final double SEARCH_STEP_SECONDS = 0.05;

  /** Crystals are some 100 ppm apart, and this leaves room for the worst. */
  private static final double MOST_CLOCK_OFFSET = 1e-3;

  /** If one marker is this clear, noise cannot have hidden the other. */
  private static final double CLEAR = 0.55;

  private final SoundSettings settings;
  private final SoundCard card;
  private final double samplesPerChip;
  private final int padding;
  private final int gap;
  private final int margin;

  /** Every burst has new markers, so that what is left of an old one is never taken for it. */
  private final Random random = new Random(1);

  private int latency;
  private boolean heard;
  private @Nullable Spacing longest;
  private @Nullable Spacing rejected;

  /** How many samples apart two markers were played, and how many more were recorded. */
  private record Spacing(int played, double excess) {}

  MarkedLoop(SoundSettings settings, SoundCard card) {
    this.settings = settings;
    this.card = card;
    samplesPerChip =
        Math.max(settings.clocking().samplesPerChip(), settings.sampleRateHz() / MARKER_RATE_HZ);
    padding = settings.samples(PADDING_SECONDS);
    gap = (int) (GAP_CHIPS * samplesPerChip);
    margin = (int) (MARGIN_CHIPS * samplesPerChip);
  }

  /** Whether the last waveform's markers arrived. If not, its recording was timed by a guess. */
  boolean heard() {
    return heard;
  }

  /**
   * Plays a waveform, and returns as many samples, from just before it arrived.
   *
   * @param cue is run just before anything is played
   * @throws BrokenBurstException if samples were lost or added
   */
  float[] play(float[] waveform, Runnable cue) {
    Marker first = new Marker(random, samplesPerChip);
    Marker last = new Marker(random, samplesPerChip);
    List<float[]> parts =
        List.of(
            new float[padding],
            Signals.scaled(first.waveform(), settings.amplitude() / 2, 0),
            new float[gap],
            waveform,
            new float[gap],
            Signals.scaled(last.waveform(), settings.amplitude() / 2, 0),
            new float[padding]);
    float[] whole = Vectors.join(parts, part -> part);
    int spacing = first.length() + gap + waveform.length + gap;
    cue.run();
    card.start(whole);
    Recording recording = new Recording(card);
    Optional<Marker.Match> found = await(first, recording);
    heard = found.isPresent();
    if (found.isPresent()) {
      latency = (int) Math.round(found.get().start()) - padding;
      checkEnd(last, recording, found.get(), spacing);
    } else {
      checkUnheard(last, recording.get(spacing, searched(last)));
    }
    return recording.get(latency + padding + first.length() + gap - margin / 2, waveform.length);
  }

  /** How many samples hold a marker at any latency. */
  private int searched(Marker marker) {
    return padding + settings.samples(settings.latencySeconds()) + marker.length() + 2 * margin;
  }

  /** Searches the recording piece by piece as it arrives, so that a short latency costs little. */
  private Optional<Marker.Match> await(Marker marker, Recording recording) {
    int step = settings.samples(SEARCH_STEP_SECONDS);
    int window = step + marker.length() + 2 * margin;
    for (int from = 0; from + window - step < searched(marker); from += step) {
      if (marker.findIn(recording.get(from, window), 0).isPresent()) {
        // That may have been a side lobe at the window's end, so a wider one decides.
        int offset = from;
        return marker
            .findIn(recording.get(from, window + gap), 0)
            .map(match -> new Marker.Match(offset + match.start(), match.correlation()));
      }
    }
    return Optional.empty();
  }

  private void checkEnd(Marker last, Recording recording, Marker.Match first, int spacing) {
    int reach = (int) (MOST_CLOCK_OFFSET * spacing) + margin;
    int from = (int) first.start() + spacing - reach;
    Optional<Marker.Match> found =
        last.findIn(
            recording.get(from, last.length() + 2 * reach), Math.signum(first.correlation()));
    boolean whole =
        found
            .map(
                match ->
                    isSteady(new Spacing(spacing, from + match.start() - first.start() - spacing)))
            .orElse(first.strength() < CLEAR);
    if (!whole) {
      throw broken();
    }
  }

  /**
   * Whether two clocks explain a spacing. They must be as far apart as in the longest whole burst,
   * or, in case that one was misjudged, as in a burst just before that was rejected.
   */
  private boolean isSteady(Spacing now) {
    boolean asUsual = longest == null || agree(longest, now);
    boolean steady =
        Math.abs(now.excess) <= MOST_CLOCK_OFFSET * now.played + samplesPerChip
            && (asUsual || (rejected != null && agree(rejected, now)));
    if (steady && (longest == null || !asUsual || now.played >= longest.played)) {
      longest = now;
    }
    rejected = steady ? null : now;
    return steady;
  }

  /** Each spacing is good to half a chip, and the older one's error grows with the length. */
  private boolean agree(Spacing before, Spacing now) {
    double ratio = (double) now.played / before.played;
    return Math.abs(now.excess - ratio * before.excess) <= (1 + ratio) * samplesPerChip / 2;
  }

  private void checkUnheard(Marker last, float[] end) {
    if (last.findIn(end, 0).filter(match -> match.strength() >= CLEAR).isPresent()) {
      throw broken();
    }
    requireRunningOutput(settings, card);
  }

  static void requireRunningOutput(SoundSettings settings, SoundCard card) {
    if (card.outputIsStalled()) {
      throw new RigException(
          settings.source()
              + ": the sound output has stalled, and plays nothing. Check that it is plugged in and"
              + " not suspended, or restart the sound server");
    }
  }

  private BrokenBurstException broken() {
    return new BrokenBurstException(
        settings.source()
            + ": the sound card lost or added samples during a burst (an underrun or an overrun),"
            + " or the beam was cut. Close other programs, and keep the beam clear");
  }
}
