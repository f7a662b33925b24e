package org.luxrig.scheme.weight;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.scheme.ChipOdds;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

/**
 * A constant-weight or minimum-energy code as a scheme. Message i is word i of a {@link WordSet}.
 *
 * @param adjustment the thesis' A, or 0 for full chips
 * @param survivors how many paths the super trellis keeps
 */
record WeightCode(
    String spec,
    WordSet words,
    int bitsPerFrame,
    double adjustment,
    int survivors,
    boolean backToBack)
    implements Scheme {
  static final int ALL = Integer.MAX_VALUE;

  private static final int USUAL_SURVIVORS = 32;
  private static final int MOST_SURVIVORS = 1 << 20;
  private static final int TRAINING_FRAMES = 2000;

  /** Leading taps below this part of the largest only make a bounded search wider. */
  private static final double NEGLIGIBLE_TAP = 0.03;

  /**
   * Reads the remaining keys of a spec. {@code head} is the spec of the word set, which has been
   * read.
   */
  static WeightCode read(String head, Settings spec, WordSet words, int bits) {
    double adjustment = spec.number("adjust", 0, 0, 0.99);
    int survivors =
        spec.has("survivors") && spec.text("survivors").equals("all")
            ? ALL
            : spec.integer("survivors", USUAL_SURVIVORS, 1, MOST_SURVIVORS);
    boolean backToBack = Schemes.backToBack(spec);
    spec.rejectUnknown();
    String keys =
        (adjustment > 0 ? ",adjust=" + Quantities.digits(adjustment, 12) : "")
            + (survivors == USUAL_SURVIVORS
                ? ""
                : ",survivors=" + (survivors == ALL ? "all" : survivors))
            + (backToBack ? ",guard=none" : "");
    return new WeightCode(head + keys, words, bits, adjustment, survivors, backToBack);
  }

  /** Reads {@code k}, which is as many bits as the words can carry by default. */
  static int bits(Settings spec, WordSet words) {
    int most = Long.SIZE - 1 - Long.numberOfLeadingZeros(words.count());
    int bits = spec.integer("k", most, 1, Long.SIZE);
    if (bits > most) {
      throw spec.error(
          "k",
          "is %d, but this code has too few words: its %,d carry at most %d bits. Lower k, lengthen the words, or bring their weight nearer to half"
              .formatted(bits, words.count(), most));
    }
    return bits;
  }

  @Override
  public int chipsPerFrame() {
    return words.chips();
  }

  @Override
  public float[] encode(byte[] bits) {
    FloatBuffer chips = FloatBuffer.allocate(bits.length / bitsPerFrame * words.chips());
    for (int first = 0; chips.hasRemaining(); first += bitsPerFrame) {
      long index = 0;
      for (int i = first; i < first + bitsPerFrame; i++) {
        index = index << 1 | bits[i];
      }
      chips.put(ExpectedSamples.levels(words.word(index), words.chips(), adjustment));
    }
    return chips.array();
  }

  @Override
  public int guardChips(int channelMemory) {
    return backToBack ? 0 : channelMemory;
  }

  @Override
  public List<String> receivers() {
    return Stream.of("trellis", "ml", "iterative", "sorting", "threshold", "zf")
        .filter(name -> !name.equals("ml") || bitsPerFrame <= Messages.MAX_LISTED_BITS)
        .toList();
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return Detectors.forAnyFrames(link, known -> build(name, known));
  }

  private Receiver build(String name, LinkModel link) {
    // The super trellis models only taps, so on a learned model another decoder is used.
    boolean searches = name.equals("trellis") && Detectors.isLearned(link);
    if (name.equals("ml") || (searches && bitsPerFrame <= Messages.MAX_LISTED_BITS)) {
      return Detectors.maximumLikelihood(Codebook.of(this).orElseThrow(), bitsPerFrame, link);
    }
    if (searches && adjustment == 0) {
      TurboDecoder decoder = new TurboDecoder(words, Detectors.onOff(link));
      return frames -> bitsOf(decoder.decode(frames));
    }
    if (name.equals("zf")) {
      ChipOdds equaliser = ChipOdds.zeroForcing(link, ChipStatistics.of(this));
      return frames ->
          bitsOf(
              Arrays.stream(equaliser.levels(frames))
                  .mapToLong(levels -> above(levels, 0))
                  .toArray());
    }
    FrameReader reader = reader(link);
    ToLongFunction<FrameWindow> decoder =
        switch (name) {
          case "threshold" -> {
            float threshold = threshold(reader);
            yield window -> above(window.strongest(words.chips()), threshold);
          }
          case "sorting" -> window -> words.best(window.strongest(words.chips()));
          case "iterative" -> new IterativeSortingDecoder(words);
          default -> trellis(reader);
        };
    return frames -> bitsOf(reader.decode(frames, decoder));
  }

  FrameReader reader(LinkModel link) {
    Fir response = link.channel().response();
    double least =
        survivors == ALL || link.channel().medium().isTimedFromRelease()
            ? 0
            : NEGLIGIBLE_TAP * StatUtils.max(response.taps());
    int first =
        IntStream.rangeClosed(response.firstLag(), response.lastLag())
            .filter(lag -> Math.abs(response.at(lag)) >= least)
            .findFirst()
            .orElseThrow();
    return new FrameReader(
        link, new ExpectedSamples(link.channel(), first, words.chips(), adjustment));
  }

  SuperTrellisDecoder trellis(FrameReader reader) {
    int memory = reader.link().channel().response().lastLag() - reader.expected().firstLag;
    double states =
        adjustment > 0
            ? words.count()
            : Math.min((double) words.count(), Math.scalb(words.chips() / 2.0, memory));
    if (survivors == ALL && states > MOST_SURVIVORS) {
      throw new InputException(
          ("%s: on this channel the full trellis has over %s states; give survivors a"
                  + " number, such as 256")
              .formatted(spec, MOST_SURVIVORS));
    }
    return new SuperTrellisDecoder(words, memory, survivors);
  }

  /** The one threshold with the fewest wrong chips in simulated training frames. */
  private float threshold(FrameReader reader) {
    UniformRandomProvider random = RandomStreams.of(0, "threshold", 0);
    float[] sent = encode(RandomStreams.bits(random, TRAINING_FRAMES * bitsPerFrame));
    FloatBuffer scores = FloatBuffer.allocate(sent.length);
    reader.decode(
        reader.link().transmit(sent, random),
        window -> {
          int first = scores.position();
          scores.put(window.strongest(words.chips()));
          return above(Arrays.copyOfRange(sent, first, scores.position()), 0);
        });
    float best = 0;
    int gain = 0;
    int bestGain = 0;
    for (int chip :
        IntStream.range(0, sent.length)
            .boxed()
            .sorted(Comparator.comparingDouble(scores::get))
            .toList()) {
      gain += sent[chip] > 0 ? -1 : 1;
      if (gain > bestGain) {
        bestGain = gain;
        best = scores.get(chip);
      }
    }
    return best;
  }

  private static long above(float[] scores, float threshold) {
    long word = 0;
    for (int chip = 0; chip < scores.length; chip++) {
      word |= (scores[chip] > threshold ? 1L : 0) << chip;
    }
    return word;
  }

  /** A word that carries no message decodes to the low bits of its index. */
  private byte[] bitsOf(long[] decided) {
    byte[] bits = new byte[decided.length * bitsPerFrame];
    for (int frame = 0; frame < decided.length; frame++) {
      long index = words.index(decided[frame]);
      for (int i = 0; i < bitsPerFrame; i++) {
        bits[frame * bitsPerFrame + i] = (byte) (index >>> (bitsPerFrame - 1 - i) & 1);
      }
    }
    return bits;
  }
}
