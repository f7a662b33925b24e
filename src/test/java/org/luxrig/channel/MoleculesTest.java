package org.luxrig.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

class MoleculesTest {
  /** The taps are from an independent NumPy calculation. */
  @Test
  void theThesisChannelHasTheReferenceTaps() {
    assertThat(Diffusion.hits(10, 5, 79.4, 0.2 * 12 / 16, 3).taps())
        .containsExactly(new double[] {0.15281, 0.08160, 0.04269}, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"false, 200", "true, 200", "true, 3", "true, 5000"})
  void countsHaveTheMomentsOfBinomials(boolean binomial, int released) {
    Fir hits = Fir.causal(0.3, 0.1);
    float[] chips = new float[100_000];
    Arrays.fill(chips, 1);

    float[] samples =
        new Diffusion(hits, released, 2, binomial)
            .receive(chips, new Span(0, chips.length), RandomStreams.of(1, "test", 0));

    double[] counts =
        IntStream.range(1, samples.length)
            .mapToDouble(n -> samples[n] * released * Math.sqrt(0.1))
            .toArray();
    double variance = released * (0.3 * 0.7 + 0.1 * 0.9) + 2;
    assertThat(StatUtils.mean(counts))
        .isCloseTo(0.4 * released, within(4 * Math.sqrt(variance / counts.length)));
    assertThat(StatUtils.variance(counts))
        .isCloseTo(variance, withinPercentage(400 * Math.sqrt(2.0 / counts.length)));
  }

  @ParameterizedTest
  @CsvSource({"2, 2.766e-2", "4, 1.975e-3"})
  void theCrossoverProbabilityIsTheReferenceOne(double seconds, double chance) {
    assertThat(new Brownian(10, 10, 24.4038, seconds, 1).overtaking(seconds))
        .isCloseTo(chance, withinPercentage(0.1));
  }

  @Test
  void twoMoleculesCrossAsOftenAsTheIntegralSays() {
    Brownian line = new Brownian(10, 10, 24.4038, 1, 1);
    UniformRandomProvider random = RandomStreams.of(1, "test", 0);
    int trials = 100_000;

    long crossed =
        IntStream.range(0, trials)
            .filter(i -> line.receive(new float[] {0, 1}, new Span(0, 2), random)[0] == 1)
            .count();

    double expected = trials * line.overtaking(1);
    assertThat((double) crossed).isCloseTo(expected, within(4 * Math.sqrt(expected)));
  }

  @Test
  @Tag(Bed.LONG)
  void anyKeyCanBeSweptAndAPointIsTheSameInAnyList() throws IOException {
    JsonNode swept =
        Cli.run(
                "simulate",
                "cwc",
                "--receiver",
                "sorting",
                "--channel",
                "diffusion:ts=0.2,0.5,molecules=100:100:300",
                "--json")
            .json()
            .get("points");
    JsonNode alone =
        Cli.run(
                "simulate",
                "cwc",
                "--receiver",
                "sorting",
                "--channel",
                "diffusion:molecules=200,ts=0.5",
                "--json")
            .json()
            .get("points");

    assertThat(swept.findValuesAsText("molecules"))
        .containsExactly("100.0", "200.0", "300.0", "100.0", "200.0", "300.0");
    assertThat(swept.get(4).get("bitErrors")).isEqualTo(alone.get(0).get("bitErrors"));
  }
}
