package org.luxrig.code.fec;

/** The decoding algorithm, by how much use it makes of soft information. */
public enum Effort {
  /** Decisions only: Berlekamp-Massey, syndromes, or Viterbi with the Hamming metric. */
  HARD,
  /** Reed-Solomon takes the likeliest symbols; every other code, the likelihoods. */
  SOFT,
  /** As {@link #SOFT}, but Reed-Solomon is decoded by Koetter and Vardy's algorithm. */
  KOETTER_VARDY,
  /** The nearest to maximum likelihood that runs fast. */
  BEST;

  /** Whether Reed-Solomon uses likelihoods, so that an inner decoder should pass them on. */
  boolean weighsSymbols() {
    return this == KOETTER_VARDY || this == BEST;
  }
}
