package org.luxrig.internal.detect;

import java.util.Arrays;
import java.util.BitSet;
import org.luxrig.internal.model.FftFilter;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;

/**
 * Maximum likelihood for a block code on a learned model, in two steps. A linear discriminant
 * behind an equaliser scores all words, and keeps a few for each frame. Those are then judged by
 * the whole model, on every sample, with the neighbouring frames at their best guesses.
 */
final class CodewordDetector implements Receiver {
  /** The shortlist has at most so many words, within this log-likelihood of the first. */
  private static final int SHORTLIST = 12;

  private static final float MARGIN = 20;

  /** An impulse misleads the discriminant, so then the list is longer and has no margin. */
  private static final int SHORTLIST_AMONG_IMPULSES = 24;

  private static final int SWEEPS = 3;

  private final ModelledLink link;
  private final Codebook codebook;
  private final int bits;
  private final int perChip;
  private final FftFilter whitener;
  private final NoiseCost cost;
  private final CodewordTemplates templates;

  CodewordDetector(Codebook codebook, int bits, LinkModel known) {
    link = ModelledLink.of(known);
    this.codebook = codebook;
    this.bits = bits;
    perChip = link.model().samplesPerChip();
    whitener = link.model().noise().whitener();
    cost = new NoiseCost(link.model().noise().states());
    templates = new CodewordTemplates(codebook, known);
  }

  @Override
  public byte[] decode(Frames frames) {
    int[][] shortlists = new int[frames.count()][];
    boolean gaussian = !link.model().noise().states().hasImpulses();
    int length = gaussian ? SHORTLIST : SHORTLIST_AMONG_IMPULSES;
    float margin = gaussian ? MARGIN : Float.MAX_VALUE;
    templates.score(frames, (frame, scores) -> shortlists[frame] = highest(scores, length, margin));
    int[] decided = Arrays.stream(shortlists).mapToInt(list -> list[0]).toArray();
    float[] innovations = whitener.apply(link.residual(frames, codebook.encode(decided)));
    BitSet doubtful = new BitSet();
    doubtful.set(0, decided.length);
    for (int sweep = 0; sweep < SWEEPS && !doubtful.isEmpty(); sweep++) {
      BitSet next = new BitSet();
      for (int frame = doubtful.nextSetBit(0); frame >= 0; frame = doubtful.nextSetBit(frame + 1)) {
        int first = perChip * (frames.starts()[frame] + templates.span().from());
        int best = likeliest(shortlists[frame], decided[frame], innovations, first);
        if (best != decided[frame]) {
          exchange(decided[frame], best, innovations, first);
          decided[frame] = best;
          next.set(Math.max(0, frame - 2), Math.min(decided.length, frame + 3));
        }
      }
      doubtful = next;
    }
    return Messages.toBits(decided, bits);
  }

  /** The indices of the highest scores, the highest first. */
  private static int[] highest(float[] scores, int most, float margin) {
    int[] list = new int[most + 1];
    int count = 0;
    float threshold = Float.NEGATIVE_INFINITY;
    for (int word = above(scores, 0, threshold);
        word < scores.length;
        word = above(scores, word + 1, threshold)) {
      int place = count;
      for (; place > 0 && scores[list[place - 1]] < scores[word]; place--) {
        list[place] = list[place - 1];
      }
      list[place] = word;
      count = Math.min(most, count + 1);
      threshold =
          Math.max(scores[list[0]] - margin, count == most ? scores[list[most - 1]] : threshold);
    }
    while (count > 1 && scores[list[count - 1]] < scores[list[0]] - margin) {
      count--;
    }
    return Arrays.copyOf(list, Math.max(1, count));
  }

  /** The next score above a threshold. Most of the time goes here, so it is a loop of its own. */
  private static int above(float[] scores, int from, float threshold) {
    for (int word = from; word < scores.length; word++) {
      if (scores[word] > threshold) {
        return word;
      }
    }
    return scores.length;
  }

  /** Of some words, the one that leaves the likeliest innovations in place of the current one. */
  private int likeliest(int[] words, int current, float[] innovations, int first) {
    if (words.length == 1) {
      return current;
    }
    float[] alone = templates.whitened(current).clone();
    int from = Math.max(0, -first);
    int to = Math.min(alone.length, innovations.length - first);
    for (int i = from; i < to; i++) {
      alone[i] += innovations[first + i];
    }
    int best = current;
    float least = Float.POSITIVE_INFINITY;
    float[] costs = new float[alone.length];
    for (int word : words) {
      float[] template = templates.whitened(word);
      float[] precisions = templates.precisions(word);
      for (int i = from; i < to; i++) {
        float error = alone[i] - template[i];
        costs[i] = cost.of(error * error * precisions[i]);
      }
      float total = templates.logDeviation(word);
      for (int i = from; i < to; i++) {
        total += costs[i];
      }
      if (total < least) {
        least = total;
        best = word;
      }
    }
    return best;
  }

  private void exchange(int old, int word, float[] innovations, int first) {
    float[] before = templates.whitened(old);
    float[] after = templates.whitened(word);
    for (int i = Math.max(0, -first); i < Math.min(after.length, innovations.length - first); i++) {
      innovations[first + i] += before[i] - after[i];
    }
  }
}
