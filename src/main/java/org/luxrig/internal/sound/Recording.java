package org.luxrig.internal.sound;

import java.util.Arrays;

/** What a card has recorded since a waveform was started. It is read as far as it is asked for. */
final class Recording {
  private final SoundCard card;
  private float[] samples = new float[0];
  private int length;

  Recording(SoundCard card) {
    this.card = card;
  }

  /** Waits for the samples from {@code first} on. */
  float[] get(int first, int count) {
    while (length < first + count) {
      float[] more = card.read();
      if (length + more.length > samples.length) {
        samples = Arrays.copyOf(samples, Math.max(first + count, 2 * length) + more.length);
      }
      System.arraycopy(more, 0, samples, length, more.length);
      length += more.length;
    }
    return Arrays.copyOfRange(samples, first, first + count);
  }
}
