package org.luxrig.scheme.ook;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.channel.Medium;
import org.luxrig.code.Beliefs;
import org.luxrig.code.fec.Coding;
import org.luxrig.code.fec.Effort;
import org.luxrig.code.line.Line;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.scheme.ChipOdds;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Signals;

/** On-off keying with an error-correcting code, then a line code, and then any dimming. */
record Ook(
    String spec,
    Coding coding,
    Line line,
    Pulses pulses,
    boolean backToBack,
    List<String> receivers)
    implements Scheme {
  static final String HARD = "hard";
  static final String SOFT = "soft";
  static final String ZF = "zf";
  static final String KV = "kv";
  static final String BEST = "best";

  /** How many iterations the sequence detector and the line decoder make. */
  private static final int ITERATIONS = 2;

  @Override
  public int bitsPerFrame() {
    return coding.dataBits();
  }

  @Override
  public int chipsPerFrame() {
    return pulses.length();
  }

  @Override
  public boolean hasMemory() {
    return line.hasMemory() || interleavedFrames() > 1;
  }

  @Override
  public int interleavedFrames() {
    return coding.interleavedFrames();
  }

  @Override
  public float[] encode(byte[] bits) {
    byte[][] coded = coding.encodeFrames(bits);
    float[] chips = new float[coded.length * chipsPerFrame()];
    float[] words = new float[line.chips()];
    for (int frame = 0, state = 0; frame < coded.length; frame++) {
      state = line.encode(coded[frame], state, words, 0);
      pulses.shape(words, chips, frame * chipsPerFrame());
    }
    return chips;
  }

  @Override
  public int guardChips(int channelMemory) {
    return backToBack ? 0 : channelMemory;
  }

  @Override
  public Optional<String> unfitFor(Medium medium) {
    return Optional.empty();
  }

  @Override
  public String bestReceiver(LinkModel link) {
    return Detectors.needsSequenceDetector(link) ? BEST : receivers.get(0);
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return Detectors.forAnyFrames(link, known -> build(name, known));
  }

  private Receiver build(String name, LinkModel link) {
    int memory = link.channel().response().memory();
    if (name.equals(BEST)
        && bitsPerFrame() <= Messages.MAX_LISTED_BITS
        && !hasMemory()
        && link.framing().guardChips() >= memory) {
      return Detectors.maximumLikelihood(Codebook.of(this).orElseThrow(), bitsPerFrame(), link);
    }
    if (name.equals(BEST) && (memory > 0 || Detectors.isLearned(link))) {
      Function<Frames, UnaryOperator<float[]>> detector = Detectors.onOff(link);
      return frames -> {
        float[] odds = turboEqualise(detector.apply(frames), frames);
        IntFunction<float[]> ofFrame = i -> pulses.gather(odds, i * chipsPerFrame(), line.chips());
        return coding.decodeFrames(frames.count(), i -> line.decode(ofFrame.apply(i)), Effort.BEST);
      };
    }
    ChipStatistics statistics = ChipStatistics.of(this);
    ChipOdds chips =
        name.equals(ZF) ? ChipOdds.zeroForcing(link, statistics) : new ChipOdds(link, statistics);
    boolean sliced = name.equals(HARD) || name.equals(ZF);
    Effort effort =
        sliced
            ? Effort.HARD
            : name.equals(SOFT)
                ? Effort.SOFT
                : name.equals(KV) ? Effort.KOETTER_VARDY : Effort.BEST;
    Function<float[], Beliefs> decodeLine = sliced ? line::decodeSliced : line::decode;
    return frames -> {
      float[][] odds = sliced ? chips.levels(frames) : chips.of(frames);
      IntStream.range(0, odds.length).forEach(i -> frames.weigh(i, odds[i], 0));
      IntFunction<float[]> ofFrame = i -> pulses.gather(odds[i], 0, line.chips());
      return coding.decodeFrames(frames.count(), i -> decodeLine.apply(ofFrame.apply(i)), effort);
    };
  }

  /**
   * Turbo equalisation: the sequence detector and the line decoder exchange extrinsic information.
   */
  private float[] turboEqualise(UnaryOperator<float[]> detector, Frames frames) {
    float[] odds = new float[frames.count() * chipsPerFrame()];
    float[] priors = new float[odds.length];
    int iterations = chipsPerFrame() == coding.codedBits() ? 0 : ITERATIONS;
    for (int iteration = 0; iteration <= iterations; iteration++) {
      for (int first = 0; first < odds.length; first += chipsPerFrame()) {
        float[] gathered = pulses.gather(odds, first, line.chips());
        pulses.scatter(
            iteration == 0 ? gathered : Signals.plus(gathered, 1, line.extrinsic(gathered)),
            odds,
            priors,
            first);
      }
      odds = detector.apply(priors);
      for (int frame = 0; frame < frames.count(); frame++) {
        frames.weigh(frame, odds, frame * chipsPerFrame());
      }
    }
    return odds;
  }
}
