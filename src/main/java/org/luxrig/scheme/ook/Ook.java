package org.luxrig.scheme.ook;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.code.line.LineCode;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SequenceDetector;
import org.luxrig.signal.Signals;

/** On-off keying through a line code, received behind an MMSE equaliser. */
record Ook(LineCode line, int bitsPerFrame, boolean backToBack) implements Scheme {
  @Override
  public String spec() {
    return "ook:line=" + line.key() + ",k=" + bitsPerFrame + (backToBack ? ",guard=none" : "");
  }

  @Override
  public int chipsPerFrame() {
    return bitsPerFrame / line.bitsPerWord() * line.chipsPerWord();
  }

  @Override
  public float[] encode(byte[] bits) {
    int[] groups = Messages.of(bits, line.bitsPerWord());
    int length = line.chipsPerWord();
    float[] chips = new float[groups.length * length];
    for (int word = 0; word < groups.length; word++) {
      for (int place = 0; place < length; place++) {
        chips[word * length + place] = line.chip(groups[word], place);
      }
    }
    return chips;
  }

  @Override
  public int guardChips(int channelMemory) {
    return backToBack ? 0 : channelMemory;
  }

  @Override
  public List<String> receivers() {
    return List.of("soft", "hard", "best");
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    if (name.equals("best")) {
      boolean isolated = link.framing().guardChips() >= link.channel().response().memory();
      if (bitsPerFrame <= Messages.MAX_LISTED_BITS && (isolated || line != LineCode.NONE)) {
        return MaximumLikelihood.of(Codebook.of(this).orElseThrow(), bitsPerFrame, link);
      }
      SequenceDetector detector = new SequenceDetector(link);
      return frames -> {
        float[] levels =
            Signals.scaled(
                detector.detect(frames).apply(new float[frames.count() * chipsPerFrame()]), 1, 0.5);
        return Messages.toBits(
            IntStream.range(0, levels.length / line.chipsPerWord())
                .map(i -> line.nearest(levels, i * line.chipsPerWord()))
                .toArray(),
            line.bitsPerWord());
      };
    }
    ChipStatistics chips = ChipStatistics.of(this);
    UnaryOperator<Frames> equaliser = MmseAdapter.equaliser(link.channel(), chips).forChips(chips);
    boolean slice = name.equals("hard");
    return frames -> decide(equaliser.apply(frames), slice);
  }

  private byte[] decide(Frames equalised, boolean slice) {
    float[] levels = equalised.samples();
    for (int n = 0; slice && n < levels.length; n++) {
      levels[n] = levels[n] > 0.5f ? 1 : 0;
    }
    int words = bitsPerFrame / line.bitsPerWord();
    int[] groups = new int[equalised.count() * words];
    Arrays.setAll(
        groups,
        i -> line.nearest(levels, equalised.starts()[i / words] + i % words * line.chipsPerWord()));
    return Messages.toBits(groups, line.bitsPerWord());
  }
}
