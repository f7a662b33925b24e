package org.luxrig.code.fec;

import java.util.Arrays;
import java.util.Random;
import org.luxrig.code.Beliefs;
import org.luxrig.neural.Stock;
import org.luxrig.signal.Signals;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Data bits a second on one thread, for the same work as benchmarks/peers/fec.c. */
@State(Scope.Thread)
public class DecoderBenchmark {
  private static final int WORDS = 64;
  private static final int BITS = 1024;

  private final Random random = new Random(1);
  private final ReedSolomon code = new ReedSolomon(GaloisField.OF_256, 255, 223, 0);
  private final int[][] clean = words(0);
  private final int[][] damaged = words(16);
  private final Coding convolutional = Coding.of("cc-1/2", BITS);
  private final Beliefs[] odds =
      Arrays.stream(Stock.gaussian(WORDS, convolutional.codedBits(), random))
          .map(noise -> Beliefs.ofOdds(Signals.scaled(noise, 1, -1.5)))
          .toArray(Beliefs[]::new);

  private int[][] words(int errors) {
    int[][] words = new int[WORDS][];
    for (int w = 0; w < WORDS; w++) {
      words[w] = code.encode(random.ints(223, 0, 256).toArray());
      for (int e = 0; e < errors; e++) {
        words[w][15 * e + random.nextInt(15)] ^= 1 + random.nextInt(255);
      }
    }
    return words;
  }

  private int correct(int[][] words) {
    int sum = 0;
    for (int[] word : words) {
      sum += new BerlekampMassey(code, word).decode()[0];
    }
    return sum;
  }

  @Benchmark
  @OperationsPerInvocation(WORDS * 223 * 8)
  public int reedSolomonClean() {
    return correct(clean);
  }

  @Benchmark
  @OperationsPerInvocation(WORDS * 223 * 8)
  public int reedSolomonDamaged() {
    return correct(damaged);
  }

  @Benchmark
  @OperationsPerInvocation(WORDS * BITS)
  public int viterbi() {
    int sum = 0;
    for (Beliefs frame : odds) {
      sum += convolutional.decode(frame, Effort.SOFT)[0];
    }
    return sum;
  }
}
