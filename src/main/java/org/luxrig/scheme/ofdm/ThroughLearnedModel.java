package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.model.FrameStream;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseSource;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;

/**
 * A learned model and its MMSE adapter between O-OFDMNet's networks. The adapter is the one that
 * the finished model will design for itself on that link.
 */
record ThroughLearnedModel(
    CyclicPrefix prefix,
    TrainingChannel noise,
    FineEqualiser adapter,
    Fir trainedResponse,
    Workers workers)
    implements DifferentiableLink {
  /** A batch is sent as streams of so many symbols, which the threads share. */
  private static final int STREAM_SYMBOLS = 128;

  /** Idle chips around a stream, beyond the model's reach, for the adapter to read. */
  private static final int MARGIN = 64;

  /**
   * Designs the adapter for chips like these, on a link with the noise that it will have in use.
   */
  static FineEqualiser adapter(
      Channel inUse, float[] chips, Fir trainedResponse, UniformRandomProvider random) {
    LearnedLink link = LearnedLink.of(inUse);
    float[] drive = layout(link, chips, 1).with(chips);
    return FineEqualiser.shaping(
        link, link.transmit(drive, random), drive, Signals.mean(chips), trainedResponse);
  }

  private static FrameStream layout(LearnedLink link, float[] chips, int symbols) {
    int stride = chips.length / symbols;
    return FrameStream.spaced(
        symbols, stride, stride, MARGIN + 2 * link.signal().reach(), Signals.mean(chips));
  }

  @Override
  public Sent send(float[] chips, UniformRandomProvider random) {
    double meanSquare = EndToEnd.meanSquare(chips);
    LearnedLink link = LearnedLink.of(noise.at(meanSquare));
    int symbols = chips.length / prefix.stride();
    List<Span> parts = new Span(0, symbols).split(1 + (symbols - 1) / STREAM_SYMBOLS);
    long seed = random.nextLong();
    Transmission[] streams = new Transmission[parts.size()];
    workers.forEach(
        streams.length,
        i -> streams[i] = transmit(link, chips, parts.get(i), RandomStreams.of(seed, "stream", i)));
    return new Sent(
        Stream.of(streams).map(this::windows).flatMap(Stream::of).toArray(float[][]::new),
        atWindows -> {
          float[] atChips = new float[chips.length];
          double[] atLogVariance = new double[streams.length];
          workers.forEach(
              streams.length,
              i -> atLogVariance[i] = pullBack(link, streams[i], atWindows, atChips));
          return noise.followsTheChips()
              ? Signals.plus(
                  atChips, 2 * StatUtils.sum(atLogVariance) / meanSquare / chips.length, chips)
              : atChips;
        });
  }

  /** Some symbols of a batch as one stream, at each stage up to the adapter's output. */
  private record Transmission(
      Span symbols, float[] drive, float[] clean, float[] received, Frames adapted) {}

  private Transmission transmit(
      LearnedLink link, float[] batch, Span symbols, UniformRandomProvider random) {
    float[] chips =
        Arrays.copyOfRange(batch, symbols.from() * prefix.stride(), symbols.to() * prefix.stride());
    FrameStream layout = layout(link, chips, symbols.length());
    float[] drive = layout.with(chips);
    float[] clean = link.expect(drive);
    float[] received = Signals.plus(clean, 1, new NoiseSource(link.noise(), random).next(clean));
    Framing framing = new Framing(prefix.stride(), 0, layout.idleLevel());
    return new Transmission(
        symbols,
        drive,
        clean,
        received,
        new Frames(adapter.apply(received), layout.starts(), framing));
  }

  private float[][] windows(Transmission stream) {
    return prefix.windows(stream.adapted, prefix.delay(trainedResponse));
  }

  /**
   * Sets the gradient at a stream's chips, and returns the one at the logarithm of the noise's
   * variance.
   */
  private double pullBack(
      LearnedLink link, Transmission stream, float[][] atWindows, float[] atChips) {
    int[] starts = stream.adapted.starts();
    int offset = prefix.chips() + prefix.delay(trainedResponse);
    float[] atAdapted = new float[stream.drive.length];
    for (int i = 0; i < starts.length; i++) {
      System.arraycopy(
          atWindows[stream.symbols.from() + i], 0, atAdapted, starts[i] + offset, prefix.size());
    }
    float[] atSamples = adapter.pullBack(atAdapted);
    System.arraycopy(
        link.pullBack(stream.drive, stream.clean, stream.received, atSamples),
        starts[0],
        atChips,
        stream.symbols.from() * prefix.stride(),
        starts.length * prefix.stride());
    float[] drawn = Signals.plus(stream.received, -1, stream.clean);
    return Signals.mean(Vectors.product(atSamples, drawn)) * drawn.length / 2;
  }
}
