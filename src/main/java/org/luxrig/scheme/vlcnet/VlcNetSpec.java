package org.luxrig.scheme.vlcnet;

import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/**
 * The size of a VLCnet.
 *
 * @param bits the thesis' k
 * @param chips the thesis' n
 */
record VlcNetSpec(int bits, int chips, Frau frau, boolean backToBack) {
  private static final int MAX_CHIPS = 128;

  /** The most samples of a response's head or tail that the receiver looks at. */
  private static final int MAX_REACH = 32;

  /** The most samples of the previous frame that it looks at, if there is no guard. */
  private static final int MAX_LOOK_BACK = 8;

  static VlcNetSpec parse(Settings spec) {
    int bits = spec.integer("k", 12, 1, Messages.MAX_LISTED_BITS);
    int chips = spec.integer("n", 20, 2, MAX_CHIPS);
    int block = spec.integer("l", 5, 2, MAX_CHIPS);
    int active = spec.integer("c", 2, 1, MAX_CHIPS);
    Frau frau = new Frau(block, active, spec.number("lambda", 0.6, 0, 1));
    boolean backToBack = Schemes.backToBack(spec);
    spec.rejectUnknown();
    if (chips % block != 0) {
      throw spec.error(
          "l",
          "is " + block + ", which does not divide n = " + chips + "; a frame is whole blocks");
    }
    if (active >= block) {
      throw spec.error(
          "c",
          "is %s, but must be below l = %s, so that each block has a dark chip"
              .formatted(active, block));
    }
    if (frau.lambda() == 1 && frau.patterns(chips) < 1 << bits) {
      throw spec.error(
          "lambda",
          "is 1, which leaves %s different words for %d messages; lower lambda or k, or raise n"
              .formatted(Quantities.digits(frau.patterns(chips), 6), 1 << bits));
    }
    return new VlcNetSpec(bits, chips, frau, backToBack);
  }

  int messages() {
    return 1 << bits;
  }

  /** The samples that the receiver sees, counted from the start of a frame. */
  Span window(Fir response) {
    int tail = Math.max(0, Math.min(MAX_REACH, response.lastLag()));
    int head = Math.max(0, Math.min(MAX_REACH, response.precursors()));
    return new Span(-head - (backToBack ? Math.min(MAX_LOOK_BACK, tail) : 0), chips + tail);
  }

  /** A channel with dark guards as long as its memory, or with none. */
  LinkModel link(Channel channel, double meanLevel) {
    return new LinkModel(
        channel, Framing.simulated(chips, backToBack ? 0 : channel.response().memory(), meanLevel));
  }

  @Override
  public String toString() {
    String lambda = Quantities.digits(frau.lambda(), 17);
    return "vlcnet:k=%s,n=%s,l=%s,c=%s,lambda=%s"
            .formatted(bits, chips, frau.blockLength(), frau.active(), lambda)
        + (backToBack ? ",guard=none" : "");
  }
}
