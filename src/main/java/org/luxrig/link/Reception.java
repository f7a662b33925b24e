package org.luxrig.link;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.internal.model.LearnedLink;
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
 */
public record Reception(
    LinkModel model, List<Stretch> stretches, List<Span> lost, long periodChips) {
  /**
   * One burst, or as much of it as the capture holds.
   *
   * @param firstChip where in the burst its samples begin
   * @param indices which of the waveform's frames these are
   */
  public record Stretch(int burst, int firstChip, Span indices, Frames frames) {}

  /** Each frame once, as the mean of its repeats, which has less noise than any of them. */
  public List<Stretch> averaged() {
    Map<Integer, List<Stretch>> bursts =
        stretches.stream()
            .collect(Collectors.groupingBy(Stretch::burst, TreeMap::new, Collectors.toList()));
    return bursts.values().stream().flatMap(repeats -> runs(repeats).stream()).toList();
  }

  private List<Stretch> runs(List<Stretch> repeats) {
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
    int[] counts = new int[length];
    Map<Integer, Integer> starts = new HashMap<>();
    BitSet held = new BitSet();
    for (Stretch one : repeats) {
      int[] own = one.frames.starts();
      int to = own[own.length - 1] + model.framing().stride() + FrameExtractor.FRAME_MARGIN;
      for (int n = own[0] - FrameExtractor.FRAME_MARGIN; n < to; n++) {
        int place = one.firstChip + n;
        mean[place] += (one.frames.samples()[n] - mean[place]) / ++counts[place];
        for (int s = 0; s < perChip; s++) {
          fine[place * perChip + s] +=
              (one.frames.fine()[n * perChip + s] - fine[place * perChip + s]) / counts[place];
        }
      }
      for (int i = 0; i < own.length; i++) {
        starts.put(one.indices.from() + i, one.firstChip + own[i]);
      }
      held.set(one.indices.from(), one.indices.to());
    }
    List<Stretch> runs = new ArrayList<>();
    for (int from = held.nextSetBit(0);
        from >= 0;
        from = held.nextSetBit(held.nextClearBit(from))) {
      Span run = new Span(from, held.nextClearBit(from));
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
