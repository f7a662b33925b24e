package org.luxrig.scheme;

/** Converts between bits, one a byte with the most significant first, and message numbers. */
public final class Messages {
  /** The most bits a frame may have for its codewords to be listed or searched one by one. */
  public static final int MAX_LISTED_BITS = 14;

  private Messages() {}

  public static int[] of(byte[] bits, int bitsEach) {
    int[] messages = new int[bits.length / bitsEach];
    for (int m = 0; m < messages.length; m++) {
      for (int i = 0; i < bitsEach; i++) {
        messages[m] = messages[m] << 1 | bits[m * bitsEach + i];
      }
    }
    return messages;
  }

  public static byte[] toBits(int[] messages, int bitsEach) {
    byte[] bits = new byte[messages.length * bitsEach];
    for (int m = 0; m < messages.length; m++) {
      for (int i = 0; i < bitsEach; i++) {
        bits[m * bitsEach + i] = (byte) (messages[m] >> (bitsEach - 1 - i) & 1);
      }
    }
    return bits;
  }
}
