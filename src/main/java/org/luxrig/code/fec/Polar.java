package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.luxrig.code.Beliefs;

/**
 * Polar codewords in natural order. The data takes the inputs of highest polarisation weight (He et
 * al. 2017), which needs no design noise. A length between powers of two leaves out the last bits,
 * which are zero if the last inputs are frozen.
 */
final class Polar implements Stage {
  /** The generator of each CRC that may follow the data, without its top bit. */
  static final Map<Integer, Integer> CHECKS =
      new TreeMap<>(Map.of(6, 0x21, 8, 0x07, 11, 0x621, 16, 0x1021));

  private static final int LIST = 8;
  private static final int LONG_LIST = 32;
  private static final float KNOWN = 1e9f;

  private final int length;
  private final int blockBits;
  private final int checkBits;
  private final int dataBits;
  private final boolean[] frozen;
  private final int[] places;

  /** Prepares codewords of {@code blockBits} data bits, and {@code checkBits} of CRC besides. */
  Polar(int length, int blockBits, int checkBits, int dataBits) {
    this.length = length;
    this.blockBits = blockBits;
    this.checkBits = checkBits;
    this.dataBits = dataBits;
    places =
        IntStream.range(0, length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -weight(i)))
            .limit((long) blockBits + checkBits)
            .mapToInt(i -> i)
            .sorted()
            .toArray();
    frozen = new boolean[2 * Integer.highestOneBit(length - 1)];
    Arrays.fill(frozen, true);
    IntStream.of(places).forEach(place -> frozen[place] = false);
  }

  private static double weight(int index) {
    return IntStream.range(0, Integer.SIZE - 1)
        .mapToDouble(bit -> (index >> bit & 1) * Math.pow(2, bit / 4.0))
        .sum();
  }

  @Override
  public int codedBits() {
    return (dataBits + blockBits - 1) / blockBits * length;
  }

  @Override
  public int blockSymbols() {
    return length;
  }

  @Override
  public byte[] encode(byte[] data) {
    byte[] coded = new byte[codedBits()];
    for (int block = 0; block * blockBits < dataBits; block++) {
      byte[] message =
          withCheck(Arrays.copyOfRange(data, block * blockBits, (block + 1) * blockBits));
      byte[] word = new byte[frozen.length];
      for (int i = 0; i < places.length; i++) {
        word[places[i]] = message[i];
      }
      System.arraycopy(transformed(word), 0, coded, block * length, length);
    }
    return coded;
  }

  /** The first {@code blockBits} bits, followed by their CRC. */
  private byte[] withCheck(byte[] bits) {
    byte[] message = Arrays.copyOf(bits, places.length);
    int generator = CHECKS.getOrDefault(checkBits, 0);
    int register = 0;
    for (int i = 0; checkBits > 0 && i < blockBits; i++) {
      register = register << 1 ^ ((register >> (checkBits - 1) ^ bits[i]) & 1) * generator;
    }
    for (int i = 0; i < checkBits; i++) {
      message[blockBits + i] = (byte) (register >> (checkBits - 1 - i) & 1);
    }
    return message;
  }

  /** Arıkan's transform, in place. It is its own inverse. */
  private static byte[] transformed(byte[] bits) {
    for (int half = 1; half < bits.length; half *= 2) {
      for (int first = 0; first < bits.length; first += 2 * half) {
        for (int i = first; i < first + half; i++) {
          bits[i] ^= bits[i + half];
        }
      }
    }
    return bits;
  }

  @Override
  public Beliefs decode(Beliefs coded, Effort effort, boolean inner) {
    float[] odds =
        (effort == Effort.HARD ? Beliefs.ofBits(coded.bits(codedBits())) : coded).odds(codedBits());
    ListDecoder decoder = new ListDecoder(frozen, effort == Effort.BEST ? LONG_LIST : LIST);
    byte[] data = new byte[dataBits];
    for (int block = 0; block * blockBits < dataBits; block++) {
      float[] forZero = new float[frozen.length];
      for (int i = 0; i < forZero.length; i++) {
        forZero[i] = i < length ? -odds[block * length + i] : KNOWN;
      }
      List<byte[]> list = decoder.decode(forZero);
      byte[] message =
          list.stream()
              .map(this::message)
              .filter(bits -> Arrays.equals(bits, withCheck(bits)))
              .findFirst()
              .orElseGet(() -> message(list.get(0)));
      System.arraycopy(
          message, 0, data, block * blockBits, Math.min(blockBits, dataBits - block * blockBits));
    }
    return Beliefs.ofBits(data);
  }

  private byte[] message(byte[] codeword) {
    byte[] inputs = transformed(codeword.clone());
    byte[] message = new byte[places.length];
    for (int i = 0; i < places.length; i++) {
      message[i] = inputs[places[i]];
    }
    return message;
  }
}
