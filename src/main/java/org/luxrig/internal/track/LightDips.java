package org.luxrig.internal.track;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.Channel;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Finds where the light was blocked or dipped for a shorter time than the pilots can follow. It
 * needs no decisions: in a dip both the mean of the samples and their swing fall.
 */
public final class LightDips {
  /** A fall of the mean is looked for over 16, 32 and so on up to this many chips. */
  private static final int LONGEST_WINDOW = 256;

  private static final int SHORTEST_WINDOW = 16;

  /** Chance takes the mean this many standard deviations down once in ten billion windows. */
  private static final double DEVIATIONS = 6.5;

  /** The mean must also fall by this part of the light. */
  private static final double LEAST_FALL = 0.3;

  /** Unless it falls by this part, the swing must be low by some deviations of the noise's part. */
  private static final double DEEP_FALL = 0.7;

  private static final double SWING_DEVIATIONS = 4;

  /** A piece whose mean has fallen by this part of the light is dark. */
  private static final double DARK = 0.85;

  /** The gain within a dip is estimated over pieces of about this many chips. */
  private static final int PIECE_CHIPS = 48;

  /** Below this power gain, chips are erased whatever the noise. */
  private static final double LEAST_POWER = 0.02;

  /** With more than this part of the data's least swing, a stretch is no dip. */
  private static final double MOST_POWER = 0.6;

  private static final int SIMULATED_CHIPS = 1 << 14;

  private final LinkModel link;
  private final float[] meanFrame;
  private final int peakLag;

  /** How far the samples' mean falls in the dark. */
  private final double light;

  /** The variance that the data give the samples. */
  private final double usualSwing;

  /** The same in the quietest window of each length. */
  private final NavigableMap<Integer, Double> leastSwings = new TreeMap<>();

  /** Kept, since nearly all bursts of a count have one layout. */
  private volatile @Nullable Frames lastMean;

  public LightDips(Scheme scheme, LinkModel link) {
    this.link = link;
    Channel channel = link.channel();
    meanFrame = ChipStatistics.of(scheme).meanFrame();
    peakLag = LearnedLink.of(channel).signal().peakLag();
    light = channel.curve().at(link.framing().idleLevel()) * channel.response().sum();
    int frames = 2 + SIMULATED_CHIPS / link.framing().stride();
    byte[] bits =
        RandomStreams.bits(RandomStreams.of(0, "dips", 0), frames * scheme.bitsPerFrame());
    float[] typical = departures(link.expect(scheme.encode(bits)));
    usualSwing = variance(typical, new Span(0, typical.length));
    for (int length = SHORTEST_WINDOW; length <= LONGEST_WINDOW; length *= 2) {
      leastSwings.put(
          length,
          windows(typical, length)
              .mapToDouble(window -> variance(typical, window))
              .min()
              .orElse(0));
    }
  }

  /** The samples if every frame were the mean frame. */
  private Frames meanFrames(Frames like, LinkModel known) {
    Framing framing = known.framing();
    float[] chips =
        Vectors.of(like.count() * meanFrame.length, n -> meanFrame[n % meanFrame.length]);
    float[] drive = ModelledLink.stream(like, framing.idleLevel()).with(chips);
    return framesOf(LearnedLink.of(known.channel()).expect(drive), like.starts(), known);
  }

  /** Frames from samples at the rate of a link's model that still hold the idle light. */
  static Frames framesOf(float[] samples, int[] starts, LinkModel link) {
    Frames frames = Frames.fromFine(samples, starts, link);
    return Detectors.isLearned(link) ? frames : frames.withSamples(frames.samples());
  }

  /** The samples of each frame and its guard, one after the other, less the mean frame's. */
  private float[] departures(Frames frames) {
    Frames mean = lastMean;
    if (mean == null
        || mean.samples().length != frames.samples().length
        || !Arrays.equals(mean.starts(), frames.starts())) {
      mean = meanFrames(frames, link);
      lastMean = mean;
    }
    float[] samples = Signals.plus(frames.samples(), -1, mean.samples());
    int stride = link.framing().stride();
    float[][] windows = frames.withSamples(samples).windows(new Span(peakLag, peakLag + stride));
    return Vectors.join(Arrays.asList(windows), window -> window);
  }

  private double leastSwing(int chips) {
    return Objects.requireNonNull(leastSwings.floorEntry(Math.max(SHORTEST_WINDOW, chips)))
        .getValue();
  }

  private static Stream<Span> windows(float[] samples, int length) {
    return IntStream.iterate(0, from -> from + length <= samples.length, from -> from + length / 4)
        .mapToObj(from -> new Span(from, from + length));
  }

  private static double variance(float[] samples, Span span) {
    return Signals.centredDot(samples, samples, span) / Math.max(1, span.length() - 1);
  }

  /**
   * Returns the power gain of each chip of a burst: 1 as a rule, less in a dip, and 0 where the
   * chip is to be erased.
   *
   * @param frames levelled by those pilots that arrived
   * @param noise its variance in the mean of a chip
   */
  public float[] in(Frames frames, double noise) {
    float[] samples = departures(frames);
    float[] gains = Signals.scaled(samples, 0, 1);
    for (Span dip : candidates(samples, noise)) {
      List<Span> pieces = dip.split(Math.max(1, dip.length() / PIECE_CHIPS));
      double[] powers =
          pieces.stream()
              .mapToDouble(piece -> (variance(samples, piece) - noise) / usualSwing)
              .toArray();
      // An impulse or a lamp that is switched off also moves the mean, but leaves the swing.
      // So does slow noise, and then the swing may seem low by chance. A deep fall needs no margin.
      double chance =
          Signals.mean(samples, dip) < -DEEP_FALL * light
              ? 0
              : SWING_DEVIATIONS * noise / usualSwing * Math.sqrt(2.0 / dip.length());
      if (StatUtils.percentile(powers, 40) + chance
          < MOST_POWER * leastSwing(dip.length()) / usualSwing + LEAST_POWER) {
        for (int i = 0; i < powers.length; i++) {
          boolean dark =
              Signals.mean(samples, pieces.get(i)) < -DARK * light && powers[i] < MOST_POWER;
          boolean erased =
              dark || powers[i] < Math.max(LEAST_POWER, Math.min(0.25, noise / usualSwing));
          Arrays.fill(
              gains,
              pieces.get(i).from(),
              pieces.get(i).to(),
              erased ? 0 : (float) Math.min(0.99, powers[i]));
        }
      }
    }
    int stride = link.framing().stride();
    float[] result = Signals.scaled(frames.samples(), 0, 1);
    for (int frame = 0, end = 0; frame < frames.count(); frame++) {
      int start = frames.starts()[frame];
      System.arraycopy(
          gains, frame * stride, result, start, Math.min(stride, result.length - start));
      if (frame > 0) {
        // A dip on both sides of some pilots covers them too.
        Arrays.fill(result, end, start, Math.max(result[end - 1], result[start]));
      }
      end = start + stride;
    }
    return result;
  }

  private List<Span> candidates(float[] samples, double noise) {
    BitSet low = new BitSet();
    for (int length = SHORTEST_WINDOW; length <= LONGEST_WINDOW; length *= 2) {
      List<Span> windows = windows(samples, length).toList();
      double[] means =
          windows.stream().mapToDouble(window -> Signals.mean(samples, window)).toArray();
      // Dips only lower the mean, so the windows above it show the spread of the others.
      double[] above = Arrays.stream(means).filter(mean -> mean > 0).toArray();
      double deviation = above.length == 0 ? 0 : Math.sqrt(StatUtils.sumSq(above) / above.length);
      double limit = -Math.max(DEVIATIONS * deviation, LEAST_FALL * light);
      IntStream.range(0, means.length)
          .filter(i -> means[i] < limit && light > 0)
          .forEach(i -> low.set(windows.get(i).from(), windows.get(i).to()));
    }
    // Behind AC coupling the mean recovers, and only the swing shows a long dip.
    double leastSwing = leastSwing(LONGEST_WINDOW);
    if (leastSwing > 1.5 * noise) {
      List<Span> windows = windows(samples, LONGEST_WINDOW).toList();
      double[] swings = windows.stream().mapToDouble(window -> variance(samples, window)).toArray();
      double limit = Math.min(noise + 0.25 * leastSwing, 0.5 * StatUtils.percentile(swings, 95));
      IntStream.range(0, swings.length)
          .filter(i -> swings[i] < limit)
          .forEach(i -> low.set(windows.get(i).from(), windows.get(i).to()));
    }
    return Vectors.runs(low).stream().flatMap(run -> edges(samples, run, noise).stream()).toList();
  }

  /** The stretches in and near a run of low windows over which the samples are like a dip's. */
  private List<Span> edges(float[] samples, Span run, double noise) {
    Span near =
        new Span(
            Math.max(0, run.from() - LONGEST_WINDOW / 2),
            Math.min(samples.length, run.to() + LONGEST_WINDOW / 2));
    float[] part = Arrays.copyOfRange(samples, near.from(), near.to());
    float[] swing = Signals.detrended(part, SHORTEST_WINDOW / 2);
    boolean fell = Signals.mean(samples, run) < -LEAST_FALL * light / 2;
    // Each chip gets a score that is positive in a dip, on the scale of the data's deviation.
    double deviation = Math.sqrt(usualSwing + noise);
    float[] scores =
        Vectors.of(
            part.length,
            n ->
                fell
                    ? (-part[n] - LEAST_FALL * light) / deviation
                    : 0.4 - Math.min(2, (swing[n] * swing[n] - noise) / usualSwing));
    List<Span> found = new ArrayList<>();
    addHighest(scores, new Span(0, scores.length), true, found);
    return found.stream()
        .map(span -> new Span(near.from() + span.from(), near.from() + span.to()))
        .toList();
  }

  /** Adds the stretch with the highest sum of scores, and any clear ones on either side of it. */
  private static void addHighest(float[] scores, Span within, boolean first, List<Span> found) {
    Span best = new Span(within.from(), within.from());
    double highest = first ? 0 : SHORTEST_WINDOW * 2;
    double sum = 0;
    for (int n = within.from(), from = n; n < within.to(); n++) {
      from = sum <= 0 ? n : from;
      sum = Math.max(0, sum) + scores[n];
      if (sum > highest) {
        highest = sum;
        best = new Span(from, n + 1);
      }
    }
    if (best.length() >= SHORTEST_WINDOW / 2) {
      addHighest(scores, new Span(within.from(), best.from()), false, found);
      found.add(best);
      addHighest(scores, new Span(best.to(), within.to()), false, found);
    }
  }

  /**
   * Undoes the gain and the offset within each dip, and puts the mean frame in place of erased
   * chips. That leaves a receiver undecided there even if it does not read the reliabilities.
   *
   * @param known the link on whose scale the frames are
   * @param gains as {@link #in} gives them
   */
  public Frames repaired(Frames frames, LinkModel known, float[] gains) {
    if (gains.length == 0 || Signals.min(gains) == 1) {
      return frames;
    }
    Frames mean = meanFrames(frames, known);
    return new Frames(
        repaired(frames.samples(), mean.samples(), gains),
        frames.starts(),
        frames.framing(),
        repaired(frames.fine(), mean.fine(), gains),
        gains,
        frames.unsteady());
  }

  private float[] repaired(float[] samples, float[] mean, float[] gains) {
    int perChip = samples.length / gains.length;
    float[] departures = Signals.plus(samples, -1, mean);
    float[] result = samples.clone();
    for (int from = 0, to = 0; from < gains.length && perChip > 0; from = to) {
      while (to < gains.length && gains[to] == gains[from]) {
        to++;
      }
      IntUnaryOperator place =
          chip -> perChip * Math.max(0, Math.min(gains.length, chip + peakLag));
      Span piece = new Span(place.applyAsInt(from), place.applyAsInt(to));
      if (gains[from] < 1) {
        double offset = Signals.mean(departures, piece);
        double scale = gains[from] == 0 ? 0 : 1 / Math.sqrt(gains[from]);
        for (int n = piece.from(); n < piece.to(); n++) {
          result[n] = (float) (mean[n] + scale * (departures[n] - offset));
        }
      }
    }
    return result;
  }
}
