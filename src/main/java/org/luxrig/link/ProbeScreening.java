package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.gaps.KnownSignalGaps;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Keeps a calibration from learning what is not the link. It mends gaps in the probes, and leaves
 * out pieces that were blocked. If the link changed, it keeps only the pieces from one state of it,
 * since the difference between states would otherwise be taken for noise.
 */
final class ProbeScreening {
  private static final int PIECE_CHIPS = 1880;
  private static final int FIRST_LAG = -12;
  private static final int LAST_LAG = 32;

  /** The variance of a probe's chips. */
  private static final double CHIP_VARIANCE = 0.2;

  /** A piece differs if its response leaves this part of the noise more than the others' does. */
  private static final double TOLERANCE = 0.4;

  /** On a nearly noiseless link, the noise is taken to be this part of the signal. */
  private static final double LEAST_NOISE = 0.005;

  /** Two pieces are alike up to this part. Noise alone puts 0.05 between their responses. */
  private static final double ALIKE = 0.12;

  /** A piece with this many times the noise of another had something happen within it. */
  private static final double NOISIER = 1.2;

  private static final int BLOCK_CHIPS = 64;

  /** A block with less than this part of the usual gain was blocked. */
  private static final double BLOCKED = 0.3;

  /** In a short blockage the level must also fall, by this much of the LED's range. */
  private static final double LEAST_FALL = 0.2;

  /** Behind AC coupling the level recovers, so from this length on it need not be low. */
  private static final int LONG_BLOCKAGE_CHIPS = 4 * BLOCK_CHIPS;

  /** A gap of up to this many chips is too short to spoil its piece. */
  private static final int HARMLESS_GAP = 4;

  private ProbeScreening() {}

  /**
   * A probe that was found.
   *
   * @param seconds when it began
   * @param hasPreamble whether it begins with plain on-off chips
   */
  record Timed(LocatedProbe located, double seconds, boolean hasPreamble) {}

  /** A part of a probe, with the response that is fitted to it alone. */
  private record Piece(Timed timed, Fir response, double noise, boolean spoiled) {
    static Piece of(Timed timed, boolean spoiled) {
      Probe probe = timed.located.probe();
      // Drift is no part of the response, and would hide a change of it.
      float[] sent = Signals.detrended(probe.chips(), BLOCK_CHIPS);
      float[] received = Signals.detrended(timed.located.steady(), BLOCK_CHIPS);
      Fir response =
          new FirRegression(sent, List.of(probe.body()), FIRST_LAG, LAST_LAG)
              .against(received)
              .all();
      float[] residual = Signals.plus(received, -1, response.apply(sent));
      double noise = Signals.centredDot(residual, residual, probe.body()) / probe.body().length();
      return new Piece(
          timed,
          response,
          Math.max(noise, LEAST_NOISE * CHIP_VARIANCE * response.energy()) + 1e-60,
          spoiled);
    }

    /** The same piece with its response at the same delay and sampling phase as another. */
    Piece lockedTo(Fir reference) {
      LocatedProbe moved =
          timed.located.later(response.alignedTo(reference).precursors() + FIRST_LAG);
      return of(new Timed(moved.lockedTo(reference), timed.seconds, timed.hasPreamble), spoiled);
    }

    /** The error that another response would add, as a power. */
    double distance(Fir other) {
      return CHIP_VARIANCE
          * IntStream.rangeClosed(FIRST_LAG, LAST_LAG)
              .mapToDouble(lag -> Math.pow(response.at(lag) - other.at(lag), 2))
              .sum();
    }

    boolean resembles(Piece other) {
      return distance(other.response) < ALIKE * noise && other.noise < NOISIER * noise;
    }
  }

  /**
   * Returns the probes to fit, which are the given ones if nothing is wrong with them.
   *
   * @param bin how many recorded samples make one of the probes'
   */
  static ReceivedProbes screen(
      List<Timed> probes, Clocking clocking, int bin, List<String> warnings) {
    double chipSeconds = 1 / clocking.symbolRateHz();
    List<LinkEvent> events = new ArrayList<>();
    List<Piece> rough = new ArrayList<>();
    for (Timed probe : probes) {
      LocatedProbe located = probe.located;
      BurstSynchroniser recorded = located.synchroniser();
      Optional<SampleGaps> found =
          KnownSignalGaps.in(
              recorded.steady(),
              located.probe().chips(),
              located.probe().body(),
              located.timing(),
              trial -> recorded.mended(trial).steady());
      List<SampleGaps.Gap> gaps = found.map(SampleGaps::gaps).orElse(List.of());
      gaps.forEach(
          gap ->
              events.add(
                  LinkEvent.gap(
                      probe.seconds + gap.chips().from() * chipSeconds, bin * gap.samples())));
      LocatedProbe mended =
          found
              .map(all -> new LocatedProbe(located.probe(), recorded.mended(all), all.timing()))
              .orElse(located);
      rough.addAll(pieces(new Timed(mended, probe.seconds, probe.hasPreamble), gaps, chipSeconds));
    }
    Fir clearest =
        Collections.max(
                rough, Comparator.comparingDouble(piece -> piece.response.energy() / piece.noise))
            .response;
    List<Piece> pieces = rough.stream().map(piece -> piece.lockedTo(clearest)).toList();
    List<Piece> clear = new ArrayList<>();
    for (Piece piece : pieces) {
      List<Span> blocked = piece.spoiled ? List.of() : blocked(piece, clearest);
      blocked.forEach(
          span ->
              events.add(
                  new LinkEvent(
                      LinkEvent.Kind.INTERRUPTION,
                      piece.timed.seconds + span.from() * chipSeconds,
                      span.length() * chipSeconds,
                      0)));
      if (blocked.isEmpty() && !piece.spoiled) {
        clear.add(piece);
      }
    }
    List<Piece> kept = clear.isEmpty() ? pieces : clear;
    if (differ(kept)) {
      kept = ofOneState(kept, events, chipSeconds);
    }
    if (events.isEmpty()) {
      return new ReceivedProbes(probes.stream().map(Timed::located).toList(), warnings, List.of());
    }
    events.sort(Comparator.comparingDouble(LinkEvent::seconds));
    List<LinkEvent> joined = LinkEvent.joined(events, 2 * BurstLayout.EDGE_CHIPS * chipSeconds);
    String warning = warning(joined, (double) kept.size() / pieces.size());
    return new ReceivedProbes(
        kept.stream().map(piece -> piece.timed.located).toList(),
        Stream.concat(warnings.stream(), Stream.of(warning)).toList(),
        joined);
  }

  private static List<Piece> pieces(Timed probe, List<SampleGaps.Gap> gaps, double chipSeconds) {
    LocatedProbe whole = probe.located;
    float[] chips = whole.probe().chips();
    int length =
        chips.length < 2 * PIECE_CHIPS - 2 * BurstLayout.EDGE_CHIPS ? chips.length : PIECE_CHIPS;
    List<Piece> pieces = new ArrayList<>();
    for (int from = 0; from + length <= chips.length; from += length - 2 * BurstLayout.EDGE_CHIPS) {
      Span span = new Span(from, from + length);
      LocatedProbe part =
          new LocatedProbe(
              new Probe(Arrays.copyOfRange(chips, from, span.to())),
              whole.synchroniser(),
              whole.timing().later(from));
      boolean spoiled =
          gaps.stream()
              .map(SampleGaps.Gap::chips)
              .anyMatch(
                  gap ->
                      gap.length() > HARMLESS_GAP
                          && gap.to() > span.from()
                          && gap.from() < span.to());
      pieces.add(
          Piece.of(
              new Timed(part, probe.seconds + from * chipSeconds, probe.hasPreamble && from == 0),
              spoiled));
    }
    return pieces;
  }

  /** The blocks of a piece in which next to nothing of the probe arrived. */
  private static List<Span> blocked(Piece piece, Fir clearest) {
    Probe probe = piece.timed.located.probe();
    float[] received = piece.timed.located.steady();
    float[] usual = probe.through(clearest);
    BitSet dark = new BitSet();
    for (Span block : probe.body().split(probe.body().length() / BLOCK_CHIPS)) {
      double swing = Signals.centredDot(usual, usual, block);
      double gain = Signals.centredDot(received, usual, block) / swing;
      double power = Signals.centredDot(received, received, block) / swing;
      // Noise that drowns the probe is part of the link, so the samples must be quiet too.
      if (gain < BLOCKED
          && power < 2 * BLOCKED
          && gain + 6 * Math.sqrt(power / block.length()) < 1 - BLOCKED) {
        dark.set(block.from(), block.to());
      }
    }
    // A compressing amplifier flattens a block or two as well, but does not lower their level.
    float[] departure = Signals.plus(received, -1, usual);
    double centre = Signals.mean(departure, probe.body());
    return Vectors.runs(dark).stream()
        .filter(
            run ->
                run.length() >= LONG_BLOCKAGE_CHIPS
                    || (centre - Signals.mean(departure, run)) / clearest.sum() > LEAST_FALL)
        .toList();
  }

  /**
   * Whether any piece differs from the mean of its kind by more than noise explains. Kinds are not
   * compared, since a link that is not linear gives each another response.
   */
  private static boolean differ(List<Piece> pieces) {
    for (List<Piece> kind :
        pieces.stream().collect(Collectors.groupingBy(piece -> piece.timed.hasPreamble)).values()) {
      double[] taps =
          IntStream.rangeClosed(FIRST_LAG, LAST_LAG)
              .mapToDouble(
                  lag ->
                      kind.stream()
                          .mapToDouble(piece -> piece.response.at(lag))
                          .average()
                          .orElseThrow())
              .toArray();
      Fir mean = new Fir(taps, -FIRST_LAG);
      double usual = StatUtils.percentile(kind.stream().mapToDouble(Piece::noise).toArray(), 25);
      if (kind.stream()
          .anyMatch(
              piece -> piece.distance(mean) > TOLERANCE * (0.7 * usual + 0.3 * piece.noise))) {
        return true;
      }
    }
    return false;
  }

  /** The largest and brightest group of pieces that resemble each other. The others are events. */
  private static List<Piece> ofOneState(
      List<Piece> pieces, List<LinkEvent> events, double chipSeconds) {
    double usual = StatUtils.percentile(pieces.stream().mapToDouble(Piece::noise).toArray(), 25);
    ToDoubleFunction<Piece> merit =
        piece ->
            piece.noise > NOISIER * usual
                ? 0
                : piece.response.energy() * pieces.stream().filter(piece::resembles).count();
    Piece reference = Collections.max(pieces, Comparator.comparingDouble(merit));

    for (Piece piece : pieces) {
      if (piece.distance(reference.response) > TOLERANCE * reference.noise) {
        double gain = Math.sqrt(piece.response.energy() / reference.response.energy());
        boolean faded =
            gain < 1 && piece.distance(reference.response.times(gain)) < ALIKE * reference.noise;
        double seconds = piece.timed.located.probe().chips().length * chipSeconds;
        events.add(
            new LinkEvent(
                faded ? LinkEvent.Kind.FADE : LinkEvent.Kind.CHANGE,
                piece.timed.seconds,
                seconds,
                0));
      }
    }
    return pieces.stream().filter(reference::resembles).toList();
  }

  private static String warning(List<LinkEvent> events, double keptPart) {
    boolean gapsOnly = events.stream().allMatch(event -> event.samples() > 0);
    return "during the calibration, "
        + LinkEvent.summary(events)
        + (keptPart == 1
            ? gapsOnly
                ? ". The probes were put back in step"
                : ". Too little else was recorded to leave that out"
            : ". The calibration is of the "
                + Math.round(100 * keptPart)
                + "% of the probes that were alike")
        + (gapsOnly
            ? "; lower the sample rate, or give the recorder a larger buffer"
            : "; keep the beam clear and the rig still");
  }
}
