package org.luxrig.scheme.weight;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.cli.Cli;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Measure;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

class WeightCodeTest {
  private static Tally simulate(String spec, String receiver, String channel, int errors) {
    return Simulate.run(
            Setup.open(spec, receiver),
            ChannelSpec.of(channel),
            List.of(),
            new StopRule(errors, 1_000_000),
            Bed.job(1))
        .get(0)
        .tally();
  }

  private static double fer(String spec, String receiver, String channel) {
    return simulate(spec, receiver, channel, 300).frameErrorRate().value();
  }

  /** The rates are from an independent NumPy calculation. */
  @ParameterizedTest
  @CsvSource({
    "sorting, 300, 0.523",
    "sorting, 500, 0.440",
    "iterative, 300, 3.7e-2",
    "iterative, 500, 7.4e-3",
    "ml, 300, 1.7e-3",
    "trellis, 300, 1.7e-3"
  })
  void matchesTheReferenceOnTheThesisChannel(String receiver, int molecules, double rate) {
    assertThat(
            simulate(
                    "cwc:k=12,n=16,m=5",
                    receiver,
                    "diffusion:ts=0.2,molecules=" + molecules,
                    rate < 2e-3 ? 400 : 2000)
                .frameErrorRate()
                .value())
        .isCloseTo(rate, withinPercentage(15));
  }

  /** The twin tries every word of the weight, with its own convolution and its own likelihood. */
  @Property(seed = "1", tries = 60)
  void theFullTrellisIsMaximumLikelihood(@ForAll long seed) {
    Random random = new Random(seed);
    int chips = 4 + random.nextInt(8);
    int weight = 1 + random.nextInt(chips - 1);
    double[] taps = random.doubles(1 + random.nextInt(5), 0.05, 1).toArray();
    double dark = 0.02 + 0.2 * random.nextDouble();
    double shot = random.nextBoolean() ? 0 : 0.3 * random.nextDouble();
    WeightCode code =
        (WeightCode) Schemes.open("cwc:n=" + chips + ",m=" + weight + ",survivors=all");
    LinkModel link =
        new LinkModel(
            new Channel(Fir.causal(taps), dark, shot), new Framing(chips, taps.length, 0));
    UniformRandomProvider noise = RandomStreams.of(seed, "test", 0);
    Frames frames =
        link.transmit(code.encode(RandomStreams.bits(noise, 30 * code.bitsPerFrame())), noise);

    FrameReader reader = code.reader(link);
    long[] decided = reader.decode(frames, code.trellis(reader));

    float[][] windows = frames.windows(new Span(0, chips + taps.length - 1));
    for (int frame = 0; frame < windows.length; frame++) {
      float[] samples = windows[frame];
      long likeliest =
          LongStream.range(0, 1L << chips)
              .filter(word -> Long.bitCount(word) == weight)
              .boxed()
              .min(Comparator.comparingDouble(word -> distance(word, samples, taps, dark, shot)))
              .orElseThrow();
      assertThat(decided[frame]).isEqualTo(likeliest);
    }
  }

  private static double distance(
      long word, float[] samples, double[] taps, double dark, double shot) {
    double sum = 0;
    for (int n = 0; n < samples.length; n++) {
      double mean = 0;
      for (int lag = 0; lag < taps.length && lag <= n; lag++) {
        mean += taps[lag] * (word >> n - lag & 1);
      }
      sum += Math.pow(samples[n] - mean, 2) / (dark + shot * mean) + Math.log(dark + shot * mean);
    }
    return sum;
  }

  @Test
  void theBoundedTrellisIsNearlyAsGoodAsTheFullOne() {
    String channel = "diffusion:ts=0.2,molecules=150";
    assertThat(fer("cwc:k=12,n=16,m=5", "trellis", channel))
        .isCloseTo(fer("cwc:k=12,n=16,m=5,survivors=all", "trellis", channel), withinPercentage(3));
  }

  @Property(seed = "1", tries = 200)
  void anIndexAndItsWordFollowFromEachOther(@ForAll long seed) {
    Random random = new Random(seed);
    int chips = seed % 3 == 0 ? 64 : 2 + random.nextInt(63);
    int weight = 1 + random.nextInt(chips - 1);
    WordSet words = new ConstantWeight(List.of(new ConstantWeight.Part(chips, weight)));
    assertThat(words.count()).isEqualTo(CombinatoricsUtils.binomialCoefficient(chips, weight));
    for (long index : new long[] {0, random.nextLong(words.count()), words.count() - 1}) {
      assertThat(Long.bitCount(words.word(index))).isEqualTo(weight);
      assertThat(words.index(words.word(index))).isEqualTo(index);
    }
  }

  @Test
  void eachPartOfADoublyConstantWeightWordHasItsOwnWeight() {
    WordSet words = ((WeightCode) Schemes.open("dcwc:n1=10,m1=2,n2=10,m2=3")).words();
    assertThat(LongStream.range(0, words.count()).map(words::word).sorted().toArray())
        .containsExactly(
            LongStream.range(0, 1 << 20)
                .filter(word -> Long.bitCount(word % 1024) == 2 && Long.bitCount(word / 1024) == 3)
                .toArray());
  }

  @Test
  void theMinimumEnergyCodeHasTheThesisLengthAndItsDistance() {
    WordSet words = new MinimumEnergy(4, 3);
    assertThat(words.chips()).isEqualTo(31);
    for (int pair = 0; pair < 256; pair++) {
      assertThat(Long.bitCount(words.word(pair / 16) ^ words.word(pair % 16)))
          .isIn(pair % 17 == 0 ? List.of(0) : List.of(3, 4));
    }
  }

  /** Eq. 2.31, with its misprint corrected: three lit chips take 3N - 2AN. */
  @Test
  void anAdjustedTransmitterSendsFewerMoleculesAndHelpsSorting() {
    assertThat(Signals.mean(ExpectedSamples.levels(0b111, 3, 0.4)) * 3)
        .isCloseTo(3 - 2 * 0.4, within(1e-6));
    String channel = "diffusion:ts=0.5,molecules=200";
    assertThat(fer("cwc:adjust=0.2", "sorting", channel))
        .isLessThan(0.6 * fer("cwc", "sorting", channel));
  }

  @ParameterizedTest
  @ValueSource(strings = {"cwc:n=64,m=32", "dcwc", "mec", "cwc:adjust=0.3", "cwc:guard=none"})
  void everyReceiverReturnsTheBitsOverAClearPath(String spec) {
    for (String receiver : Schemes.open(spec).receivers()) {
      Point point =
          Simulate.run(
                  Setup.open(spec, receiver),
                  ChannelSpec.of("taps:1,0.1"),
                  List.of(40.0),
                  new StopRule(1, 100),
                  Bed.job(1))
              .get(0);
      assertThat(point.tally().frameErrors()).as(receiver).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"4, 0.25", "8, 0.5", "12, 0.75"})
  void dimsExactlyOverTheVirtualRig(int weight, double dimming) {
    Setup setup = Setup.open("cwc:k=10,n=16,m=" + weight, null);
    assertThat(ChipStatistics.of(setup.scheme()).mean()).isCloseTo(dimming, within(1e-6));

    Point point =
        Measure.run(setup, "virtual", List.of(), 100, 50_000, Bed.job(1)).rows().get(0).point();

    assertThat(point.tally().lostBursts()).isZero();
    assertThat(
            point.tally().frameErrorRate().value() / point.onRig().best().frameErrorRate().value())
        .isBetween(0.5, 2.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cwc:k=13,n=16,m=5 | awgn | its 4,368 carry at most 12 bits",
        "cwc:n=65 | awgn | from 2 to 64",
        "mec:k=6,d=3 | awgn | the limit is 64",
        "cwc | brownian:tb=4 | two kinds of molecule",
        "isi-free | awgn | only the channel brownian",
        "isi-free | diffusion | only the channel brownian",
        "isi-free:n=6 | brownian | (5,2,2)",
        "dco-ofdm | diffusion | no cyclic prefix",
        "cwc | diffusion:r0=4 | above its radius",
        "cwc | diffusion:molecule=300 | Did you mean molecules?",
        "cwc:n=64,m=32,survivors=all | diffusion | give survivors a number"
      })
  void refusesWhatMeansNothing(String spec, String channel, String reason) {
    Cli result = Cli.run("simulate", spec, "--channel", channel);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(reason);
  }
}
