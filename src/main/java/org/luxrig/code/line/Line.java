package org.luxrig.code.line;

import java.util.List;
import org.luxrig.code.Beliefs;

/** A line code applied to frames of a fixed size. Its state carries over from frame to frame. */
public interface Line {
  /** The most bits that a frame of a variable-length code may have. */
  int MOST_VARIABLE_BITS = 1024;

  /** The shortest frames that hold any {@code bits} bits in whole words. */
  static Line of(WordTable table, int bits) {
    return table.isVariableLength()
        ? VariableLengthLine.whole(table, bits)
        : ofWords(List.of(table), bits);
  }

  /** Frames whose words, all of one length, come from some tables in turn. */
  static Line ofWords(List<WordTable> tables, int bits) {
    return new FixedLengthLine(tables, bits);
  }

  int chips();

  /** Whether a frame's chips depend on the frames before it. */
  boolean hasMemory();

  /** Writes a frame's chips from {@code first} on, and returns the next frame's state. */
  int encode(byte[] bits, int state, float[] chips, int first);

  /**
   * Weighs every way of reading a frame, from any state.
   *
   * @param odds for each chip, the log-likelihood of on against off
   */
  Beliefs decode(float[] odds);

  /** The same from chips that are sliced at 0, as a receiver without soft values reads them. */
  Beliefs decodeSliced(float[] odds);

  /** What the code and the other chips' odds say of each chip. */
  float[] extrinsic(float[] odds);
}
