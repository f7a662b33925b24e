package org.luxrig.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.BurstReport;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Leaves out the training frames that were blocked, faded or cut by a gap in the samples. */
final class SteadyFrames {
  /** Frames with less than this part of the usual power have faded. */
  private static final double FADED = 0.56;

  /** Power is judged over about this many chips. */
  private static final int JUDGED_CHIPS = 2048;

  /** Frames this near to a dip are left out too, since its edges are not exact. */
  private static final int MARGIN_CHIPS = 32;

  private SteadyFrames() {}

  /** The runs of steady frames in some bursts, each of which has a report. */
  static List<KnownFrames> of(List<KnownFrames> bursts, List<BurstReport> reports) {
    List<double[]> powers =
        IntStream.range(0, bursts.size())
            .mapToObj(i -> powers(bursts.get(i), reports.get(i)))
            .toList();
    double usual =
        StatUtils.percentile(powers.stream().flatMapToDouble(Arrays::stream).toArray(), 80);
    List<KnownFrames> runs = new ArrayList<>();
    for (int i = 0; i < bursts.size(); i++) {
      Frames frames = bursts.get(i).frames();
      BitSet steady = new BitSet();
      for (int frame = 0; frame < frames.count(); frame++) {
        steady.set(frame, powers.get(i)[frame] >= FADED * usual && isClear(frames, frame));
      }
      Vectors.runs(steady).stream().map(bursts.get(i)::part).forEach(runs::add);
    }
    return runs;
  }

  /** The mean power around each frame; all 0 where the link does not report it. */
  private static double[] powers(KnownFrames burst, BurstReport report) {
    int count = burst.frames().count();
    double[] powers = new double[count];
    int pieces =
        Math.max(1, Math.min(count, count * burst.frames().framing().stride() / JUDGED_CHIPS));
    for (Span piece :
        report.powers().length < count ? List.<Span>of() : new Span(0, count).split(pieces)) {
      Arrays.fill(powers, piece.from(), piece.to(), Signals.mean(report.powers(), piece));
    }
    return powers;
  }

  private static boolean isClear(Frames frames, int frame) {
    float[] reliability = frames.reliability();
    int start = frames.starts()[frame];
    int end = Math.min(reliability.length, start + frames.framing().stride() + MARGIN_CHIPS);
    return IntStream.range(Math.max(0, start - MARGIN_CHIPS), end)
        .allMatch(n -> reliability[n] == 1);
  }
}
