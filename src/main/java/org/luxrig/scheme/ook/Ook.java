package org.luxrig.scheme.ook;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.channel.Medium;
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

/** On and off chips: an error-correcting code, a line code, and then any dimming. */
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

  /** How often the line code tells the sequence detector what it knows. */
  private static final int TURNS = 2;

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
    return line.hasMemory();
  }

  @Override
  public float[] encode(byte[] bits) {
    int each = bitsPerFrame();
    float[] chips = new float[bits.length / each * chipsPerFrame()];
    float[] words = new float[line.chips()];
    for (int frame = 0, state = 0; frame < bits.length / each; frame++) {
      state =
          line.encode(
              coding.encode(Arrays.copyOfRange(bits, frame * each, (frame + 1) * each)),
              state,
              words,
              0);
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
        float[] odds = inTurns(detector.apply(frames), frames.count());
        return each(
            frames,
            frame ->
                coding.decode(
                    line.decode(pulses.gather(odds, frame * chipsPerFrame(), line.chips())),
                    Effort.BEST));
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
    return frames -> {
      float[][] odds = sliced ? chips.levels(frames) : chips.of(frames);
      return each(
          frames,
          frame -> {
            float[] gathered = pulses.gather(odds[frame], 0, line.chips());
            return coding.decode(
                sliced ? line.decodeSliced(gathered) : line.decode(gathered), effort);
          });
    };
  }

  /** The detector knows the channel and the line code its words, so they take turns. */
  private float[] inTurns(UnaryOperator<float[]> detector, int frames) {
    float[] odds = new float[frames * chipsPerFrame()];
    float[] priors = new float[odds.length];
    int turns = chipsPerFrame() == coding.codedBits() ? 0 : TURNS;
    for (int turn = 0; turn <= turns; turn++) {
      for (int first = 0; first < odds.length; first += chipsPerFrame()) {
        float[] gathered = pulses.gather(odds, first, line.chips());
        pulses.scatter(
            turn == 0 ? gathered : Signals.plus(gathered, 1, line.extrinsic(gathered)),
            odds,
            priors,
            first);
      }
      odds = detector.apply(priors);
    }
    return odds;
  }

  private byte[] each(Frames frames, IntFunction<byte[]> decoder) {
    ByteBuffer bits = ByteBuffer.allocate(frames.count() * bitsPerFrame());
    IntStream.range(0, frames.count()).mapToObj(decoder).forEach(bits::put);
    return bits.array();
  }
}
