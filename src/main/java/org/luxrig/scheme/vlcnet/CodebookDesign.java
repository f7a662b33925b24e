package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Training;

/**
 * Designs a codebook of FRAU words that lie far apart after the channel. Gradient descent can move
 * a word's levels but cannot change which chips are lit, so the search also drops crowded words and
 * tries new ones in the widest gaps.
 */
final class CodebookDesign {
  private static final double SURPLUS = 2.5;
  private static final double SHRINK = 0.9;
  private static final int ROUNDS = 60;
  private static final int ROUNDS_FROM_A_START = 20;
  private static final int STEPS = 8;
  private static final double STEERING = 4;
  private static final double NEW_WORDS = 0.1;
  private static final int CANDIDATES = 4;
  private static final double SOFT = 7;
  private static final double HARD = 10;
  private static final double STRIDE = 0.025;

  private final VlcNetSpec size;
  private final SignalSpace space;
  private final DriveRule rule;
  private final Job job;
  private final UniformRandomProvider random;

  private CodebookDesign(VlcNetSpec size, ChannelFamily family, Training training) {
    this.size = size;
    job = training.job();
    rule = new DriveRule(size, training.drive());
    random = job.random("codebook", 0);
    float[][] sample = candidates(4096);
    space =
        SignalSpace.of(
            size,
            family,
            new Codebook(training.drive().holdsDimming() ? rule.hold(sample) : sample));
  }

  static SignalSpace spaceFor(VlcNetSpec size, Training training) {
    return new CodebookDesign(size, training.channel(), training).space;
  }

  static Codebook run(VlcNetSpec size, Training training) {
    ChannelFamily family = training.channel();
    if (training.start() instanceof VlcNet start) {
      float[][] words =
          Arrays.stream(start.codebook().words()).map(float[]::clone).toArray(float[][]::new);
      return new CodebookDesign(size, family, training).improved(words, ROUNDS_FROM_A_START, HARD);
    }
    Channel measured = family.measured();
    boolean learned = measured != null && measured.learned() != null;
    return learned || !training.drive().equals(Training.Drive.ENERGY)
        ? new CodebookDesign(size, family, training).search()
        : designedAsLight(size, training);
  }

  /**
   * At a fixed energy behind a curve, the words are designed as light and then converted to the
   * drive levels that give it.
   */
  private static Codebook designedAsLight(VlcNetSpec size, Training training) {
    LedCurve curve = training.channel().curve();
    Frau frau = size.frau();
    Frau lit =
        new Frau(
            frau.blockLength(), frau.active(), Math.max(0, Math.min(1, curve.at(frau.lambda()))));
    Codebook codebook =
        new CodebookDesign(
                new VlcNetSpec(size.bits(), size.chips(), lit, size.backToBack()),
                training.channel().withCurve(LedCurve.STRAIGHT),
                training)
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
    return improved(words, ROUNDS, SOFT);
  }

  private Codebook improved(float[][] start, int usualRounds, double firstHardness) {
    float[][] words = start;
    int wanted = size.messages();
    // A round takes time with the square of the codebook's size.
    int rounds = (int) Math.min(usualRounds, usualRounds * 8192L / wanted);
    for (int round = 0; round < rounds; round++) {
      double done = (round + 1.0) / rounds;
      double hardness = firstHardness + (HARD - firstHardness) * done;
      int count = 1 + (int) (NEW_WORDS * wanted * (1.1 - done));
      float[][] added =
          relaxed(words, hardness).leastCrowded(candidates(CANDIDATES * wanted + 256), count);
      words =
          relaxed(Stream.of(words, added).flatMap(Arrays::stream).toArray(float[][]::new), hardness)
              .pruned(wanted);
      job.progress().update("Designing the codebook", done);
    }
    for (int round = 0; round < 8; round++) {
      new CodewordPacking(words, size.frau(), space, rule, HARD, job.workers())
          .relax(2 * STEPS, STRIDE / 2);
      rule.steer(words, STEERING);
    }
    return new Codebook(rule.hold(words));
  }

  private CodewordPacking relaxed(float[][] words, double hardness) {
    rule.steer(words, STEERING);
    CodewordPacking packing =
        new CodewordPacking(rule.hold(words), size.frau(), space, rule, hardness, job.workers());
    packing.relax(STEPS, STRIDE);
    return packing;
  }

  /**
   * Random words. Every on-off pattern is used before any is repeated, and the levels favour the
   * two extremes.
   */
  private float[][] candidates(int count) {
    Frau frau = size.frau();
    int chips = size.chips();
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
