package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.channel.Channel;
import org.luxrig.code.Beliefs;
import org.luxrig.code.fec.Coding;
import org.luxrig.code.fec.Effort;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/** A scheme that sends a frame of coded bits in whole symbols of a {@link Modem}. */
sealed class ModemScheme implements Scheme permits OOfdmNet {
  static final String SOFT = "soft";
  static final String HARD = "hard";

  /**
   * The best receiver: a sequence detector where chips have a few levels, and distortion cancelling
   * for OFDM.
   */
  static final String BEST = "best";

  /** O-OFDMNet's soft receiver as its paper has it, which takes N0/Eb for the residual variance. */
  static final String ASSUMED = "assumed";

  static final List<String> NET_RECEIVERS = List.of(SOFT, HARD, ASSUMED, BEST);

  private static final double ERASED_POWER = 0.03;
  private static final int TRIAL_VALUES = 1 << 17;

  private final String spec;
  private final Modem modem;
  private final Coding coding;
  private final boolean guarded;
  private final int symbols;

  /** The interleaver: the position of each coded bit, and the filler in the remaining positions. */
  private final int[] places;

  private final byte[] filler;

  ModemScheme(String spec, Modem modem, Coding coding, boolean guarded) {
    this.spec = spec;
    this.modem = modem;
    this.coding = coding;
    this.guarded = guarded;
    symbols = (coding.codedBits() - 1) / modem.bits() + 1;
    filler = RandomStreams.bits(RandomStreams.of(0, "filler", 0), symbols * modem.bits());
    places = IntStream.range(0, filler.length).toArray();
    // Weak subcarriers are adjacent. A binary code needs their errors spread out, and Reed-Solomon
    // does not.
    if (!coding.isNone() && !coding.hasReedSolomon()) {
      ArraySampler.shuffle(RandomStreams.of(0, "places", 0), places);
    }
  }

  /** Uncoded frames of one symbol. */
  static ModemScheme plain(Modem modem) {
    return new ModemScheme("", modem, Coding.of(Coding.NONE, modem.bits()), false);
  }

  @Override
  public String spec() {
    return spec;
  }

  @Override
  public int bitsPerFrame() {
    return coding.dataBits();
  }

  @Override
  public int chipsPerFrame() {
    return symbols * (modem.size() + modem.prefix());
  }

  @Override
  public int prefixChips() {
    return symbols * modem.prefix();
  }

  @Override
  public boolean hasMemory() {
    return interleavedFrames() > 1;
  }

  @Override
  public int interleavedFrames() {
    return coding.interleavedFrames();
  }

  @Override
  public int guardChips(int channelMemory) {
    return guarded ? channelMemory : 0;
  }

  @Override
  public float[] encode(byte[] bits) {
    return modem.modulate(values(bits));
  }

  /** The values of the symbols that carry whole frames of bits. */
  float[] values(byte[] bits) {
    byte[][] frames = coding.encodeFrames(bits);
    byte[] filled = new byte[frames.length * filler.length];
    for (int frame = 0; frame < frames.length; frame++) {
      byte[] coded = frames[frame];
      for (int i = 0; i < places.length; i++) {
        filled[frame * filler.length + places[i]] = i < coded.length ? coded[i] : filler[i];
      }
    }
    return modem.map(filled);
  }

  @Override
  public List<String> receivers() {
    return modem instanceof Pam
        ? List.of(SOFT, HARD, Pam.RAW, BEST)
        : modem instanceof NetModem ? NET_RECEIVERS : List.of(SOFT, HARD, BEST);
  }

  @Override
  public String bestReceiver(LinkModel link) {
    return (modem instanceof Pam
            ? Detectors.needsSequenceDetector(link)
            : Detectors.isLearned(link))
        ? BEST
        : SOFT;
  }

  @Override
  public List<String> warnings(LinkModel link) {
    return modem instanceof Pam
        ? List.of()
        : new CyclicPrefix(modem.size(), modem.prefix())
            .warning(link.channel().response()).stream().toList();
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return Detectors.forAnyFrames(link, known -> build(name, known));
  }

  private Receiver build(String name, LinkModel link) {
    Function<Frames, float[]> detector =
        name.equals(BEST) ? modem.sequenceDetector(link).orElse(null) : null;
    if (detector != null) {
      return frames -> {
        float[] odds = detector.apply(frames);
        IntFunction<float[]> frame =
            i -> Arrays.copyOfRange(odds, i * places.length, (i + 1) * places.length);
        return decode(frames, frame, Effort.SOFT);
      };
    }
    ChipStatistics chips = ChipStatistics.of(this);
    Function<Frames, float[]> demodulator = modem.demodulator(name, link, this);
    Alphabet[] nominal = modem.alphabets();
    if (name.equals(ASSUMED)) {
      double variance = Math.pow(10, -link.channel().ebN0Db(chips.energyPerBit()) / 10) / 2;
      Arrays.setAll(nominal, i -> nominal[i].inNoise(variance));
    }
    if (!name.equals(SOFT) && !name.equals(BEST)) {
      return frames -> decode(frames, demodulator.apply(frames), nominal, !name.equals(ASSUMED));
    }
    if (modem instanceof NetModem) {
      // An adapter may stand between the link and this receiver, so the noise is estimated from the
      // receiver's own outputs.
      return frames -> {
        float[] values = demodulator.apply(frames);
        return coding.isNone()
            ? decode(frames, values, nominal, true)
            : decode(
                frames, values, Residuals.ofDecisions(modem, values).steadiedAlphabets(), false);
      };
    }
    Alphabet[] expected = trial(demodulator, link).alphabets();
    return frames -> decode(frames, demodulator.apply(frames), expected, false);
  }

  /** Simulates frames on what is known of a link, to see what noise and distortion do to them. */
  Residuals trial(Function<Frames, float[]> demodulator, LinkModel link) {
    UniformRandomProvider random = RandomStreams.of(0, "trial", 0);
    int carriers = modem.carriers().size();
    float[] sent =
        values(
            RandomStreams.bits(
                random,
                (1 + Math.max(TRIAL_VALUES, 512 * carriers) / (symbols * carriers))
                    * bitsPerFrame()));
    return new Residuals(
        modem, sent, demodulator.apply(link.transmit(modem.modulate(sent), random)));
  }

  /**
   * A receiver's bit error rate on so many simulated frames, which follow each other with no guard.
   */
  double simulatedErrorRate(
      String receiver, Channel channel, int frames, UniformRandomProvider random) {
    LinkModel link =
        new LinkModel(channel, new Framing(chipsPerFrame(), 0, ChipStatistics.of(this).mean()));
    byte[] bits = RandomStreams.bits(random, frames * bitsPerFrame());
    byte[] decoded = receiver(receiver, link).decode(link.transmit(encode(bits), random));
    return (double) IntStream.range(0, bits.length).filter(i -> bits[i] != decoded[i]).count()
        / bits.length;
  }

  /** The same as {@link #decode} gives for plain bits on two levels each, several times faster. */
  private byte[] slice(float[] values, Alphabet[] alphabets, int frames) {
    float[] thresholds = new float[bitsPerFrame()];
    IntStream.range(0, thresholds.length)
        .forEach(
            i ->
                thresholds[i] =
                    (float) Signals.mean(alphabets[places[i] % alphabets.length].levels()));
    byte[] bits = new byte[frames * thresholds.length];
    for (int frame = 0; frame < frames; frame++) {
      for (int i = 0; i < thresholds.length; i++) {
        bits[frame * thresholds.length + i] =
            (byte)
                (Float.floatToRawIntBits(thresholds[i] - values[frame * places.length + places[i]])
                    >>> 31);
      }
    }
    return bits;
  }

  private byte[] decode(Frames frames, float[] values, Alphabet[] alphabets, boolean sliced) {
    if (sliced && coding.isNone() && Alphabet.areBinary(alphabets)) {
      return slice(values, alphabets, frames.count());
    }
    IntFunction<float[]> ofFrame =
        frame -> {
          float[] odds = new float[places.length];
          for (int bit = 0, at = frame * symbols * alphabets.length; bit < odds.length; ) {
            for (Alphabet alphabet : alphabets) {
              if (sliced) {
                alphabet.decisions(values[at++], odds, bit);
              } else {
                alphabet.odds(values[at++], odds, bit);
              }
              bit += alphabet.bits();
            }
          }
          return odds;
        };
    return decode(frames, ofFrame, sliced ? Effort.HARD : Effort.SOFT);
  }

  /** Decodes whole frames from the log-likelihood ratios of each one's bits, as they were sent. */
  private byte[] decode(Frames frames, IntFunction<float[]> ofFrame, Effort effort) {
    IntFunction<Beliefs> coded =
        frame -> {
          float[] odds = ofFrame.apply(frame);
          weigh(odds, frames.reliability(), frames.starts()[frame]);
          float[] ordered = new float[places.length];
          for (int i = 0; i < places.length; i++) {
            ordered[i] = odds[places[i]];
          }
          return Beliefs.ofOdds(ordered);
        };
    return coding.decodeFrames(frames.count(), coded, effort);
  }

  /**
   * Weighs each symbol's bits by the noise that a dip adds to it. An erased chip is an error as
   * large as the signal, which is taken to be 15 dB above the noise.
   */
  private void weigh(float[] odds, float[] reliability, int start) {
    int length = modem.size() + modem.prefix();
    for (int symbol = 0; symbol < symbols && reliability.length > 0; symbol++) {
      double noise = 0;
      int erased = 0;
      for (int n = start + symbol * length; n < start + (symbol + 1) * length; n++) {
        noise += 1 / Math.max(ERASED_POWER, reliability[n]) / length;
        erased += reliability[n] == 0 ? 1 : 0;
      }
      for (int bit = symbol * modem.bits(); bit < (symbol + 1) * modem.bits(); bit++) {
        odds[bit] *= (float) ((1 - (double) erased / length) / noise);
      }
    }
  }

  @Override
  public Optional<Quality> quality(
      String receiver, LinkModel link, Supplier<List<KnownFrames>> known) {
    List<KnownFrames> bursts = known.get();
    if (bursts.isEmpty()) {
      return Optional.empty();
    }
    Function<Frames, float[]> demodulator = modem.demodulator(receiver, link, this);
    float[] sent = Vectors.join(bursts, burst -> values(burst.bits()));
    float[] estimated = Vectors.join(bursts, burst -> demodulator.apply(burst.frames()));
    return Optional.of(QualityAnalysis.of(new Residuals(modem, sent, estimated)));
  }
}
