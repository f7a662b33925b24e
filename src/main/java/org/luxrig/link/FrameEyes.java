package org.luxrig.link;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Sampler;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Timing;

/** Eye diagrams of a burst's own frames, which have as many levels as the scheme. */
final class FrameEyes {
  private static final int TRACES = 240;
  private static final int POINTS = 5;

  /** Chips beyond the last trace, for an equaliser to reach into. */
  private static final int MARGIN = 160;

  private FrameEyes() {}

  /**
   * The eye after the matched filter, and behind an MMSE equaliser. Levels are parts of full drive.
   *
   * @param gain the reading for a unit of the model's samples
   */
  static List<Eye> of(
      Sampler capture,
      Timing timing,
      double gain,
      BurstLayout layout,
      LinkModel model,
      ChipStatistics chips) {
    int length = model.framing().frameChips();
    // The first and last chips of a frame are left out, since guards have a level of their own.
    int edge = model.framing().backToBack() || length < 3 ? 0 : 1;
    int[] centres =
        IntStream.of(layout.starts())
            .flatMap(start -> IntStream.range(start + edge, start + length - edge))
            .limit(TRACES)
            .toArray();
    Fir response = model.channel().response();
    int peak = response.firstLag() - response.alignedTo(Fir.identity()).firstLag();
    Fir matched = new Fir(new double[] {1 / response.passbandGain()}, peak);
    Fir equaliser = MmseAdapter.equaliser(model.channel().withLearned(null), chips).filter();
    int count = centres[centres.length - 1] + MARGIN;
    return Stream.of(matched, equaliser)
        .map(
            filter -> {
              double[][] traces = new double[centres.length][2 * POINTS + 1];
              for (int point = 0; point <= 2 * POINTS; point++) {
                float[] read = capture.read(timing.later((double) point / POINTS - 1), count);
                float[] levels =
                    filter.apply(Signals.scaled(read, 1 / gain, -Signals.mean(read) / gain));
                for (int trace = 0; trace < centres.length; trace++) {
                  traces[trace][point] =
                      Math.rint(1e3 * (model.framing().idleLevel() + levels[centres[trace]])) / 1e3;
                }
              }
              return new Eye(traces);
            })
        .toList();
  }
}
