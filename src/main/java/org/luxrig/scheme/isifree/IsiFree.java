package org.luxrig.scheme.isifree;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.luxrig.channel.Brownian;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/**
 * An ISI-free code as a scheme. A frame is one word.
 *
 * @param labels the bits that each of the code's values carries
 */
record IsiFree(String spec, IsiFreeCode code, int[] labels) implements Scheme {
  @Override
  public int bitsPerFrame() {
    return code.bits();
  }

  @Override
  public int chipsPerFrame() {
    return code.chips();
  }

  @Override
  public boolean hasMemory() {
    return true;
  }

  @Override
  public float[] encode(byte[] bits) {
    int[] values = new int[labels.length];
    IntStream.range(0, labels.length).forEach(value -> values[labels[value]] = value);
    FloatBuffer chips = FloatBuffer.allocate(bits.length / code.bits() * code.chips());
    int state = 0;
    for (int message : Messages.of(bits, code.bits())) {
      float[] word = code.words()[state][values[message]];
      chips.put(word);
      state = (int) word[word.length - 1];
    }
    return chips.array();
  }

  @Override
  public int guardChips(int channelMemory) {
    return 0;
  }

  @Override
  public Optional<String> unfitFor(Medium medium) {
    return medium == Medium.BROWNIAN
        ? Optional.empty()
        : Optional.of(
            "it counts two kinds of molecule that overtake each other, which only the channel"
                + " brownian has");
  }

  @Override
  public List<String> receivers() {
    return List.of("count");
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return frames ->
        Messages.toBits(
            Arrays.stream(frames.windows(new Span(0, code.chips())))
                .mapToInt(word -> labels[code.rule().applyAsInt(word)])
                .toArray(),
            code.bits());
  }

  /**
   * The bit error rate divided by the probability that a molecule is displaced by this many places.
   */
  double coefficient(int places) {
    return Crossovers.coefficient(Crossovers.confusions(code, places), labels);
  }

  /** Eq. 8, and for a short lead eq. 30. They hold for one molecule a chip. */
  @Override
  public OptionalDouble analyticBitErrorRate(Channel channel) {
    if (!(channel.molecules() instanceof Brownian line) || line.released() > 1) {
      return OptionalDouble.empty();
    }
    double late =
        coefficient(code.level() + 1) * line.overtaking((code.level() + 1) * line.chipSeconds());
    double[] passed =
        IntStream.rangeClosed(1, code.lead() + 1)
            .mapToDouble(i -> i * line.chipSeconds())
            .toArray();
    return OptionalDouble.of(
        late
            + (code.lead() < code.level()
                ? coefficient(-passed.length) * line.overtaking(passed)
                : 0));
  }
}
