package org.luxrig.run;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.BurstReport;
import org.luxrig.link.LinkEvent;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/**
 * The signal and the errors of a measurement against time, and what happened to its link. However
 * long the measurement, it has a few hundred bins. The component names are part of the run format.
 *
 * @param binSeconds how long each bin lasts
 * @param frames how many began in each bin
 * @param powers the sum over those frames of their readings' variance; 0 for a lost one
 * @param reported the events that single bursts showed
 */
public record Timeline(
    double binSeconds,
    long[] frames,
    long[] frameErrors,
    double[] powers,
    List<LinkEvent> reported) {
  public static final Timeline EMPTY =
      new Timeline(0, new long[0], new long[0], new double[0], List.of());

  private static final int MOST_BINS = 400;

  /** A bin starts out about this long, which gives its power to within a few per cent. */
  private static final double BIN_CHIPS = 1024;

  /** Later events are not listed. */
  private static final int MOST_EVENTS = 1000;

  /** Below this part of the usual power, which is three quarters of the light, it has faded. */
  private static final double FADED = 0.56;

  /**
   * This timeline with one more burst, which must not begin before the last.
   *
   * @param decoded nothing, if the burst was lost
   */
  public Timeline plus(BurstReport burst, byte[] sent, Optional<byte[]> decoded, Scheme scheme) {
    int frameBits = scheme.bitsPerFrame();
    int count = sent.length / frameBits;
    double first = burst.seconds() * Math.min(1, BIN_CHIPS / count / scheme.chipsPerFrame());
    double start = Math.max(0, burst.startSeconds());
    Timeline longer = reaching(binSeconds > 0 ? binSeconds : first, start + burst.seconds());
    for (int frame = 0; frame < count; frame++) {
      int bin = (int) ((start + burst.seconds() * (frame + 0.5) / count) / longer.binSeconds);
      int from = frame * frameBits;
      boolean right =
          decoded.isPresent()
              && Arrays.equals(sent, from, from + frameBits, decoded.get(), from, from + frameBits);
      longer.frames[bin]++;
      longer.frameErrors[bin] += right ? 0 : 1;
      longer.powers[bin] += burst.powers().length == 0 ? 0 : burst.powers()[frame];
    }
    List<LinkEvent> events =
        burst.events().isEmpty() || reported.size() >= MOST_EVENTS
            ? reported
            : burst.after(reported);
    return new Timeline(
        longer.binSeconds, longer.frames, longer.frameErrors, longer.powers, events);
  }

  /** A copy whose bins reach a time, merged as far as that takes. */
  private Timeline reaching(double leastBinSeconds, double seconds) {
    int merged = 1;
    while (seconds / (leastBinSeconds * merged) >= MOST_BINS) {
      merged *= 2;
    }
    int bins =
        Math.max(
            1 + (int) (seconds / (leastBinSeconds * merged)),
            (frames.length + merged - 1) / merged);
    Timeline copy =
        new Timeline(
            leastBinSeconds * merged, new long[bins], new long[bins], new double[bins], reported);
    for (int bin = 0; bin < frames.length; bin++) {
      copy.frames[bin / merged] += frames[bin];
      copy.frameErrors[bin / merged] += frameErrors[bin];
      copy.powers[bin / merged] += powers[bin];
    }
    return copy;
  }

  /** The part of this timeline before a time, to the nearest bin. */
  public Timeline until(double seconds) {
    int bins = binSeconds == 0 ? 0 : (int) Math.min(frames.length, 1 + seconds / binSeconds);
    return new Timeline(
        binSeconds,
        Arrays.copyOf(frames, bins),
        Arrays.copyOf(frameErrors, bins),
        Arrays.copyOf(powers, bins),
        reported.stream().filter(event -> event.seconds() < seconds).toList());
  }

  /** Each bin's power as a part of the usual one; NaN for a bin with no frames. */
  public double[] relativePowers() {
    double[] means =
        IntStream.range(0, frames.length).mapToDouble(bin -> powers[bin] / frames[bin]).toArray();
    double usual =
        StatUtils.percentile(Arrays.stream(means).filter(mean -> mean > 0).toArray(), 80);
    return Arrays.stream(means).map(mean -> mean / usual).toArray();
  }

  /** All events in order: those of single bursts, and the fades that are slower than a burst. */
  public List<LinkEvent> events() {
    double[] relative = relativePowers();
    BitSet faded = new BitSet();
    for (int bin = 0; bin < relative.length; bin++) {
      faded.set(
          bin, Double.isNaN(relative[bin]) ? bin > 0 && faded.get(bin - 1) : relative[bin] < FADED);
    }
    Predicate<Span> explained =
        run ->
            reported.stream()
                .filter(event -> event.kind() != LinkEvent.Kind.CHANGE)
                .anyMatch(
                    event ->
                        event.seconds() < (run.to() + 1) * binSeconds
                            && event.seconds() + event.durationSeconds()
                                > (run.from() - 1) * binSeconds
                            && event.durationSeconds() > (run.length() - 4) * binSeconds / 2);
    Stream<LinkEvent> fades =
        Vectors.runs(faded).stream()
            .filter(
                run ->
                    IntStream.range(run.from(), run.to()).filter(bin -> frames[bin] > 0).count() > 1
                        && !explained.test(run))
            .map(
                run ->
                    new LinkEvent(
                        LinkEvent.Kind.FADE,
                        run.from() * binSeconds,
                        run.length() * binSeconds,
                        0));
    return Stream.concat(reported.stream(), fades)
        .sorted(Comparator.comparingDouble(LinkEvent::seconds))
        .toList();
  }
}
