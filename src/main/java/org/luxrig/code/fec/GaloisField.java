package org.luxrig.code.fec;

/** Arithmetic in GF(16) and GF(256), on the polynomials of IEEE 802.15.7. */
final class GaloisField {
  static final GaloisField OF_16 = new GaloisField(4, 0x13);
  static final GaloisField OF_256 = new GaloisField(8, 0x11D);

  final int bits;
  final int size;
  private final int[] powers;
  private final int[] logarithms;
  private final byte[] products;

  private GaloisField(int bits, int polynomial) {
    this.bits = bits;
    size = 1 << bits;
    powers = new int[size - 1];
    logarithms = new int[size];
    for (int i = 0, value = 1; i < size - 1; i++) {
      powers[i] = value;
      logarithms[value] = i;
      value = value << 1 ^ (value >= size / 2 ? polynomial : 0);
    }
    products = new byte[1 << 16];
    for (int a = 1; a < size; a++) {
      for (int b = 1; b < size; b++) {
        products[a << 8 | b] = (byte) power(logarithms[a] + logarithms[b]);
      }
    }
  }

  /** A power of the primitive element. */
  int power(int exponent) {
    return powers[Math.floorMod(exponent, size - 1)];
  }

  int log(int value) {
    return logarithms[value];
  }

  int times(int a, int b) {
    return products[(a << 8 | b) & 0xFFFF] & 0xFF;
  }

  int over(int a, int b) {
    return times(a, powers[logarithms[b] == 0 ? 0 : size - 1 - logarithms[b]]);
  }

  /** The value of a polynomial whose first {@code count} coefficients rise in degree. */
  int evaluate(int[] coefficients, int count, int x) {
    int sum = 0;
    for (int i = count - 1; i >= 0; i--) {
      sum = times(x, sum) ^ coefficients[i];
    }
    return sum;
  }

  /** Adds {@code factor} times the first {@code count} of {@code source} to {@code target}. */
  void addScaled(int[] target, int factor, int[] source, int count) {
    for (int i = 0; i < count; i++) {
      target[i] ^= times(factor, source[i]);
    }
  }
}
