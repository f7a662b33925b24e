package org.luxrig.scheme;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.signal.Fir;

/**
 * A modulation and coding scheme. It turns bits into chips, and offers the receivers that turn
 * samples back into bits.
 */
public interface Scheme {
  /** The spec with every key written out. */
  String spec();

  int bitsPerFrame();

  int chipsPerFrame();

  /** How many of a frame's chips are cyclic prefixes, whose energy does not count towards Eb. */
  default int prefixChips() {
    return 0;
  }

  /** Turns whole frames of bits, one a byte, into drive levels from 0 to 1. */
  float[] encode(byte[] bits);

  /**
   * Whether a frame's chips depend on earlier frames in the same call, as with a running disparity.
   */
  default boolean hasMemory() {
    return false;
  }

  /**
   * Over how many frames in a row each codeword is interleaved. A receiver must be given whole
   * groups of that many, counted from the first frame that was encoded.
   */
  default int interleavedFrames() {
    return 1;
  }

  /** The chips to leave after each frame on a channel whose memory is that many chips. */
  int guardChips(int channelMemory);

  /** The names of the receivers, the default first. */
  List<String> receivers();

  /** The receiver to take on a measured link when none is named: the best practical one. */
  default String bestReceiver(LinkModel link) {
    return receivers().get(0);
  }

  /** One of {@link #receivers()}, given what is known of the link. */
  Receiver receiver(String name, LinkModel link);

  /** This scheme as a trained model, which can be adapted and saved, if it is one. */
  default Optional<Model> asModel() {
    return Optional.empty();
  }

  /** The reason why this scheme cannot be used in a medium, or empty if it can. */
  default Optional<String> unfitFor(Medium medium) {
    if (medium == Medium.DIFFUSION && prefixChips() > 0) {
      return Optional.of(
          "no cyclic prefix covers the endless tail of diffusion; try cwc, ook or pam");
    }
    return medium == Medium.BROWNIAN
        ? Optional.of(
            "its receivers weigh levels, and that channel has only two kinds of molecule in their"
                + " order of arrival; try isi-free or ook")
        : Optional.empty();
  }

  /** The bit error rate that a formula gives on a channel, if there is one. */
  default OptionalDouble analyticBitErrorRate(Channel channel) {
    return OptionalDouble.empty();
  }

  /** What a user should know before using this scheme on a link. */
  default List<String> warnings(LinkModel link) {
    return List.of();
  }

  /**
   * Measures the signal quality at a receiver, for schemes that have a constellation.
   *
   * @param known sends frames of known bits over the link
   */
  default Optional<Quality> quality(
      String receiver, LinkModel link, Supplier<List<KnownFrames>> known) {
    return Optional.empty();
  }

  /** The response that a receiver was trained on, if any. A link aligns its samples to match it. */
  default Optional<Fir> expectedResponse(String receiver) {
    return Optional.empty();
  }
}
