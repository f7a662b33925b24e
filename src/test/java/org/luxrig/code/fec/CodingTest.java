package org.luxrig.code.fec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.code.Beliefs;
import org.luxrig.scheme.Messages;
import org.luxrig.signal.RandomStreams;

class CodingTest {
  private static final List<String> NAMES =
      List.of(
          "none",
          "rs-15-11",
          "rs-7-3",
          "rs-64-32",
          "rs-255-223",
          "hamming-7-4",
          "hamming-63-57",
          "cc-1/4",
          "cc-1/3",
          "cc-1/2",
          "cc-2/3",
          "cc-3/4",
          "cc-5/6",
          "polar-16-12",
          "polar-100-40-crc8",
          "polar-256-128",
          "rs-15-7+interleave+cc-1/4",
          "rs-64-32+interleave-3+hamming-15-11",
          "cc-1/2+interleave",
          "polar-32-16+rs-15-11");

  private static byte[] bits(Random random, int count) {
    return RandomStreams.bits(RandomStreams.of(random.nextLong(), "test", 0), count);
  }

  @Property(seed = "1", tries = 300)
  void everyCodingReturnsFramesOfAnyLength(@ForAll long seed, @ForAll Effort effort) {
    Random random = new Random(seed);
    Coding coding = Coding.of(NAMES.get(random.nextInt(NAMES.size())), random.nextInt(1, 400));
    byte[] data = bits(random, coding.dataBits());
    byte[] coded = coding.encode(data);
    assertThat(coded).hasSize(coding.codedBits());
    assertThat(coding.decode(Beliefs.ofBits(coded), effort)).isEqualTo(data);
  }

  /** Each radius is half of the code's published least distance, less one. */
  @ParameterizedTest
  @CsvSource({
    "hamming-15-11, 1",
    "hamming-255-247, 1",
    "cc-1/4, 9",
    "cc-1/3, 7",
    "cc-1/2, 4",
    "cc-2/3, 2",
    "cc-3/4, 2",
    "cc-5/6, 1",
    "polar-32-16, 1",
    "polar-128-64, 3",
    "rs-255-223, 16"
  })
  void correctsAnyErrorsWithinItsRadius(String name, int radius) {
    Random random = new Random(1);
    Coding coding = Coding.of(name, Coding.usualBits(name));
    for (int trial = 0; trial < 100; trial++) {
      byte[] data = bits(random, coding.dataBits());
      byte[] coded = coding.encode(data);
      // Errors that lie close together are the hard case for a convolutional code.
      int reach = Math.min(coded.length, 8 * radius + 7);
      int first = random.nextInt(coded.length - reach + 1);
      random
          .ints(first, first + reach)
          .distinct()
          .limit(radius)
          .forEach(place -> coded[place] ^= 1);
      assertThat(coding.decode(Beliefs.ofBits(coded), Effort.HARD)).isEqualTo(data);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hamming-15-11, 8",
    "cc-1/2, 8",
    "cc-1/3, 8",
    "cc-3/4, 8",
    "polar-16-5, 5",
    "polar-12-5, 5"
  })
  void softDecodingEqualsASearchOfEveryCodeword(String name, int k) {
    Random random = new Random(1);
    Coding coding = Coding.of(name, k);
    for (int trial = 0; trial < 50; trial++) {
      float[] odds = new float[coding.codedBits()];
      IntStream.range(0, odds.length).forEach(i -> odds[i] = (float) random.nextGaussian());
      int likeliest =
          IntStream.range(0, 1 << k)
              .boxed()
              .max(Comparator.comparingDouble(m -> score(coding, m, odds)))
              .orElseThrow();
      assertThat(Messages.of(coding.decode(Beliefs.ofOdds(odds), Effort.BEST), k))
          .containsExactly(likeliest);
    }
  }

  private static double score(Coding coding, int message, float[] odds) {
    byte[] word = coding.encode(Messages.toBits(new int[] {message}, coding.dataBits()));
    return IntStream.range(0, word.length).mapToDouble(i -> word[i] * odds[i]).sum();
  }

  @Test
  void anInnerConvolutionalCodePassesOnEachBitsMargin() {
    Random random = new Random(1);
    Coding twin = Coding.of("cc-1/2", 8);
    float[] odds = new float[twin.codedBits()];
    IntStream.range(0, odds.length).forEach(i -> odds[i] = (float) random.nextGaussian());
    float[] found =
        new Convolutional(List.of("AB"), 8).decode(Beliefs.ofOdds(odds), Effort.BEST, true).odds(8);
    for (int bit = 0; bit < 8; bit++) {
      double[] best = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
      for (int m = 0; m < 256; m++) {
        best[m >> 7 - bit & 1] = Math.max(best[m >> 7 - bit & 1], score(twin, m, odds));
      }
      assertThat((double) found[bit]).isCloseTo(best[1] - best[0], within(1e-3));
    }
  }

  @Test
  void interleavingSpreadsABurstOverCodewords() {
    for (String name : List.of("rs-15-11+interleave-4", "rs-15-11")) {
      Coding coding = Coding.of(name, 4 * 44);
      byte[] data = bits(new Random(1), coding.dataBits());
      byte[] coded = coding.encode(data);
      IntStream.range(8, 8 + 4 * 2 * 4).forEach(i -> coded[i] ^= 1);
      assertThat(Arrays.equals(coding.decode(Beliefs.ofBits(coded), Effort.HARD), data))
          .isEqualTo(name.contains("interleave"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "cc-1/4, PHR_in_cc_1_4, PHR_out_cc_1_4",
    "cc-1/4, PSDU_in_cc_1_4, PSDU_out_cc_1_4",
    "cc-1/3, PSDU_in_cc_1_3, PSDU_out_cc_1_3",
    "cc-2/3, PSDU_in_cc_2_3, PSDU_out_cc_2_3",
    "rs-15-7+interleave, PSDU_in_rs_15_7, PSDU_in_deinterleaver",
    "rs-15-11+interleave, PSDU_in_rs_15_11, PSDU_in_cc_1_3"
  })
  void matchesThePublishedVectors(String name, String in, String out) throws IOException {
    byte[] data = Bed.vector(in);
    assertThat(Coding.of(name, data.length).encode(data)).isEqualTo(Bed.vector(out));
  }

  /** The files end a short block with the zeros that are not sent. */
  @ParameterizedTest
  @CsvSource({
    "rs-15-7, PHR_in_rs_15_7, PHR_out_rs_15_7",
    "rs-15-7, PSDU_in_rs_15_7, PSDU_out_rs_15_7",
    "rs-15-11, PSDU_in_rs_15_11, PSDU_out_rs_15_11"
  })
  void matchesThePublishedSymbols(String name, String in, String out) throws IOException {
    byte[] data = Bed.vector(in);
    byte[] symbols = Bed.vector(out);
    assertThat(
            Arrays.copyOf(
                Messages.of(Coding.of(name, data.length).encode(data), 4), symbols.length))
        .isEqualTo(IntStream.range(0, symbols.length).map(i -> symbols[i]).toArray());
  }
}
