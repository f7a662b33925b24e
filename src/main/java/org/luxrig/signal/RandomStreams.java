package org.luxrig.signal;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/**
 * Random streams that depend only on a seed and an index, never on threads or on the order of work.
 */
public final class RandomStreams {
  private RandomStreams() {}

  /** The stream for the {@code index}th piece of one kind of work. */
  public static UniformRandomProvider of(long seed, String purpose, long index) {
    long key = mix(mix(mix(seed) + purpose.hashCode()) + index);
    return RandomSource.XO_SHI_RO_256_PP.create(key);
  }

  /** Uniform random bits, one in each byte. */
  public static byte[] bits(UniformRandomProvider random, int count) {
    byte[] bits = new byte[count];
    random.nextBytes(bits);
    for (int i = 0; i < count; i++) {
      bits[i] &= 1;
    }
    return bits;
  }

  private static long mix(long value) {
    return RandomSource.SPLIT_MIX_64.create(value).nextLong();
  }
}
