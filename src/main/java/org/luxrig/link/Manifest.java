package org.luxrig.link;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;

/**
 * The description of a generator waveform's content, which every burst's header repeats.
 *
 * @param schemeTag tells schemes' transmitters apart
 * @param key a file's checksum, or the seed of random frames
 */
public record Manifest(Kind kind, int schemeTag, int guardChips, int frames, int key) {
  /** The longest guard that a header can state. */
  public static final int MAX_GUARD = (1 << Header.GUARD_BITS) - 1;

  private static final int TAG_FRAMES = 128;
  private static final int TAG_CHIPS = 128;

  /** What follows the headers. */
  public enum Kind {
    PROBE,
    FILE,
    RANDOM_FRAMES
  }

  /** For frames of a scheme, on a channel whose memory is at most that many chips. */
  public static Manifest of(Kind kind, Scheme scheme, int channelMemory, int frames, int key) {
    return new Manifest(kind, tag(scheme), scheme.guardChips(channelMemory), frames, key);
  }

  /** Whether this scheme's transmitter made the frames. */
  boolean isOf(Scheme scheme) {
    return schemeTag == tag(scheme);
  }

  /** A hash of what the transmitter does, so that an adapted model still has its original's. */
  private static int tag(Scheme scheme) {
    int frames = Math.max(scheme.interleavedFrames(), 1 + TAG_FRAMES / scheme.chipsPerFrame());
    float[] chips =
        scheme.encode(
            RandomStreams.bits(RandomStreams.of(0, "tag", 0), frames * scheme.bitsPerFrame()));
    CRC32 crc = new CRC32();
    crc.update(
        ByteBuffer.allocate(2 * Integer.BYTES)
            .putInt(scheme.bitsPerFrame())
            .putInt(scheme.chipsPerFrame())
            .array());
    for (int n = 0; n < TAG_CHIPS; n++) {
      // No usual level lies at this threshold, where another processor might round it otherwise.
      crc.update(chips[n] > 0.4567f ? 1 : 0);
    }
    return (int) crc.getValue() & 0xFFFF;
  }
}
