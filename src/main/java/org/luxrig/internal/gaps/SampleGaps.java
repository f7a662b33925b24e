package org.luxrig.internal.gaps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.signal.Whitening;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * The places in a burst where samples are missing or repeated, as its known chips show them.
 *
 * @param timing of the chips before the first gap, and so of all chips once the gaps are mended
 */
public record SampleGaps(Timing timing, List<Gap> gaps) {
  /** The longest gap that is searched for, in chips. */
  public static final int LONGEST_CHIPS = 4096;

  /** A pilot is out of place if it correlates less than this part as well as the good ones. */
  private static final double OUT_OF_PLACE = 0.6;

  /** The responses on either side of a step are fitted to about this many known chips each. */
  private static final int COMPARED_CHIPS = 200;

  private static final int COMPARED_LAGS = 5;

  /** Mending a gap must lower the squared error by this many noise variances. */
  private static final double LEAST_GAIN = 40;

  /** Pilots that correlate less than this show no gap, since a strong tone could mimic them. */
  private static final double LEAST_CORRELATION = 0.55;

  /** Mending must also explain all but this part of the difference between the two sides. */
  private static final double MOST_UNEXPLAINED = 0.15;

  /**
   * One gap.
   *
   * @param chips where it lies: between two pilots, or once it is located, its own chips
   * @param samples how many are missing; negative if they are repeated
   */
  public record Gap(Span chips, int samples) {
    /** The same gap, located so that it begins at a chip. */
    Gap at(int chip, double samplesPerChip) {
      return new Gap(new Span(chip, chip + lostChips(samplesPerChip)), samples);
    }

    int lostChips(double samplesPerChip) {
      return (int) Math.ceil(Math.max(0, samples) / samplesPerChip);
    }
  }

  /**
   * Looks for gaps. The wide search is made only if some pilots are not where a steady clock has
   * them.
   *
   * @param expected the burst as it should arrive, which is known in the spans {@code known}
   * @param rough a timing for the whole burst, or a guess at one
   * @param delays how many chips later than that the burst may begin
   * @return nothing, if too few pilots are found
   */
  public static Optional<SampleGaps> find(
      Sampler capture, float[] expected, List<Span> known, Timing rough, Span delays) {
    double polarity =
        Math.signum(
            Signals.centredDot(
                capture.read(rough, known, new float[expected.length]), expected, known));
    List<PilotPosition> pilots =
        known.stream()
            .map(block -> PilotPosition.near(capture, rough, 0, expected, block, polarity))
            .toList();
    if (!areInPlace(pilots)) {
      Span wide = new Span(delays.from() - LONGEST_CHIPS, delays.to() + LONGEST_CHIPS);
      pilots = PilotSearch.in(capture, rough, expected, known, wide);
    }
    double good = goodCorrelation(pilots);
    List<PilotPosition> found =
        pilots.stream()
            .filter(pilot -> pilot.isFound() && pilot.correlation() > OUT_OF_PLACE * good)
            .toList();
    if (found.size() < 2 || good < LEAST_CORRELATION) {
      return Optional.empty();
    }
    DelaySteps fit = DelaySteps.of(found);

    for (int step = fit.count() - 1; step >= 0; step--) {
      fit = isGap(capture, expected, rough, fit, step) ? fit : fit.without(step);
    }
    List<Gap> gaps = new ArrayList<>();
    for (int step = 0; step < fit.count(); step++) {
      List<PilotPosition> before = fit.part(step);
      Span between =
          new Span(
              before.get(before.size() - 1).chips().to(), fit.part(step + 1).get(0).chips().from());
      gaps.add(new Gap(between, missingSamples(fit, step, rough)));
    }
    gaps.removeIf(gap -> gap.samples == 0);
    return Optional.of(new SampleGaps(fit.timing(0, rough), gaps));
  }

  private static double goodCorrelation(List<PilotPosition> pilots) {
    return StatUtils.percentile(
        pilots.stream().mapToDouble(PilotPosition::correlation).toArray(), 80);
  }

  private static boolean areInPlace(List<PilotPosition> pilots) {
    double good = goodCorrelation(pilots);
    return pilots.stream().anyMatch(PilotPosition::isFound)
        && pilots.stream()
            .allMatch(
                pilot ->
                    Math.abs(pilot.delay()) < 1
                        && pilot.correlation()
                            > good
                                - 0.2
                                - 2 * (1 - good * good) / Math.sqrt(pilot.chips().length()));
  }

  private static int missingSamples(DelaySteps fit, int step, Timing reference) {
    return (int)
        Math.round(fit.timing(step, reference).start() - fit.timing(step + 1, reference).start());
  }

  /**
   * A change of room moves the pilots' apparent delay too. A step is a gap only if, once it is
   * mended, one response fits both sides about as well as two do.
   */
  private static boolean isGap(
      Sampler capture, float[] expected, Timing reference, DelaySteps fit, int step) {
    if (missingSamples(fit, step, reference) == 0) {
      return false;
    }
    List<PilotPosition> earlier = new ArrayList<>(fit.part(step));
    Collections.reverse(earlier);
    List<PilotPosition> later = fit.part(step + 1);
    // Where known chips follow each other closely, the gap lies within one of the nearest blocks.
    int skipped =
        later.get(0).chips().from() - earlier.get(0).chips().to() < later.get(0).chips().length()
            ? 1
            : 0;
    List<Span> before = first(earlier, skipped);
    List<Span> after = first(later, skipped);
    List<Span> both = Stream.concat(before.stream(), after.stream()).toList();
    Timing early = fit.timing(step, reference);
    Timing late = fit.timing(step + 1, reference);
    double polarity =
        Math.signum(
            Signals.centredDot(
                capture.read(early, before, new float[expected.length]), expected, before));
    double separate = 0;
    double mended = 0;
    double unmended = 0;
    // Half a chip on, a delay and a change of shape no longer look alike.
    for (double phase : new double[] {0, 0.5}) {
      float[] chips = new float[expected.length];
      normalise(capture.read(early.later(phase), before, chips), expected, before, polarity);
      normalise(capture.read(early.later(phase), after, chips), expected, after, polarity);
      unmended += unexplained(expected, chips, both);
      normalise(capture.read(late.later(phase), after, chips), expected, after, polarity);
      mended += unexplained(expected, chips, both);
      separate += unexplained(expected, chips, before) + unexplained(expected, chips, after);
    }
    double variance = separate / both.stream().mapToInt(Span::length).sum();
    return unmended - mended > LEAST_GAIN * variance
        && mended - separate
            < MOST_UNEXPLAINED * (unmended - separate) + 3 * (2 * COMPARED_LAGS + 1) * variance;
  }

  private static List<Span> first(List<PilotPosition> pilots, int skipped) {
    List<Span> spans = new ArrayList<>();
    for (int i = Math.min(skipped, pilots.size() - 1), chips = 0;
        i < pilots.size() && chips < COMPARED_CHIPS;
        i++) {
      spans.add(pilots.get(i).chips());
      chips += pilots.get(i).chips().length();
    }
    return spans;
  }

  /** Gives each span the expected mean, and all of them together the expected variance. */
  private static void normalise(
      float[] chips, float[] expected, List<Span> spans, double polarity) {
    double gain =
        polarity
                * Math.sqrt(
                    Signals.centredDot(chips, chips, spans)
                        / Signals.centredDot(expected, expected, spans))
            + 1e-30;

    for (Span span : spans) {
      double mean = Signals.mean(chips, span) - gain * Signals.mean(expected, span);
      for (int n = span.from(); n < span.to(); n++) {
        chips[n] = (float) ((chips[n] - mean) / gain);
      }
    }
  }

  /**
   * The squared error that is left when a short filter of the expected chips is fitted. It is
   * whitened, since a tone or slow noise would fit one timing better than another by chance.
   */
  private static double unexplained(float[] expected, float[] chips, List<Span> spans) {
    Fir filter =
        new FirRegression(expected, spans, -COMPARED_LAGS, COMPARED_LAGS).against(chips).all();
    float[] residual = Signals.plus(chips, -1, filter.apply(expected));
    float[] white = Whitening.of(residual, spans);
    return Signals.centredDot(white, white, spans);
  }

  /** The same gaps, each of which may lie that many chips further to either side, within a span. */
  SampleGaps widened(int chips, Span within) {
    List<Gap> wider = new ArrayList<>();
    for (Gap gap : gaps) {
      int from =
          Math.max(
              wider.isEmpty() ? within.from() : wider.get(wider.size() - 1).chips.to(),
              gap.chips.from() - chips);
      wider.add(
          new Gap(
              new Span(from, Math.max(from, Math.min(within.to(), gap.chips.to() + chips))),
              gap.samples));
    }
    return new SampleGaps(timing, wider);
  }

  /**
   * Works back from the pilots to each gap. The chips between them are read with the timing of the
   * earlier pilots and with that of the later ones, and the gap is where the first stops fitting
   * and the second starts to.
   *
   * @param squaredErrors gives the misfit of each chip, for a trial of where the gaps are
   */
  public SampleGaps located(Function<SampleGaps, Optional<float[]>> squaredErrors) {
    double step = timing.step();
    ToIntFunction<Gap> first = gap -> gap.chips.from();
    ToIntFunction<Gap> last =
        gap -> Math.max(gap.chips.from(), gap.chips.to() - gap.lostChips(step));
    Optional<float[]> early = gaps.isEmpty() ? Optional.empty() : squaredErrors.apply(at(last));
    Optional<float[]> late = early.flatMap(unused -> squaredErrors.apply(at(first)));
    if (late.isEmpty()) {
      return at(first);
    }
    return at(
        gap -> {
          int best = first.applyAsInt(gap);
          double sum = 0;
          double least = 0;
          for (int chip = best; chip < last.applyAsInt(gap); chip++) {
            sum += early.get()[chip] - late.get()[chip + gap.lostChips(step)];
            best = sum < least ? chip + 1 : best;
            least = Math.min(sum, least);
          }
          return best;
        });
  }

  private SampleGaps at(ToIntFunction<Gap> chip) {
    return new SampleGaps(
        timing, gaps.stream().map(gap -> gap.at(chip.applyAsInt(gap), timing.step())).toList());
  }

  /** How many samples are missing in all, less those that are repeated. */
  public int missingSamples() {
    return gaps.stream().mapToInt(Gap::samples).sum();
  }

  /** The capture without its repeated samples, and with its mean in place of the missing ones. */
  public float[] mend(float[] samples) {
    float[] mended = new float[Math.max(1, samples.length + missingSamples())];
    Arrays.fill(mended, (float) Signals.mean(samples));
    int shift = 0;
    int next = 0;
    for (int i = 0; i <= gaps.size(); i++) {
      int end = i < gaps.size() ? (int) timing.at(gaps.get(i).chips.from()) : mended.length;
      for (int n = Math.max(next, Math.max(0, shift));
          n < Math.min(end, Math.min(mended.length, samples.length + shift));
          n++) {
        mended[n] = samples[n - shift];
      }
      if (i < gaps.size()) {
        shift += gaps.get(i).samples;
        next = end + Math.max(0, gaps.get(i).samples);
      }
    }
    return mended;
  }
}
