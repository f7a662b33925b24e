package org.luxrig.code.line;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

class LineTest {
  private static float[] stream(String key, int bits, int frames, long seed) {
    return Schemes.open("ook:line=" + key + ",k=" + bits)
        .encode(RandomStreams.bits(RandomStreams.of(seed, "test", 0), bits * frames));
  }

  private static float[] odds(String chips) {
    float[] odds = new float[chips.length()];
    IntStream.range(0, odds.length).forEach(i -> odds[i] = chips.charAt(i) == '1' ? 1 : -1);
    return odds;
  }

  @Property(seed = "1", tries = 50)
  void keepsItsRunLengthAndBalanceAcrossFrames(@ForAll long seed) {
    // The longest run and the number of values of the running sum, as published for each code.
    Map.of(
            "manchester",
            List.of(2, 3),
            "4b6b",
            List.of(4, 5),
            "8b10b",
            List.of(5, 7),
            "vl-dcfree",
            List.of(4, 5))
        .forEach(
            (key, limits) -> {
              float[] chips =
                  stream(key, key.startsWith("vl") ? 1 + Math.floorMod(seed, 40) : 16, 100, seed);
              Set<Integer> sums = new HashSet<>();
              for (int i = 0, sum = 0, run = 0; i < chips.length; i++) {
                sum += chips[i] > 0 ? 1 : -1;
                sums.add(sum);
                run = i > 0 && chips[i] == chips[i - 1] ? run + 1 : 1;
                assertThat(run).as(key).isLessThanOrEqualTo(limits.get(0));
              }
              assertThat(sums).as(key).hasSizeLessThanOrEqualTo(limits.get(1));
            });
  }

  @Property(seed = "1", tries = 50)
  void theVariableLengthRllCodeKeepsOneToThreeZerosBetweenOnes(@ForAll long seed) {
    float[] chips = stream("vl-rll", 1 + Math.floorMod(seed, 40), 20, seed);
    assertThat(
            IntStream.range(0, chips.length)
                .mapToObj(i -> "" + (int) chips[i])
                .collect(Collectors.joining()))
        .doesNotContain("11", "0000")
        .endsWith("1");
  }

  /** That vector has its words reversed, and loses its disparity, so only sub-blocks compare. */
  @Test
  void eightBTenBHasTheSubBlocksOfAnotherImplementation() throws IOException {
    byte[] other = Bed.vector("PSDU_out_8b10b");
    float[] chips = Schemes.open("ook:line=8b10b,k=8").encode(Bed.vector("PSDU_in_8b10b"));
    for (int first = 0; first < chips.length; first += first % 10 == 0 ? 6 : 4) {
      int end = first + (first % 10 == 0 ? 6 : 4);
      assertThat(
              IntStream.range(first, end)
                  .mapToObj(i -> chips[i] == other[i / 10 * 10 + 9 - i % 10])
                  .distinct())
          .hasSize(1);
    }
  }

  /** D0.0, D21.5, D7.3, and the words that take the other form of 7. */
  @ParameterizedTest
  @CsvSource({
    "0, 1001110100, 0110001011",
    "181, 1010101010, 1010101010",
    "103, 1110001100, 0001110011",
    "241, 1000110111, 1000110001",
    "235, 1101001110, 1101001000"
  })
  void eightBTenBHasTheWellKnownWords(int value, String negative, String positive) {
    List<WordTable.Entry> entries = WordTable.ALL.get("8b10b").entries();
    assertThat(entries.get(value).word()).isEqualTo(Integer.parseInt(negative, 2));
    assertThat(entries.get(256 + value).word()).isEqualTo(Integer.parseInt(positive, 2));
  }

  @ParameterizedTest
  @CsvSource({
    "ook:line=manchester, PHR_out_cc_1_4, PHR_out_manchester",
    "ook:line=4b6b, PSDU_in_4b6b, PSDU_out_4b6b",
    "'ieee802157:mcs=0,k=80', PSDU_data, PSDU_out_manchester",
    "'ook:line=4b6b,fec=rs-15-7+interleave,k=80', PSDU_data, PSDU_out_4b6b"
  })
  void matchesThePublishedVectors(String spec, String in, String out) throws IOException {
    byte[] bits = Bed.vector(in);
    byte[] expected = Bed.vector(out);
    float[] chips =
        Schemes.open(spec.contains("k=") ? spec : spec + ",k=" + bits.length).encode(bits);
    assertThat(chips).hasSize(expected.length);
    assertThat(IntStream.range(0, chips.length).filter(i -> chips[i] != expected[i])).isEmpty();
  }

  @Test
  void readsBitByBitAsThePapersExamplesDo() {
    VariableLengthLine line = new VariableLengthLine(WordTable.ALL.get("vl-rll"), 5, 9);
    assertThat(line.bitByBit(odds("010001001"), false)).containsExactly(0, 1, 1, 1, 0);
    assertThat(line.bitByBit(odds("010011001"), true)).containsExactly(0, 1, 0, 1, 0);
    assertThat(line.bitByBit(odds("010011001"), false)).containsExactly(0, 1, 0, 0, 0);
    assertThat(line.boundaries(new byte[] {0, 1, 1, 1, 0})).containsExactly(2, 6, 9);
  }

  @Property(seed = "1", tries = 40)
  void theTrellisEqualsASearchOfEveryFrame(@ForAll long seed, @ForAll boolean cut) {
    Random random = new Random(seed);
    for (WordTable table : WordTable.ALL.values()) {
      int bits =
          table.key().equals("vl-rll") && cut ? 6 : table.key().equals("vl-dcfree") && cut ? 9 : 8;
      Line line =
          cut && table.isVariableLength()
              ? new VariableLengthLine(table, bits, 12)
              : Line.of(table, bits);
      float[] odds = new float[line.chips()];
      IntStream.range(0, odds.length).forEach(i -> odds[i] = (float) random.nextGaussian());
      double[][] best = new double[odds.length][2];
      Arrays.stream(best).forEach(pair -> Arrays.fill(pair, -1e4));
      double top = Double.NEGATIVE_INFINITY;
      byte[] likeliest = {};
      float[] chips = new float[odds.length];
      for (int frame = 0; frame < table.states() << bits; frame++) {
        byte[] source = Messages.toBits(new int[] {frame}, bits);
        line.encode(source, frame >> bits, chips, 0);
        double score = IntStream.range(0, odds.length).mapToDouble(i -> chips[i] * odds[i]).sum();
        IntStream.range(0, odds.length)
            .forEach(i -> best[i][(int) chips[i]] = Math.max(best[i][(int) chips[i]], score));
        likeliest = score > top ? source : likeliest;
        top = Math.max(top, score);
        assertThat(line.decodeSliced(Signals.scaled(chips, 1, -0.5)).bits(bits))
            .as(table.key())
            .isEqualTo(source);
      }
      assertThat(line.decode(odds).bits(bits)).as(table.key()).isEqualTo(likeliest);
      float[] extrinsic = line.extrinsic(odds);
      for (int i = 0; i < odds.length; i++) {
        assertThat((double) extrinsic[i])
            .as(table.key())
            .isCloseTo(
                best[i][1] - best[i][0] - odds[i], within(1e-3 + 0.01 * Math.abs(extrinsic[i])));
      }
    }
  }

  @Test
  void capacitiesAndEfficienciesMatchThePaper() throws IOException {
    JsonNode dcFree = Cli.run("capacity", "dc-free:n=5", "--json").json();
    assertThat(dcFree.get("capacity").asDouble()).isCloseTo(0.7925, within(5e-5));
    assertThat(dcFree.get("codes").findValuesAsText("line"))
        .containsExactly("manchester", "4b6b", "vl-dcfree");
    assertThat(dcFree.at("/codes/1/efficiency").asDouble()).isCloseTo(0.8412, within(1e-4));
    assertThat(dcFree.at("/codes/2/efficiency").asDouble()).isCloseTo(0.9914, within(1e-4));
    int[] chips = {2, 3, 4, 6, 7, 8, 9, 11, 12, 13, 14, 16, 17, 18, 19, 21, 22, 23, 24, 26};
    double[] percent = {
      63.09, 84.12, 94.64, 84.12, 90.13, 94.64, 98.14, 91.77, 94.64, 97.06, 99.14, 94.64, 96.49,
      98.14, 99.62, 96.14, 97.51, 98.75, 99.89, 97.06
    };
    for (int row = 0; row < chips.length; row++) {
      assertThat(dcFree.at("/fixedLength/" + row + "/chips").asInt()).isEqualTo(chips[row]);
      assertThat(100 * dcFree.at("/fixedLength/" + row + "/efficiency").asDouble())
          .isCloseTo(percent[row], within(0.011));
    }
    assertThat(
            Cli.run("capacity", "rll:d=1,k=3", "--json")
                .json()
                .at("/codes/0/efficiency")
                .asDouble())
        .isCloseTo(0.989, within(5e-4));
  }

  @Test
  void capacitiesMatchTheirClosedForms() {
    assertThat(Constraint.runLength(1).capacity())
        .isCloseTo(Math.log((1 + Math.sqrt(5)) / 2) / Math.log(2), within(1e-9));
    for (int values : new int[] {3, 7, 100}) {
      assertThat(Constraint.dcFree(values).capacity())
          .isCloseTo(Math.log(2 * Math.cos(Math.PI / (values + 1))) / Math.log(2), within(1e-9));
    }
  }
}
