package org.luxrig.scheme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.code.line.LineCode;
import org.luxrig.run.Tally;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

class ReceiversTest {
  private static final double[] TAPS = {0.3, 0.8, 0.45, 0.2};

  private static Codebook random(int words, int chips) {
    Random random = new Random(1);
    float[][] levels = new float[words][chips];
    for (float[] word : levels) {
      for (int i = 0; i < chips; i++) {
        word[i] = random.nextBoolean() ? 0 : 0.6f + 0.4f * random.nextFloat();
      }
    }
    return new Codebook(levels);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0.3, 0", "0.3, 0.4"})
  void maximumLikelihoodEqualsASearchOfEveryWord(double shot, double idle) {
    Codebook codebook = random(64, 8);
    LinkModel link =
        new LinkModel(new Channel(new Fir(TAPS, 1), 0.04, shot), new Framing(8, 3, idle));
    UniformRandomProvider random = RandomStreams.of(1, "test", 0);
    int[] sent = random.ints(500, 0, 64).toArray();
    Frames frames = link.transmit(codebook.encode(sent), random);

    int[] decided = Messages.of(MaximumLikelihood.of(codebook, 6, link).decode(frames), 6);

    float[][] windows = frames.windows(new Span(-1, 10));
    for (int frame = 0; frame < sent.length; frame++) {
      float[] y = windows[frame];
      ToDoubleFunction<Integer> logLikelihood =
          m -> {
            double sum = 0;
            for (int n = 0; n < y.length; n++) {
              double mean = 0;
              double guardLight = 0;
              for (int j = 0; j < TAPS.length; j++) {
                boolean inFrame = n - j >= 0 && n - j < 8;
                mean += inFrame ? TAPS[j] * codebook.words()[m][n - j] : 0;
                guardLight += inFrame ? 0 : TAPS[j] * idle;
              }
              sum +=
                  new NormalDistribution(null, mean, Math.sqrt(0.04 + shot * (mean + guardLight)))
                      .logDensity(y[n]);
            }
            return sum;
          };
      assertThat(decided[frame])
          .isEqualTo(
              IntStream.range(0, 64)
                  .boxed()
                  .max(Comparator.comparingDouble(logLikelihood))
                  .orElseThrow());
    }
    assertThat(decided).as("the noise must matter").isNotEqualTo(sent);
  }

  @Test
  void withoutGuardsItAllowsForTheNeighbours() {
    Codebook codebook = random(64, 8);
    Channel channel = new Channel(Fir.causal(TAPS), 0.005, 0);
    LinkModel crowded = new LinkModel(channel, new Framing(8, 0, codebook.dimming()));
    UniformRandomProvider random = RandomStreams.of(2, "test", 0);
    byte[] bits = RandomStreams.bits(random, 6 * 20_000);
    Frames frames = crowded.transmit(codebook.encode(Messages.of(bits, 6)), random);
    Function<LinkModel, Long> errors =
        link ->
            Tally.of(bits, Optional.of(MaximumLikelihood.of(codebook, 6, link).decode(frames)), 6)
                .frameErrors();

    assertThat(errors.apply(crowded))
        .isLessThan(errors.apply(new LinkModel(channel, new Framing(8, 3, 0))) / 3);
  }

  /** The filter that eq. 3.14 designs is the one that least squares finds from many samples. */
  @Test
  void theAdapterEqualsTheFilterFittedToSamples() {
    Scheme scheme = Schemes.open("ook:line=4b6b");
    ChipStatistics chips = ChipStatistics.of(scheme);
    Framing framing = new Framing(18, 0, 0.5);
    LinkModel real = new LinkModel(new Channel(Fir.causal(Bed.D1), 0.05, 0), framing);
    UniformRandomProvider random = RandomStreams.of(3, "test", 0);
    float[] sent = scheme.encode(RandomStreams.bits(random, 12 * 30_000));
    Frames received = real.transmit(sent, random);
    float[] target =
        new LinkModel(new Channel(Fir.causal(Bed.D6), 1, 0), framing).expect(sent).samples();

    MmseAdapter adapter = MmseAdapter.between(real.channel(), Fir.causal(Bed.D6), chips);

    List<Span> inner = List.of(new Span(200, target.length - 200));
    Fir fitted =
        new FirRegression(
                received.samples(), inner, adapter.filter().firstLag(), adapter.filter().lastLag())
            .against(target)
            .all();
    assertThat(
            Bed.errorDb(adapter.filter().withUnitEnergy().taps(), fitted.withUnitEnergy().taps()))
        .isLessThan(-25);
    float[] shaped = adapter.forChips(chips).apply(received).samples();
    assertThat(
            Signals.centredDot(shaped, target, inner) / Signals.centredDot(target, target, inner))
        .isCloseTo(1, within(0.01));
    assertThat(Signals.mean(shaped, inner.get(0)))
        .isCloseTo(Signals.mean(target, inner.get(0)), within(0.005));
  }

  @Test
  void flickerFiguresFollowFromTheirDefinitions() {
    Codebook codebook = random(50, 9);
    double[] bands = new double[2];
    for (float[] word : codebook.words()) {
      for (int k = 0; k < 2000; k++) {
        double omega = Math.PI * (k + 0.5) / 2000;
        double real = IntStream.range(0, 9).mapToDouble(i -> word[i] * Math.cos(omega * i)).sum();
        double imaginary =
            IntStream.range(0, 9).mapToDouble(i -> word[i] * Math.sin(omega * i)).sum();
        bands[k / 1000] += real * real + imaginary * imaginary;
      }
    }

    assertThat(codebook.flickerRatio()).isCloseTo(bands[0] / bands[1], withinPercentage(0.01));
    assertThat(Codebook.of(Schemes.open("ook:line=4b6b")).orElseThrow().longestRun()).hasValue(4);
    assertThat(Codebook.of(Schemes.open("ook:line=manchester")).orElseThrow().longestRun())
        .hasValue(2);
    assertThat(Codebook.of(Schemes.open("ook")).orElseThrow().longestRun()).isEmpty();
  }

  @Property(seed = "1", tries = 30)
  void everyLineCodeReturnsItsBitsOverACleanLink(
      @ForAll LineCode line, @ForAll long seed, @ForAll boolean hard, @ForAll boolean guarded) {
    Scheme scheme = Schemes.open("ook:k=20,line=" + line.key() + (guarded ? "" : ",guard=none"));
    LinkModel link =
        new LinkModel(
            new Channel(Fir.causal(Bed.D1), 1e-6, 0),
            Framing.simulated(scheme.chipsPerFrame(), scheme.guardChips(10), 0.5));
    UniformRandomProvider random = RandomStreams.of(seed, "test", 0);
    byte[] bits = RandomStreams.bits(random, 200);

    assertThat(
            scheme
                .receiver(hard ? "hard" : "soft", link)
                .decode(link.transmit(scheme.encode(bits), random)))
        .isEqualTo(bits);
  }
}
