package org.luxrig.run;

import java.util.Optional;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.luxrig.signal.Estimate;

/**
 * Error counts, with the sums of squares from which their intervals follow. A lost burst counts as
 * frames that are all wrong, in half their bits.
 *
 * @param bitErrorSquares the sum over frames of each one's bit errors, squared
 * @param burstErrorSquares the sum over bursts of each one's frame errors, squared
 * @param burstCross the sum over bursts of frames times frame errors
 * @param burstFrameSquares the sum over bursts of frames, squared
 */
public record Tally(
    long bursts,
    long lostBursts,
    long frames,
    long frameErrors,
    long bits,
    long bitErrors,
    double bitErrorSquares,
    double burstErrorSquares,
    double burstCross,
    double burstFrameSquares) {
  static final Tally EMPTY = new Tally(0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  /** Counts one burst that had no error. */
  public static Tally clean(long frames, int bitsPerFrame) {
    return new Tally(1, 0, frames, 0, frames * bitsPerFrame, 0, 0, 0, 0, (double) frames * frames);
  }

  /** Counts one burst. */
  public static Tally of(byte[] sent, Optional<byte[]> decoded, int bitsPerFrame) {
    long frames = sent.length / bitsPerFrame;
    long frameErrors = 0;
    long bitErrors = 0;
    double squares = 0;
    byte[] bits = decoded.orElse(sent);
    for (int first = 0; first < sent.length; first += bitsPerFrame) {
      int wrong = decoded.isEmpty() ? (bitsPerFrame + 1) / 2 : 0;
      for (int i = first; i < first + bitsPerFrame; i++) {
        wrong += sent[i] ^ bits[i];
      }
      frameErrors += Integer.signum(wrong);
      bitErrors += wrong;
      squares += (double) wrong * wrong;
    }
    return new Tally(
        1,
        decoded.isEmpty() ? 1 : 0,
        frames,
        frameErrors,
        sent.length,
        bitErrors,
        squares,
        (double) frameErrors * frameErrors,
        (double) frames * frameErrors,
        (double) frames * frames);
  }

  /** The sum of this tally and another. */
  public Tally plus(Tally other) {
    return new Tally(
        bursts + other.bursts,
        lostBursts + other.lostBursts,
        frames + other.frames,
        frameErrors + other.frameErrors,
        bits + other.bits,
        bitErrors + other.bitErrors,
        bitErrorSquares + other.bitErrorSquares,
        burstErrorSquares + other.burstErrorSquares,
        burstCross + other.burstCross,
        burstFrameSquares + other.burstFrameSquares);
  }

  /** The frame error rate, with a Clopper-Pearson interval. */
  public Estimate frameErrorRate() {
    return Estimate.proportion((double) frameErrors / frames, independentFrames());
  }

  /**
   * The bit error rate. Bit errors come in clusters, so the interval counts only as many
   * independent bits as would give the variance that is seen from frame to frame.
   */
  public Estimate bitErrorRate() {
    double rate = (double) bitErrors / bits;
    double perFrame = (double) bits / frames;
    // A few errors say little about how large a cluster can be, so one wholly wrong frame is
    // assumed as well.
    double squares = bitErrorSquares + perFrame * perFrame / (frameErrors + 1);
    double errors = bitErrors + perFrame / (frameErrors + 1);
    double variance = squares - errors * errors / (frames + 1);
    double binomial = errors * (1 - errors / (bits + perFrame));
    double clustering = Math.max(1, Math.min(perFrame, variance / binomial));
    return Estimate.proportion(rate, independentFrames() * perFrame / clustering);
  }

  /**
   * The one-sided 95% upper bound of the bit error rate if bits failed independently, which they
   * seldom do. With no errors it is the usual 3/N.
   */
  public double independentBitErrorBound() {
    double mean =
        new GammaDistribution(null, bitErrors + 1.0, 1).inverseCumulativeProbability(0.95);
    return Math.min(1, mean / bits);
  }

  /**
   * The effective number of independent frames. It is the frame count, unless errors cluster in
   * some bursts more than chance explains.
   */
  private double independentFrames() {
    if (lostBursts == bursts) {
      return (double) bursts;
    }
    double rate = (double) frameErrors / frames;
    if (bursts < 2 || rate == 0 || rate == 1) {
      return (double) frames;
    }
    double scatter = burstErrorSquares - 2 * rate * burstCross + rate * rate * burstFrameSquares;
    double crowding = scatter * bursts / (bursts - 1) / (frames * rate * (1 - rate));
    boolean crowded = lostBursts > 0 || crowding > 1 + 5 * Math.sqrt(2.0 / (bursts - 1));
    return frames / (crowded ? Math.max(1, crowding) : 1);
  }
}
