package org.luxrig.link;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.luxrig.InputException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Messages;
import org.luxrig.signal.RandomStreams;

/**
 * A burst's header: the waveform's manifest and the burst's index, as on-off chips. Each six bits
 * become one of 64 biorthogonal words of 32 chips, so it survives noise that no frame would.
 *
 * @param burst the index of its burst in the waveform
 * @param version of the waveform: 2 if a probe of its own follows each header, or else 1
 */
record Header(Manifest manifest, int burst, int version) {
  static final int GUARD_BITS = 9;
  static final int BURST_BITS = 16;

  static final int NEWEST = 2;
  private static final List<Manifest.Kind> KINDS =
      List.of(Manifest.Kind.PROBE, Manifest.Kind.FILE, Manifest.Kind.RANDOM_FRAMES);
  private static final int[] FIELD_BITS = {3, 2, 16, GUARD_BITS, 32, 32, BURST_BITS};
  private static final int CHECK_BITS = 16;
  private static final int WORD_BITS = 6;
  private static final int WORD_CHIPS = 32;
  private static final int WORDS = 21;

  static final int CHIPS = WORDS * WORD_CHIPS;

  float[] chips() {
    int[] fields = {
      version,
      KINDS.indexOf(manifest.kind()),
      manifest.schemeTag(),
      manifest.guardChips(),
      manifest.frames(),
      manifest.key(),
      burst
    };
    ByteBuffer bits = ByteBuffer.allocate(WORDS * WORD_BITS);
    for (int i = 0; i < fields.length; i++) {
      bits.put(Messages.toBits(new int[] {fields[i]}, FIELD_BITS[i]));
    }
    bits.put(checksum(bits.array()));
    int[] words = Messages.of(bits.array(), WORD_BITS);
    byte[] scrambler = scrambler();
    return Vectors.of(CHIPS, n -> chip(words[n / WORD_CHIPS], n % WORD_CHIPS) ^ scrambler[n]);
  }

  /**
   * Reads equalised chips, which are positive for on, unless their checksum fails.
   *
   * @param name what to call the capture in messages
   */
  static Optional<Header> read(String name, float[] levels, int first) {
    return read(name, levels, first, new double[] {-1, -1, 1, 1});
  }

  /**
   * The same for a link that distorts.
   *
   * @param means the level of a chip for each pattern around it. Bit 0 of an index is the next
   *     chip, bit 1 the chip itself, and the rest are those before
   */
  static Optional<Header> read(String name, float[] levels, int first, double[] means) {
    byte[] scrambler = scrambler();
    int[] words = new int[WORDS];
    int decided = 0;
    for (int w = 0; w < WORDS; w++) {
      double least = Double.POSITIVE_INFINITY;
      int before = decided;
      for (int word = 0; word < 1 << WORD_BITS; word++) {
        double distance = 0;
        int pattern = before;
        for (int n = w * WORD_CHIPS; n < (w + 1) * WORD_CHIPS; n++) {
          pattern = pattern << 1 | (chip(word, n % WORD_CHIPS) ^ scrambler[n]);
          double error = levels[first + n - 1] - means[pattern & (means.length - 1)];
          distance += error * error;
        }
        // The chip after a word is not known yet, so both of its values count half.
        int last = pattern << 1 & (means.length - 1);
        distance +=
            Math.pow(
                levels[first + (w + 1) * WORD_CHIPS - 1] - (means[last] + means[last | 1]) / 2, 2);
        if (distance < least) {
          least = distance;
          words[w] = word;
          decided = pattern;
        }
      }
    }
    byte[] bits = Messages.toBits(words, WORD_BITS);
    if (!Arrays.equals(
        checksum(bits), Arrays.copyOfRange(bits, bits.length - CHECK_BITS, bits.length))) {
      return Optional.empty();
    }
    int[] fields = new int[FIELD_BITS.length];
    for (int i = 0, at = 0; i < fields.length; at += FIELD_BITS[i++]) {
      fields[i] = Messages.of(Arrays.copyOfRange(bits, at, at + FIELD_BITS[i]), FIELD_BITS[i])[0];
    }
    if (fields[0] < 1 || fields[0] > NEWEST || fields[1] >= KINDS.size()) {
      throw new InputException(name + ": a later luxrig made this waveform; upgrade luxrig");
    }
    return Optional.of(
        new Header(
            new Manifest(KINDS.get(fields[1]), fields[2], fields[3], fields[4], fields[5]),
            fields[6],
            fields[0]));
  }

  /** A row of the Hadamard matrix, which the word's top bit inverts. */
  private static int chip(int word, int place) {
    return Integer.bitCount(word & (WORD_CHIPS | place)) & 1;
  }

  private static byte[] scrambler() {
    return RandomStreams.bits(RandomStreams.of(0, "header", 0), CHIPS);
  }

  private static byte[] checksum(byte[] bits) {
    return Messages.toBits(
        new int[] {Vectors.crc32(bits, 0, bits.length - CHECK_BITS)}, CHECK_BITS);
  }
}
