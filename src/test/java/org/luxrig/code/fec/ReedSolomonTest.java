package org.luxrig.code.fec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.code.Beliefs;
import org.luxrig.scheme.Messages;

class ReedSolomonTest {
  private static ReedSolomon anyCode(Random random) {
    GaloisField field = random.nextBoolean() ? GaloisField.OF_16 : GaloisField.OF_256;
    int length = 2 + random.nextInt(field.size - 2);
    return new ReedSolomon(
        field, length, 1 + random.nextInt(length - 1), random.nextInt(field.size - length));
  }

  private static int[] anyWord(ReedSolomon code, Random random) {
    return code.encode(random.ints(code.dataSymbols, 0, code.field.size).toArray());
  }

  /** A word whose data is a single 1 at the end is the generator itself. */
  @ParameterizedTest
  @CsvSource({
    "11, 0 13 6 3 10",
    "7, 0 14 2 4 2 13 5 11 6",
    "4, 0 9 8 4 9 13 4 12 4 5 3 6",
    "2, 0 3 8 9 2 4 14 6 10 7 13 11 5 1"
  })
  void hasTheGeneratorsOfIeee802157(int k, String exponents) {
    int[] data = new int[k];
    data[k - 1] = 1;
    int[] word = new ReedSolomon(GaloisField.OF_16, 15, k, 0).encode(data);
    assertThat(
            Arrays.stream(word, k - 1, 15)
                .mapToObj(symbol -> "" + GaloisField.OF_16.log(symbol))
                .collect(Collectors.joining(" ")))
        .isEqualTo(exponents);
  }

  @Property(seed = "1", tries = 200)
  void correctsAnyErrorsAndErasuresWithinItsRadius(@ForAll long seed) {
    Random random = new Random(seed);
    ReedSolomon code = anyCode(random);
    int[] sent = anyWord(code, random);
    int erased = random.nextBoolean() ? 0 : random.nextInt(code.paritySymbols() + 1);
    int[] places =
        random
            .ints(0, code.length)
            .distinct()
            .limit(erased + (code.paritySymbols() - erased) / 2)
            .toArray();
    int[] word = sent.clone();
    for (int i = 0; i < places.length; i++) {
      word[places[i]] ^= random.nextInt(i < erased ? 0 : 1, code.field.size);
    }
    assertThat(new BerlekampMassey(code, word).decode(Arrays.copyOf(places, erased)))
        .isEqualTo(sent);
  }

  @Property(seed = "1", tries = 300)
  void neverReturnsAnythingButANearCodeword(@ForAll long seed) {
    Random random = new Random(seed);
    ReedSolomon code = anyCode(random);
    int[] word = random.ints(code.length, 0, code.field.size).toArray();
    int[] found = new BerlekampMassey(code, word).decode();
    long distance =
        found == null
            ? 0
            : IntStream.range(0, word.length).filter(i -> word[i] != found[i]).count();
    assertThat(2 * distance).isLessThanOrEqualTo(code.paritySymbols());
    assertThat(found).isEqualTo(found == null ? null : code.encode(found));
  }

  /** Koetter and Vardy's Corollary 5: a codeword is listed if its score reaches √(2(k-1)C). */
  @Property(seed = "1", tries = 60)
  void koetterVardyListsEveryCodewordOfHighEnoughScore(@ForAll long seed) {
    Random random = new Random(seed);
    ReedSolomon code = new ReedSolomon(GaloisField.OF_16, 15, 3, 0);
    int[][] multiplicities = new int[15][16];
    for (int planted = 0; planted < 2; planted++) {
      int[] word = anyWord(code, random);
      for (int place = 0; place < 15; place++) {
        multiplicities[place][random.nextInt(5) == 0 ? random.nextInt(16) : word[place]] +=
            random.nextInt(1, 4);
      }
    }
    double cost =
        Arrays.stream(multiplicities).flatMapToInt(IntStream::of).map(m -> m * (m + 1) / 2).sum();
    List<int[]> expected =
        IntStream.range(0, 4096)
            .mapToObj(m -> code.encode(new int[] {m >> 8, m >> 4 & 15, m & 15}))
            .filter(
                word ->
                    IntStream.range(0, 15).map(i -> multiplicities[i][word[i]]).sum()
                        >= Math.sqrt(4 * cost))
            .toList();
    Statistics.collect(expected.size() > 1);
    Statistics.coverage(coverage -> coverage.check(true).percentage(share -> share > 30));
    assertThat(new KoetterVardyDecoder(code).list(multiplicities)).containsAll(expected);
  }

  @Test
  void koetterVardyReachesBeyondHalfTheDistanceOfAShortenedCode() {
    Random random = new Random(1);
    ReedSolomon code = new ReedSolomon(GaloisField.OF_256, 64, 32, 0);
    int[] sent = anyWord(code, random);
    // Guruswami and Sudan's radius at this multiplicity is 18, where Berlekamp-Massey's is 16.
    int[][] multiplicities = new int[64][256];
    IntStream.range(0, 64).forEach(i -> multiplicities[i][sent[i] ^ (i < 18 ? 1 + i : 0)] = 8);
    assertThat(new KoetterVardyDecoder(code).list(multiplicities)).contains(sent);
  }

  @Property(seed = "1", tries = 60)
  void bestEqualsASearchOfEveryCodeword(@ForAll long seed) {
    Random random = new Random(seed);
    Coding coding = Coding.of("rs-" + random.nextInt(4, 16) + "-3", 12);
    float[] scores = new float[coding.codedBits() / 4 * 16];
    IntStream.range(0, scores.length)
        .forEach(
            i -> scores[i] = (float) random.nextGaussian() + (i % 16 == 0 ? random.nextInt(4) : 0));
    int likeliest =
        IntStream.range(0, 4096)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    m -> {
                      int[] word =
                          Messages.of(coding.encode(Messages.toBits(new int[] {m}, 12)), 4);
                      return IntStream.range(0, word.length)
                          .mapToDouble(i -> scores[16 * i + word[i]])
                          .sum();
                    }))
            .orElseThrow();
    assertThat(Messages.of(coding.decode(new Beliefs(4, scores), Effort.BEST), 12))
        .containsExactly(likeliest);
  }
}
