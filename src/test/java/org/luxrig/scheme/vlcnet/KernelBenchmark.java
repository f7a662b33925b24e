package org.luxrig.scheme.vlcnet;

import java.util.Locale;
import java.util.Random;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.neural.Stock;
import org.luxrig.neural.Trainer;
import org.luxrig.signal.Workers;
import org.nd4j.linalg.dataset.DataSet;

/** Times the Table 3.1 receiver through stock DL4J layers and through luxrig's kernels. */
public final class KernelBenchmark {
  private static final int BATCH = 1024;
  private static final int MESSAGES = 4096;
  private static final double SECONDS = 4;

  private KernelBenchmark() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    float[][] inputs = new float[BATCH][30];
    for (float[] row : inputs) {
      for (int i = 0; i < row.length; i++) {
        row[i] = (float) random.nextGaussian();
      }
    }
    int[] labels = random.ints(BATCH, 0, MESSAGES).toArray();
    Network network = Network.initial(Architecture.receiver(30, MESSAGES, 1));

    // Stock DL4J goes first, while OpenBLAS still has all its threads.
    MultiLayerNetwork stock = Stock.of(network);
    DataSet batch = Stock.batch(inputs, labels, MESSAGES);
    double stockTraining = framesPerSecond(() -> stock.fit(batch));
    double stockDecoding = framesPerSecond(() -> stock.output(batch.getFeatures()).argMax(1));

    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      Trainer trainer = new Trainer(network, true, BATCH, Trainer.Statistics.OF_BATCH, workers);
      double training =
          framesPerSecond(
              () -> {
                trainer.crossEntropy(inputs, labels);
                trainer.update(Architecture.LEARNING_RATE);
              });
      Classifier classifier = Classifier.of(network);
      int threads = workers.threads();
      double decoding =
          threads
              * framesPerSecond(() -> workers.forEach(threads, i -> classifier.classify(inputs)));
      print("training", stockTraining, training);
      print("decoding", stockDecoding, decoding);
    }
  }

  /** Warms up for as long as it then measures. */
  private static double framesPerSecond(Runnable step) {
    double rate = 0;
    for (int round = 0; round < 2; round++) {
      long began = System.nanoTime();
      long frames = 0;
      for (; System.nanoTime() - began < SECONDS * 1e9; frames += BATCH) {
        step.run();
      }
      rate = frames * 1e9 / (System.nanoTime() - began);
    }
    return rate;
  }

  private static void print(String task, double stock, double fast) {
    System.out.printf(
        Locale.ROOT,
        "%s: stock DL4J %,.0f frames/s, luxrig %,.0f frames/s, %.1f times%n",
        task,
        stock,
        fast,
        fast / stock);
  }
}
