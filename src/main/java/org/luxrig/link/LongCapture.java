package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * A long capture, from which short windows are cut.
 *
 * @param samples less their mean, which is {@code mean}
 * @param bin how many of the recorded samples each of those is the mean of
 */
record LongCapture(float[] samples, double mean, Clocking clocking, int bin) {
  /** More samples a chip than twice this tell nothing more, so they are averaged down to it. */
  private static final int AMPLE_SAMPLES = 12;

  /** Chips on either side of a window, for a clock that strays and a channel that delays. */
  private static final int MARGIN = 48;

  /**
   * A part of the capture.
   *
   * @param first where it begins, in the capture's samples
   */
  record Window(Capture capture, int first) {
    Timing local(Timing inTrace) {
      return new Timing(inTrace.start() - first, inTrace.step());
    }

    Timing inTrace(Timing local) {
      return new Timing(local.start() + first, local.step());
    }
  }

  static LongCapture of(double[] values, Clocking clocking) {
    int bin = (int) Math.max(1, clocking.samplesPerChip() / AMPLE_SAMPLES);
    double mean = StatUtils.mean(values);
    float[] samples = new float[values.length / bin];
    for (int n = 0; n < samples.length * bin; n++) {
      samples[n / bin] += (float) ((values[n] - mean) / bin);
    }
    return new LongCapture(
        samples,
        mean,
        new Clocking(clocking.sampleRateHz() / bin, clocking.samplesPerChip() / bin),
        bin);
  }

  /** Its length in chips, at the stated rate. */
  int chips() {
    return (int) (samples.length / clocking.samplesPerChip());
  }

  /** Which of {@code count} chips at some timing it holds. */
  Span holds(Timing timing, int count) {
    int from = (int) Math.max(0, Math.min(count, Math.ceil(-timing.start() / timing.step())));
    int to = (int) Math.min(count, (samples.length - timing.start()) / timing.step());
    return new Span(from, Math.max(from, to));
  }

  /**
   * Puts the events of a burst on the recording's clock, which lacks the samples that were dropped.
   *
   * @param timing of the chip at which the events' own clock starts
   */
  List<LinkEvent> placed(List<LinkEvent> events, Timing timing) {
    List<LinkEvent> placed = new ArrayList<>();
    int missing = 0;
    for (LinkEvent event : events) {
      double seconds =
          (timing.at(event.seconds() * clocking.symbolRateHz()) - missing)
              / clocking.sampleRateHz();
      placed.add(
          new LinkEvent(
              event.kind(), Math.max(0, seconds), event.durationSeconds(), bin * event.samples()));
      missing += event.missingSamples();
    }
    return placed;
  }

  /** The samples of {@code count} chips at some timing, with a margin, as far as there are any. */
  Window around(Timing timing, int count) {
    int from = (int) Math.max(0, Math.min(samples.length - 1, timing.at(-MARGIN)));
    int to = (int) Math.max(from + 1, Math.min(samples.length, timing.at(count + MARGIN)));
    return new Window(new Capture(Arrays.copyOfRange(samples, from, to)), from);
  }
}
