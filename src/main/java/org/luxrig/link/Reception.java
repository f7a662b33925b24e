package org.luxrig.link;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The frames that were received from a capture of a generator's waveform.
 *
 * @param stretches in the order in which they were recorded, repeats too
 * @param lost the frames of each burst whose heading was found, but not its pilots
 * @param periodChips the length of the waveform
 * @param lostReports one for each of the bursts that were lost
 */
public record Reception(
    LinkModel model,
    List<Stretch> stretches,
    List<Span> lost,
    long periodChips,
    List<BurstReport> lostReports) {
  /** A reception that says nothing more of its lost bursts. */
  public Reception(LinkModel model, List<Stretch> stretches, List<Span> lost, long periodChips) {
    this(model, stretches, lost, periodChips, Collections.nCopies(lost.size(), BurstReport.NONE));
  }

  /**
   * One burst, or as much of it as the capture holds.
   *
   * @param firstChip where in the burst its samples begin
   * @param indices which of the waveform's frames these are
   * @param report with times from the start of the recording
   */
  public record Stretch(int burst, int firstChip, Span indices, Frames frames, BurstReport report) {
    /** A stretch of which nothing more is known. */
    public Stretch(int burst, int firstChip, Span indices, Frames frames) {
      this(burst, firstChip, indices, frames, BurstReport.NONE);
    }
  }

  /** What happened to the link during the bursts, in the order of the recording. */
  public List<LinkEvent> events() {
    List<LinkEvent> events = List.of();
    for (BurstReport burst :
        Stream.concat(stretches.stream().map(Stretch::report), lostReports.stream())
            .sorted(Comparator.comparingDouble(BurstReport::startSeconds))
            .toList()) {
      events = burst.after(events);
    }
    return events;
  }

  /**
   * Each frame once, as the mean of its repeats, which has less noise than any of them. Each chip
   * counts by its reliability, so one repeat fills in what was blocked in another.
   */
  public List<Stretch> averaged() {
    Map<Integer, List<Stretch>> bursts =
        stretches.stream()
            .collect(Collectors.groupingBy(Stretch::burst, TreeMap::new, Collectors.toList()));
    return bursts.values().stream().flatMap(repeats -> runs(repeats).stream()).toList();
  }

  private List<Stretch> runs(List<Stretch> repeats) {
    if (repeats.size() == 1) {
      return repeats;
    }
    int peakLag = LearnedLink.of(model.channel()).signal().peakLag();
    int length =
        repeats.stream()
            .mapToInt(one -> one.firstChip + one.frames.samples().length)
            .max()
            .orElseThrow();
    float[] mean = new float[length];
    int perChip = repeats.get(0).frames.fine().length / repeats.get(0).frames.samples().length;
    // Chips that no repeat of the burst covers are filled with the idle level.
    float[] fine =
        perChip == 0
            ? new float[0]
            : LearnedLink.of(model.channel())
                .expect(Signals.scaled(mean, 0, model.framing().idleLevel()));
    float[] weights = new float[length];
    Map<Integer, Integer> starts = new HashMap<>();
    BitSet held = new BitSet();
    for (Stretch one : repeats) {
      int[] own = one.frames.starts();
      int to = own[own.length - 1] + model.framing().stride() + FrameExtractor.FRAME_MARGIN;
      for (int n = own[0] - FrameExtractor.FRAME_MARGIN; n < to; n++) {
        int place = one.firstChip + n;
        float[] reliability = one.frames.reliability();
        int chip = Math.max(0, Math.min(reliability.length - 1, n - peakLag));
        float weight = reliability.length == 0 ? 1 : Math.max(1e-6f, reliability[chip]);
        weights[place] += weight;
        float share = weights[place] / weight;
        mean[place] += (one.frames.samples()[n] - mean[place]) / share;
        for (int s = 0; s < perChip; s++) {
          fine[place * perChip + s] +=
              (one.frames.fine()[n * perChip + s] - fine[place * perChip + s]) / share;
        }
      }
      for (int i = 0; i < own.length; i++) {
        starts.put(one.indices.from() + i, one.firstChip + own[i]);
      }
      held.set(one.indices.from(), one.indices.to());
    }
    List<Stretch> runs = new ArrayList<>();
    for (Span run : Vectors.runs(held)) {
      int[] places =
          IntStream.range(run.from(), run.to())
              .map(frame -> starts.getOrDefault(frame, 0))
              .toArray();
      runs.add(
          new Stretch(
              repeats.get(0).burst, 0, run, new Frames(mean, places, model.framing(), fine)));
    }
    return runs;
  }
}
