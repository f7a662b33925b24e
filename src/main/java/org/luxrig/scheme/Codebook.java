package org.luxrig.scheme;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.luxrig.channel.LedCurve;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/** The drive levels of every message of a scheme, one row a message. */
public record Codebook(float[][] words) {
  private static final int SAMPLED_CHIPS = 1 << 19;

  /** Longer lags change a flicker ratio negligibly. */
  private static final int MOST_LAG = 1024;

  /** Lists a scheme's codewords, if it has few enough and one for each message. */
  public static Optional<Codebook> of(Scheme scheme) {
    int bits = scheme.bitsPerFrame();
    if (bits > Messages.MAX_LISTED_BITS || scheme.hasMemory()) {
      return Optional.empty();
    }
    return Optional.of(
        encoded(scheme, Messages.toBits(IntStream.range(0, 1 << bits).toArray(), bits)));
  }

  /** The whole codebook, or else random frames and their complements, whose bits are balanced. */
  public static Codebook sampleOf(Scheme scheme) {
    return of(scheme)
        .orElseGet(
            () -> {
              int half =
                  Math.max(2, Math.min(256, SAMPLED_CHIPS / scheme.chipsPerFrame()))
                      * scheme.bitsPerFrame();
              byte[] bits = RandomStreams.bits(RandomStreams.of(0, "codebook", 0), 2 * half);
              for (int i = 0; i < half; i++) {
                bits[half + i] = (byte) (1 - bits[i]);
              }
              return encoded(scheme, bits);
            });
  }

  private static Codebook encoded(Scheme scheme, byte[] bits) {
    float[] chips = scheme.encode(bits);
    int length = scheme.chipsPerFrame();
    float[][] words = new float[chips.length / length][];
    Arrays.setAll(words, m -> Arrays.copyOfRange(chips, m * length, (m + 1) * length));
    return new Codebook(words);
  }

  /** The same codebook after an LED's curve. */
  Codebook through(LedCurve curve) {
    return new Codebook(Arrays.stream(words).map(curve::apply).toArray(float[][]::new));
  }

  public int chipsPerFrame() {
    return words[0].length;
  }

  /** The words of some messages, one after the other. */
  public float[] encode(int[] messages) {
    int length = chipsPerFrame();
    float[] chips = new float[messages.length * length];
    for (int m = 0; m < messages.length; m++) {
      System.arraycopy(words[messages[m]], 0, chips, m * length, length);
    }
    return chips;
  }

  /** One row for each message, with no header. */
  public String toCsv() {
    StringBuilder csv = new StringBuilder();
    for (float[] word : words) {
      for (int i = 0; i < word.length; i++) {
        csv.append(word[i] == 0 ? "0" : word[i] == 1 ? "1" : Float.toString(word[i]))
            .append(i + 1 < word.length ? ',' : '\n');
      }
    }
    return csv.toString();
  }

  /** The mean drive level (Ülkar 2020, eq. 3.8). */
  public double dimming() {
    return Arrays.stream(words).mapToDouble(Signals::mean).average().orElseThrow();
  }

  /**
   * The most chips in a row that are all dark or all lit, in any sequence of frames sent back to
   * back. Empty if a word is all one or the other, so that there is no limit.
   */
  public OptionalInt longestRun() {
    int longest = 0;
    for (boolean lit : new boolean[] {false, true}) {
      int leading = 0;
      int trailing = 0;
      for (float[] word : words) {
        int run = 0;
        for (int i = 0; i < word.length; i++) {
          run = (word[i] > 0) == lit ? run + 1 : 0;
          longest = Math.max(longest, run);
          leading = run == i + 1 ? Math.max(leading, run) : leading;
        }
        trailing = Math.max(trailing, run);
      }
      if (leading == chipsPerFrame()) {
        return OptionalInt.empty();
      }
      longest = Math.max(longest, leading + trailing);
    }
    return OptionalInt.of(longest);
  }

  /** The most chips in a row that are all dark or all lit, with the words sent in this order. */
  public int longestRunInOrder() {
    int longest = 0;
    int run = 0;
    boolean lit = false;
    for (float[] word : words) {
      for (float chip : word) {
        run = (chip > 0) == lit ? run + 1 : 1;
        lit = chip > 0;
        longest = Math.max(longest, run);
      }
    }
    return longest;
  }

  /**
   * The energy of the words' mean spectrum below half the Nyquist frequency, over that above it
   * (Ülkar 2020, section 3.5). The spectrum is continuous and includes the words' mean level.
   */
  public double flickerRatio() {
    // Integrating the spectrum over each half band turns it into a sum over the autocorrelation.
    double even = 0;
    double odd = 0;
    for (float[] word : words) {
      for (int i = 0; i < word.length; i++) {
        even += Math.PI / 2 * word[i] * word[i];
        for (int lag = 1; i + lag < word.length && lag < MOST_LAG; lag += 2) {
          odd += (lag % 4 == 1 ? 2.0 : -2.0) / lag * word[i] * word[i + lag];
        }
      }
    }
    return (even + odd) / (even - odd);
  }
}
