package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Signals;

/**
 * Designs a codebook of FRAU words that lie far apart after the channel. Gradient descent can move
 * a word's levels but cannot change which chips are lit, so the search also drops crowded words and
 * tries new ones in the widest gaps.
 */
final class CodebookDesign {
  private static final double SURPLUS = 2.5;
  private static final double SHRINK = 0.9;
  private static final int ROUNDS = 60;
  private static final int STEPS = 8;
  private static final double NEW_WORDS = 0.1;
  private static final int CANDIDATES = 4;
  private static final double SOFT = 7;
  private static final double HARD = 10;
  private static final double STRIDE = 0.025;

  private final VlcNetSpec size;
  private final SignalSpace space;
  private final Job job;
  private final UniformRandomProvider random;

  private CodebookDesign(VlcNetSpec size, ChannelFamily family, Job job) {
    this.size = size;
    this.job = job;
    random = job.random("codebook", 0);
    space =
        new SignalSpace(
            size, family, new Codebook(candidates(size.frau(), size.chips(), 4096, random)));
  }

  /**
   * With a non-linear LED, the words are designed as light and then converted to the drive levels
   * that give it.
   */
  static Codebook run(VlcNetSpec size, ChannelFamily family, Job job) {
    LedCurve curve = family.curve();
    Frau frau = size.frau();
    Frau lit =
        new Frau(
            frau.blockLength(), frau.active(), Math.max(0, Math.min(1, curve.at(frau.lambda()))));
    Codebook codebook =
        new CodebookDesign(
                new VlcNetSpec(size.bits(), size.chips(), lit, size.backToBack()),
                family.withCurve(LedCurve.STRAIGHT),
                job)
            .search();
    for (float[] word : codebook.words()) {
      for (int i = 0; i < word.length; i++) {
        word[i] = word[i] == 0 ? 0 : frau.clamp(curve.driveFor(word[i]));
      }
    }
    return codebook;
  }

  private Codebook search() {
    int wanted = size.messages();
    float[][] words = candidates((int) (SURPLUS * wanted) + 16);
    while (words.length > wanted) {
      words = relaxed(words, SOFT).pruned(Math.max(wanted, (int) (SHRINK * words.length)));
    }
    // A round takes time with the square of the codebook's size.
    int rounds = (int) Math.min(ROUNDS, ROUNDS * 8192L / wanted);
    for (int round = 0; round < rounds; round++) {
      double done = (round + 1.0) / rounds;
      double hardness = SOFT + (HARD - SOFT) * done;
      int count = 1 + (int) (NEW_WORDS * wanted * (1.1 - done));
      float[][] added =
          relaxed(words, hardness).leastCrowded(candidates(CANDIDATES * wanted + 256), count);
      words =
          relaxed(Stream.of(words, added).flatMap(Arrays::stream).toArray(float[][]::new), hardness)
              .pruned(wanted);
      job.progress().update("Designing the codebook", done);
    }
    for (int round = 0; round < 8; round++) {
      new CodewordPacking(words, size.frau(), space, HARD, job.workers())
          .relax(2 * STEPS, STRIDE / 2);
    }
    return new Codebook(toFullDrive(words));
  }

  private CodewordPacking relaxed(float[][] words, double hardness) {
    CodewordPacking packing =
        new CodewordPacking(toFullDrive(words), size.frau(), space, hardness, job.workers());
    packing.relax(STEPS, STRIDE);
    return packing;
  }

  /**
   * Scales the words to full drive. Eb/N0 does not depend on scale, so with a small λ they would
   * drift towards dark and waste the LED's range.
   */
  private float[][] toFullDrive(float[][] words) {
    double peak = Arrays.stream(words).mapToDouble(Signals::max).max().orElseThrow();
    for (float[] word : words) {
      for (int i = 0; i < word.length; i++) {
        word[i] = word[i] == 0 ? 0 : size.frau().clamp(word[i] / peak);
      }
    }
    return words;
  }

  private float[][] candidates(int count) {
    return candidates(size.frau(), size.chips(), count, random);
  }

  /**
   * Random words. Every on-off pattern is used before any is repeated, and the levels favour the
   * two extremes.
   */
  private static float[][] candidates(
      Frau frau, int chips, int count, UniformRandomProvider random) {
    float[][] words = new float[count][];
    Set<BitSet> used = new HashSet<>();
    double patterns = frau.patterns(chips);
    int[] places = IntStream.range(0, frau.blockLength()).toArray();
    for (int made = 0; made < count; ) {
      BitSet lit = new BitSet(chips);
      for (int first = 0; first < chips; first += places.length) {
        ArraySampler.shuffle(random, places);
        for (int i = 0; i < frau.active(); i++) {
          lit.set(first + places[i]);
        }
      }
      if (used.add(lit)) {
        float[] word = new float[chips];
        lit.stream()
            .forEach(
                i ->
                    word[i] =
                        frau.clamp(frau.lambda() + (1 - frau.lambda()) * random.nextDouble(-1, 2)));
        words[made++] = word;
        if (used.size() >= patterns) {
          used.clear();
        }
      }
    }
    return words;
  }
}
