package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.Random;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.luxrig.Bed;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.neural.Stock;
import org.luxrig.neural.Trainer;
import org.nd4j.linalg.dataset.DataSet;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * The Table 3.1 receiver from a random start, through luxrig's kernels and through stock DL4J
 * layers.
 */
@State(Scope.Benchmark)
@OperationsPerInvocation(VlcNetBenchmark.BATCH)
public class VlcNetBenchmark {
  static final int BATCH = 2048;
  private static final int MESSAGES = 4096;

  private final Random random = new Random(1);
  private final float[][] inputs = Stock.gaussian(BATCH, 30, random);
  private final int[] labels = random.ints(BATCH, 0, MESSAGES).toArray();
  private final Network network = Network.initial(Architecture.receiver(30, MESSAGES, 1));
  private Trainer trainer;
  private Classifier classifier;
  private MultiLayerNetwork stock;
  private DataSet batch;

  /** Only what is timed is made, since the kernels take OpenBLAS' own threads away. */
  @org.openjdk.jmh.annotations.Setup
  public void prepare(BenchmarkParams run) {
    if (run.getBenchmark().endsWith("Stock")) {
      stock = Stock.of(network);
      batch = Stock.batch(inputs, labels, MESSAGES);
    } else {
      trainer =
          new Trainer(network, true, BATCH, Trainer.Statistics.OF_BATCH, Bed.allCores().workers());
      classifier = Classifier.of(network);
    }
  }

  /**
   * With fresh labels, since a network that has learnt its one batch leaves the kernels less to do.
   */
  @Benchmark
  public void train() {
    Arrays.setAll(labels, row -> random.nextInt(MESSAGES));
    trainer.crossEntropy(inputs, labels);
    trainer.update(Architecture.LEARNING_RATE);
  }

  @Benchmark
  public void trainStock() {
    stock.fit(batch);
  }

  @Benchmark
  @Threads(Threads.MAX)
  public int[] decode() {
    return classifier.classify(inputs);
  }
}
