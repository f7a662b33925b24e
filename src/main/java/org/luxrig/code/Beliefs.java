package org.luxrig.code;

import java.util.Arrays;

/**
 * Log-likelihoods of a run of bits, in groups. A group of m bits has 2^m of them, up to an additive
 * constant, and its first bit is the most significant. This is the reliability matrix of soft
 * Reed-Solomon decoding. With groups of one bit it is a list of log-likelihood ratios.
 */
public record Beliefs(int groupBits, float[] scores) {
  /** From the log-likelihood of 1 against 0 for each bit. */
  public static Beliefs ofOdds(float[] odds) {
    float[] scores = new float[2 * odds.length];
    for (int i = 0; i < odds.length; i++) {
      scores[2 * i + 1] = odds[i];
    }
    return new Beliefs(1, scores);
  }

  /** From decisions, each as sure as any other. */
  public static Beliefs ofBits(byte[] bits) {
    float[] scores = new float[2 * bits.length];
    for (int i = 0; i < bits.length; i++) {
      scores[2 * i + 1] = 2 * bits[i] - 1;
    }
    return new Beliefs(1, scores);
  }

  public int groups() {
    return scores.length >> groupBits;
  }

  /** A group's likeliest value. Ties go to the lowest. */
  public int likeliest(int group) {
    int first = group << groupBits;
    int best = first;
    for (int i = first + 1; i < first + (1 << groupBits); i++) {
      best = scores[i] > scores[best] ? i : best;
    }
    return best - first;
  }

  /** The first {@code count} bits of the likeliest values. */
  public byte[] bits(int count) {
    byte[] bits = new byte[count];
    if (groupBits == 1) {
      for (int i = 0; i < count; i++) {
        bits[i] = (byte) (scores[2 * i + 1] > scores[2 * i] ? 1 : 0);
      }
      return bits;
    }
    for (int group = 0, at = 0; at < count; group++) {
      int value = likeliest(group);
      for (int bit = groupBits - 1; bit >= 0 && at < count; bit--) {
        bits[at++] = (byte) (value >> bit & 1);
      }
    }
    return bits;
  }

  /** For the first {@code count} bits, the best score with a 1 less the best with a 0. */
  public float[] odds(int count) {
    Beliefs single = regrouped(1);
    float[] odds = new float[count];
    for (int i = 0; i < count; i++) {
      odds[i] = single.scores[2 * i + 1] - single.scores[2 * i];
    }
    return odds;
  }

  /** The same bits in groups of another size. Bits that fill no whole group are dropped. */
  public Beliefs regrouped(int bits) {
    if (bits == groupBits) {
      return this;
    }
    if (bits % groupBits == 0) {
      return joined(bits / groupBits);
    }
    return groupBits % bits == 0 ? split(groupBits / bits) : regrouped(1).regrouped(bits);
  }

  private Beliefs joined(int parts) {
    int bits = parts * groupBits;
    float[] result = new float[(groups() / parts) << bits];
    for (int group = 0; group < groups() / parts; group++) {
      int first = group << bits;
      for (int part = 0; part < parts; part++) {
        int source = (group * parts + part) << groupBits;
        // Downwards, so that the sums over the earlier parts are read before they are replaced.
        for (int value = (1 << ((part + 1) * groupBits)) - 1; value >= 0; value--) {
          result[first + value] =
              result[first + (value >> groupBits)]
                  + scores[source + (value & (1 << groupBits) - 1)];
        }
      }
    }
    return new Beliefs(bits, result);
  }

  private Beliefs split(int parts) {
    int bits = groupBits / parts;
    float[] result = new float[(groups() * parts) << bits];
    Arrays.fill(result, Float.NEGATIVE_INFINITY);
    for (int i = 0; i < scores.length; i++) {
      for (int part = 0; part < parts; part++) {
        int place =
            (((i >> groupBits) * parts + part) << bits)
                + (i >> ((parts - 1 - part) * bits) & (1 << bits) - 1);
        result[place] = scores[i] > result[place] ? scores[i] : result[place];
      }
    }
    return new Beliefs(bits, result);
  }
}
