package org.luxrig.internal.virtual.instruments;

/** The ways in which makers frame and spell their messages. */
enum Syntax {
  SCPI,

  /** A mnemonic may be cut anywhere after its short form. */
  TEKTRONIX,

  /** Every header starts from the root, and an upload has no block header. */
  SIGLENT,

  /** Lines end with CR LF. */
  RED_PITAYA;

  String terminator() {
    return this == RED_PITAYA ? "\r\n" : "\n";
  }

  /** Whether a header after a semicolon continues from the branch of the one before. */
  boolean keepsPath() {
    return this != SIGLENT;
  }
}
