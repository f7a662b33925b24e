package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.luxrig.code.Beliefs;

/**
 * A diagonal interleaver across frames. Each symbol keeps its place within a frame, and moves to
 * another frame of the same group, so a frame that is blocked costs each codeword a few symbols.
 *
 * @param depth the frames of a group; the last group of a burst may have fewer
 * @param symbols of one frame
 */
record FrameInterleaver(int depth, int symbols, int symbolBits) {
  /** The frame, of so many, that carries a symbol of a codeword. */
  private int carrier(int codeword, int symbol, int frames) {
    int first = codeword - codeword % depth;
    int size = Math.min(depth, frames - first);
    long shift = size > symbols ? (long) symbol * size / symbols : symbol;
    return first + (int) ((codeword - first + shift) % size);
  }

  byte[][] interleave(byte[][] codewords) {
    byte[][] frames = new byte[codewords.length][symbols * symbolBits];
    for (int codeword = 0; codeword < codewords.length; codeword++) {
      for (int symbol = 0; symbol < symbols; symbol++) {
        int at = symbol * symbolBits;
        System.arraycopy(
            codewords[codeword],
            at,
            frames[carrier(codeword, symbol, frames.length)],
            at,
            symbolBits);
      }
    }
    return frames;
  }

  /** Returns what is known of each codeword, given what is known of each frame. */
  IntFunction<Beliefs> deinterleave(int count, IntFunction<Beliefs> frame) {
    float[][] frames = new float[count][];
    Arrays.setAll(frames, i -> frame.apply(i).regrouped(symbolBits).scores());
    return codeword -> {
      float[] scores = new float[symbols << symbolBits];
      for (int symbol = 0; symbol < symbols; symbol++) {
        int at = symbol << symbolBits;
        System.arraycopy(frames[carrier(codeword, symbol, count)], at, scores, at, 1 << symbolBits);
      }
      return new Beliefs(symbolBits, scores);
    };
  }
}
