package org.luxrig.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.internal.gaps.KnownSignalGaps;
import org.luxrig.internal.gaps.SampleGaps;
import org.luxrig.internal.model.Phases;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.SamplingPhase;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;
import org.luxrig.signal.TimingFit;

/** Finds the delay and the clock offset between a recording and the waveform that was sent. */
final class PairAlignment {
  private static final int ANCHOR_CHIPS = 512;
  private static final double[] ANCHOR_PLACES = {0.5, 0.1, 0.9, 0.3, 0.7, 0};
  private static final int SPAN_CHIPS = 128;
  private static final int MOST_SPANS = 256;
  private static final int MAX_PRECURSORS = 64;
  private static final int MAX_LAG = 320;

  /** A long recording is cut into up to this many stretches, in case its clock wanders. */
  private static final int STRETCHES = 32;

  private static final int LEAST_SPANS_A_STRETCH = 32;

  private final float[] sent;
  private final Sampler capture;
  private final int maxPrecursors;
  private final int maxLag;

  /** The correlation time of the sent waveform in samples, which scales every search. */
  private final int scale;

  /**
   * Prepares a pair.
   *
   * @param period after how many samples {@code sent} repeats; taps that far apart look the same
   */
  PairAlignment(float[] sent, Sampler capture, int period) {
    maxPrecursors = Math.min(MAX_PRECURSORS, period / 6);
    maxLag = Math.min(MAX_LAG, period / 3 * 2);
    this.sent = sent;
    this.capture = capture;
    scale = changeScale(sent);
  }

  /** The lag at which a signal's autocorrelation has fallen to a half. */
  private static int changeScale(float[] sent) {
    float[] signal = Signals.detrended(Arrays.copyOf(sent, Math.min(sent.length, 1 << 17)), 1024);
    Span span = new Span(0, signal.length - 64);
    double power = Signals.centredDot(signal, signal, span);
    int lag = 1;
    while (lag < 64
        && Signals.centredDot(signal, Arrays.copyOfRange(signal, lag, signal.length), span)
            > 0.5 * power) {
      lag++;
    }
    return lag;
  }

  /** Tries short anchors, which survive a clock offset, and then long ones, which survive noise. */
  Optional<Timing> find() {
    int chips = (int) (capture.length() / capture.nominalStep());
    int longest = Math.min(32 * ANCHOR_CHIPS * scale, Math.min(sent.length, chips) / 2);
    Acquisition search = new Acquisition(capture, new Span(0, chips), longest, scale);
    for (int length :
        IntStream.of(Math.min(longest, ANCHOR_CHIPS * scale), longest).distinct().toArray()) {
      for (double place : ANCHOR_PLACES) {
        int from = (int) (place * (sent.length - length));
        Span anchor = new Span(from, from + length);
        Timing found = search.find(sent, anchor, length <= ANCHOR_CHIPS * scale);
        if (overlap(found).length() < SPAN_CHIPS) {
          continue;
        }
        List<Span> spans = spans(overlap(found));
        TimingFit fit = new TimingFit(capture, sent, spans);
        Timing timing = fit.refine(fit.extend(found, anchor, scale));
        if (fit.isSignificant(timing, scale) && holdsThroughout(spans, timing)) {
          return Optional.of(polish(timing));
        }
      }
    }
    return Optional.empty();
  }

  /** A wrong clock rate still matches near the anchor, but not in most of the recording. */
  private boolean holdsThroughout(List<Span> spans, Timing timing) {
    float[] chips = capture.read(timing, spans, new float[sent.length]);
    double sign = Math.signum(Signals.centredDot(chips, sent, spans));
    double[] matches =
        spans.stream().mapToDouble(span -> sign * Signals.centredDot(chips, sent, span)).toArray();
    return StatUtils.percentile(matches, 60) > 0.5 * StatUtils.mean(matches);
  }

  /** Refines the clock against the fitted response, and chooses the sampling phase. */
  private Timing polish(Timing rough) {
    Span overlap = overlap(rough);
    Function<Timing, Fir> responseAt = responses(overlap);
    TimingFit fit = new TimingFit(capture, responseAt.apply(rough).apply(sent), spans(overlap));
    Timing timing = fit.refine(rough);
    if (capture.nominalStep() == 1
        && !matters(Math.abs(timing.step() - 1) * overlap.length(), fit, timing)) {
      // One clock made both, so the samples are used as they are.
      return new Timing(Math.rint(timing.at(overlap.centre()) - overlap.centre()), 1);
    }
    return timing.later(
        SamplingPhase.best(capture, delay -> responseAt.apply(timing.later(delay))));
  }

  /** Whether a change of timing is both beyond its error, and large enough to spoil a fit. */
  private boolean matters(double chips, TimingFit fit, Timing timing) {
    return chips > Math.max(0.01 * scale, 4 * fit.driftError(timing));
  }

  /** Fits a short response at any timing. */
  private Function<Timing, Fir> responses(Span overlap) {
    List<Span> spans = spans(overlap);
    int reach = Math.min(12 * scale, Math.min(maxPrecursors, overlap.length() / 40));
    FirRegression regression = new FirRegression(sent, spans, -reach, 2 * reach);
    return timing -> regression.against(capture.read(timing, spans, new float[sent.length])).all();
  }

  /** Reads the recording at the rate of what was sent, following its clock wherever that strays. */
  AlignedPair read(Timing timing) {
    Span overlap = overlap(timing);
    float[] received = capture.read(timing, sent.length);
    int perChip = ModelSelection.samplesPerChip(capture.nominalStep());
    float[] fine =
        perChip == 1
            ? received
            : capture.read(Phases.finer(timing, perChip), perChip * sent.length);
    int stretches =
        Math.min(STRETCHES, overlap.length() / (LEAST_SPANS_A_STRETCH * SPAN_CHIPS * scale));
    if (stretches > 1) {
      float[] expected = responses(overlap).apply(timing).apply(sent);
      for (Span stretch : overlap.split(stretches)) {
        TimingFit fit = new TimingFit(capture, expected, spans(stretch));
        Timing local = fit.refine(timing);
        double strayed =
            Math.abs(local.at(stretch.centre()) - timing.at(stretch.centre())) / timing.step();
        if (matters(strayed, fit, local)) {
          capture.read(local, List.of(stretch), received);
          capture.read(
              Phases.finer(local, perChip),
              List.of(new Span(perChip * stretch.from(), perChip * stretch.to())),
              fine);
        }
      }
    }
    // At the ends, the taps would reach for samples of tx that are not known.
    int margin = overlap.length() / 10;
    Span valid =
        new Span(
            overlap.from() + Math.min(MAX_LAG, margin),
            overlap.to() - Math.min(MAX_PRECURSORS, margin));
    return new AlignedPair(sent, received, List.of(valid), maxPrecursors, maxLag, fine);
  }

  /**
   * Whether reading at this timing interpolates a signal that fills its band, which is never exact.
   */
  boolean interpolatesCoarsely(Timing timing) {
    return scale == 1 && !capture.averages() && timing.step() != 1;
  }

  /**
   * Where rx lost or repeated samples. They are looked for only if tx changes from one sample to
   * the next, since a gap of a few samples hardly shows in a smoother one.
   */
  Optional<SampleGaps> gaps(Timing timing, float[] received) {
    return scale > 1
        ? Optional.empty()
        : KnownSignalGaps.in(
            capture,
            sent,
            overlap(timing),
            timing,
            trial -> new Sampler(trial.mend(received), capture.nominalStep()));
  }

  /** The samples of tx that rx covers. */
  private Span overlap(Timing timing) {
    int from = (int) Math.max(0, Math.ceil(-timing.start() / timing.step()));
    int to = (int) Math.min(sent.length, (capture.length() - timing.start()) / timing.step());
    return new Span(from, Math.max(from, to));
  }

  /** Short spans spread over a stretch: enough to follow a clock by, and quick to read. */
  private List<Span> spans(Span stretch) {
    int length = SPAN_CHIPS * scale;
    return stretch.split(Math.max(2, Math.min(MOST_SPANS, stretch.length() / length))).stream()
        .map(span -> new Span(span.from(), Math.min(span.to(), span.from() + 2 * length)))
        .toList();
  }
}
