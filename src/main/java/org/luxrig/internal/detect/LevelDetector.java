package org.luxrig.internal.detect;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.internal.model.FftFilter;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.Phases;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;

/**
 * A soft-output sequence detector for drive levels on a link's model. A {@link TrellisSearch}
 * handles the nearest symbols. The whole model then predicts the interference of the others from
 * those decisions, that is subtracted, and the search runs again.
 */
public final class LevelDetector {
  /** A prior cost of this size or more rules a level out. */
  static final float IMPOSSIBLE = 1e5f;

  /** One search is enough if the table leaves less than this part of the noise unexplained. */
  private static final double NEGLIGIBLE = 0.03;

  private static final int MOST_SEARCHES = 4;

  /** The searches stop when fewer than this part of the decisions change. */
  private static final double SETTLED = 1e-3;

  /** What wrong decisions are taken to leave of the table's error, once it has been corrected. */
  private static final double LEFT_AFTER_CORRECTION = 0.1;

  private final ModelledLink link;
  private final float[] drives;
  private final BranchTable table;
  private final Trellis first;
  private final Trellis corrected;
  private final FftFilter whitener;
  private final boolean corrects;

  /** Prepares for frames whose chips each have one of 2, 4, 8 or 16 levels. */
  public LevelDetector(LinkModel known, float[] levels) {
    link = ModelledLink.of(known);
    drives = Arrays.copyOf(levels, levels.length + 1);
    drives[levels.length] = (float) link.idleLevel();
    NoiseModel noise = link.model().noise();
    table =
        new BranchTable(
            link.model(), drives, Long.SIZE / Integer.numberOfTrailingZeros(levels.length));
    first = new Trellis(table, noise, 1);
    corrected = new Trellis(table, noise, LEFT_AFTER_CORRECTION);
    whitener = noise.whitener();
    corrects = StatUtils.sum(table.leftOver) > NEGLIGIBLE * noise.meanVariance();
  }

  /**
   * Returns what gives the cost, or negative log-likelihood, of each level of each chip of some
   * frames. It takes prior costs in the same order, and leaves a chip's own out of its result, so
   * that a decoder and the detector can take turns.
   */
  public UnaryOperator<float[]> detect(Frames frames) {
    return new Turns(frames);
  }

  /** Keeps the decisions of one iteration for the next. */
  private final class Turns implements UnaryOperator<float[]> {
    private final FrameStream stream;
    private final float[] white;

    /** For each chip of the stream, its place among the frames' chips, or -1 if it is idle. */
    private final int[] places;

    /** What idle chips add to the tails, in which a survivor has them as the first level. */
    private final float[] idleTails;

    private int[] decided = new int[0];

    Turns(Frames frames) {
      stream = link.stream(frames);
      white = whitener.apply(link.samples(frames));
      places = new int[stream.length()];
      Arrays.fill(places, -1);
      float[] idle = new float[places.length];
      Arrays.fill(idle, table.lights[drives.length - 1]);
      for (int frame = 0, place = 0; frame < frames.count(); frame++) {
        for (int n = frames.starts()[frame];
            n < frames.starts()[frame] + stream.frameChips();
            n++) {
          places[n] = place++;
          idle[n] = 0;
        }
      }
      idleTails =
          Phases.join(table.tails.stream().map(tail -> tail.apply(idle)).toArray(float[][]::new));
    }

    @Override
    public float[] apply(float[] priors) {
      int searches = corrects && decided.length == 0 ? MOST_SEARCHES : 1;
      float[] costs = new float[priors.length];
      for (int search = 0; search < searches && priors.length > 0; search++) {
        int[] before = decided;
        boolean correcting = corrects && before.length > 0;
        float[] samples = Signals.plus(correcting ? withoutFarSymbols() : white, -1, idleTails);
        decided =
            new TrellisSearch(correcting ? corrected : first, samples, places, priors, costs).run();
        if (correcting
            && IntStream.range(0, before.length).filter(n -> before[n] != decided[n]).count()
                < SETTLED * before.length) {
          break;
        }
      }
      return costs;
    }

    private float[] withoutFarSymbols() {
      float[] whole = whitener.apply(link.model().expect(BranchTable.pick(drives, decided)));
      return Signals.plus(Signals.plus(white, -1, whole), 1, table.expect(decided));
    }
  }
}
