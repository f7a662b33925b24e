package org.luxrig.scheme.isifree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.luxrig.Bed;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Schemes;

class IsiFreeTest {
  private static IsiFree open(String keys) {
    return (IsiFree) Schemes.open("isi-free:" + keys);
  }

  private static Point simulate(String spec, String channel) {
    return Simulate.run(
            Setup.open(spec, null),
            ChannelSpec.of(channel),
            List.of(),
            new StopRule(1500, 5_000_000),
            Bed.job(1))
        .get(0);
  }

  private static double ber(String spec, String channel) {
    return simulate(spec, channel).tally().bitErrorRate().value();
  }

  /** Tables I, II, IV and V of the paper. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "n=4,k=2,l=1 | 0000 1111 0001 1000 0011 1100 0111 1110",
        "n=5,k=2,l=2 | 00000 11111 00100 11011 00011 11000 00111 11100",
        "n=4,k=2,l=2,s=1 | 0000 1111 0100 1000 0011 1100 0111 1011",
        "n=8,k=3,l=2 | 00000000 11111111 00001000 11110111 00000011 11000000 00000111 11100000"
            + " 00001111 11110000 00011111 11111000 00111111 11111100 00111100 11000011"
      })
  void hasThePapersWords(String keys, String words) {
    float[][][] table = open(keys).code().words();
    assertThat(IntStream.range(0, 2 * table[0].length).mapToObj(i -> text(table[i % 2][i / 2])))
        .containsExactly(words.split(" "));
  }

  private static String text(float[] chips) {
    return IntStream.range(0, chips.length)
        .mapToObj(i -> "" + (int) chips[i])
        .collect(Collectors.joining());
  }

  @Test
  void encodesThePapersExample() {
    assertThat(text(open("n=4,l=1").encode(new byte[] {1, 0, 0, 0, 0, 1, 1, 1})))
        .isEqualTo("0011111110000111");
  }

  static Stream<Named<IsiFreeCode>> codes() {
    return IsiFreeCode.all().stream().map(code -> Named.of(code.name(), code));
  }

  /**
   * Every pair of words in either state, every molecule of them, and every delay up to the level.
   */
  @ParameterizedTest
  @MethodSource("codes")
  void survivesAnyMoleculeThatIsLateByUpToItsLevel(IsiFreeCode code) {
    int chips = code.chips();
    int values = 1 << code.bits();
    int failures = 0;
    for (int pair = 0; pair < 2 * values * values; pair++) {
      int[] sent = {pair / 2 % values, pair / 2 / values};
      float[] first = code.words()[pair % 2][sent[0]];
      float[] second = code.words()[(int) first[chips - 1]][sent[1]];
      for (int late = 0; late < chips; late++) {
        float[] order = Arrays.copyOf(first, 2 * chips);
        System.arraycopy(second, 0, order, chips, chips);
        for (int place = late; place < late + code.level(); place++) {
          float passing = order[place + 1];
          order[place + 1] = order[place];
          order[place] = passing;
          failures += code.rule().applyAsInt(Arrays.copyOf(order, chips)) == sent[0] ? 0 : 1;
          failures +=
              code.rule().applyAsInt(Arrays.copyOfRange(order, chips, 2 * chips)) == sent[1]
                  ? 0
                  : 1;
        }
      }
    }
    assertThat(failures).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "n=4,l=1 | 2 | 3 | 8",
        "n=5,l=2 | 3 | 9 | 16",
        "k=4,n=7 | 2 | 1167 | 2048",
        "n=4,l=1,gray=true | 2 | 1 | 4",
        "n=4,l=2,s=1 | 3 | 3 | 4",
        "n=4,l=2,s=1 | -2 | 3 | 4"
      })
  void hasThePapersErrorCoefficients(String keys, int places, double above, double below) {
    assertThat(open(keys).coefficient(places)).isCloseTo(above / below, within(1e-12));
  }

  /** The rates are from an independent NumPy calculation. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "n=4,l=1 | 2 | 1.91e-2",
        "n=5,l=2 | 2 | 1.30e-2",
        "n=4,l=2,s=1 | 2 | 1.10e-2",
        "n=4,l=1 | 4 | 9.3e-4",
        "n=5,l=2 | 4 | 4.9e-4",
        "n=4,l=2,s=1 | 4 | 2.0e-4"
      })
  void matchesTheReference(String keys, int seconds, double rate) {
    assertThat(ber("isi-free:" + keys, "brownian:tb=" + seconds))
        .isCloseTo(rate, withinPercentage(15));
  }

  @Test
  void theFormulaNearsTheSimulationOnceCrossoversAreRare() {
    Point point = simulate("isi-free:n=4,l=1", "brownian:tb=5");
    assertThat(point.setting().figures().get("analyticBer"))
        .isCloseTo(point.tally().bitErrorRate().value(), withinPercentage(25));
  }

  @Test
  void grayLabelsAndMoreMoleculesEachLowerTheErrorRate() {
    double plain = ber("isi-free:n=4,l=1", "brownian:tb=2");
    assertThat(ber("isi-free:n=4,l=1,gray=true", "brownian:tb=2")).isLessThan(0.85 * plain);
    assertThat(ber("isi-free:n=4,l=1", "brownian:tb=2,molecules=3")).isLessThan(0.5 * plain);
  }
}
