package org.luxrig.scheme.ofdm;

/**
 * A subcarrier with rectangular Gray QAM of unit energy.
 *
 * @param power its share of the signal, where the subcarriers' mean is 1
 */
record Carrier(int index, Alphabet real, Alphabet imaginary, double power) {
  static Carrier qam(int index, int bits, double power) {
    return of(index, (bits + 1) / 2, bits / 2, power);
  }

  static Carrier of(int index, int realBits, int imaginaryBits, double power) {
    double step = Math.sqrt(3.0 / ((1 << (2 * realBits)) + (1 << (2 * imaginaryBits)) - 2));
    return new Carrier(
        index, Alphabet.even(realBits, step), Alphabet.even(imaginaryBits, step), power);
  }

  int bits() {
    return real.bits() + imaginary.bits();
  }
}
