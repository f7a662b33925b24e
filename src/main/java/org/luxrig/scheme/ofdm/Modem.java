package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;

/**
 * Turns symbols into chips and back. Values are ordered by symbol, then by subcarrier, then as real
 * and imaginary part. They are on the scale of the carrier's constellation.
 */
interface Modem {
  List<Carrier> carriers();

  /** The chips of a symbol, outside its prefix. */
  int size();

  int prefix();

  float[] modulate(float[] values);

  /**
   * Returns a function that estimates the constellation values of whole frames.
   *
   * @param receiver the name of one of the scheme's receivers
   */
  Function<Frames, float[]> demodulator(String receiver, LinkModel link, ModemScheme scheme);

  /**
   * Returns a sequence detector that gives the log-likelihood ratio of 1 against 0 for every bit of
   * whole frames. There is one only if each chip takes one of a few levels.
   */
  default Optional<Function<Frames, float[]>> sequenceDetector(LinkModel link) {
    return Optional.empty();
  }

  default int bits() {
    return carriers().stream().mapToInt(Carrier::bits).sum();
  }

  /** The alphabet of each of a symbol's values. */
  default Alphabet[] alphabets() {
    return carriers().stream()
        .flatMap(carrier -> Stream.of(carrier.real(), carrier.imaginary()))
        .toArray(Alphabet[]::new);
  }

  /** The values for whole symbols of bits. */
  default float[] map(byte[] bits) {
    Alphabet[] alphabets = alphabets();
    float[] values = new float[bits.length / bits() * alphabets.length];
    if (Alphabet.areBinary(alphabets)) {
      float[] levels = new float[2 * alphabets.length];
      IntStream.range(0, alphabets.length)
          .forEach(i -> System.arraycopy(alphabets[i].levels(), 0, levels, 2 * i, 2));
      for (int first = 0; first < values.length; first += alphabets.length) {
        for (int i = 0; i < alphabets.length; i++) {
          values[first + i] = levels[2 * i + bits[first + i]];
        }
      }
      return values;
    }
    for (int i = 0, at = 0; i < values.length; ) {
      for (Alphabet alphabet : alphabets) {
        values[i++] = alphabet.level(bits, at);
        at += alphabet.bits();
      }
    }
    return values;
  }
}
