package org.luxrig.scheme.vlcnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.gradient.Gradient;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.format.Settings;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.neural.Stock;
import org.luxrig.neural.Trainer;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Workers;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;

/** The fast kernels, against DL4J's own layers and against finite differences. */
class GradientTest {
  private static final int WIDTH = 9;
  private static final int CLASSES = 200;

  /** More than one shard, and not a whole number of tiles. */
  private static final int BATCH = 300;

  private final Random random = new Random(1);
  private final Workers workers = Bed.job(1).workers();
  private final float[][] inputs = Stock.gaussian(BATCH, WIDTH, random);
  private final int[] labels = random.ints(BATCH, 0, CLASSES).toArray();

  /** A sharp network is sure of most examples, which takes them down the kernel's sparse path. */
  private Network network(boolean sharp) {
    Network network = Network.initial(Architecture.receiver(WIDTH, CLASSES, 1));
    float[] parameters = Stock.parameters(network);
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] += (float) (0.03 * random.nextGaussian());
      parameters[i] *= sharp && i >= parameters.length - 51 * CLASSES ? 14 : 1;
    }
    if (sharp) {
      int[] likeliest = Stock.of(network).output(Nd4j.create(inputs), true).argMax(1).toIntVector();
      System.arraycopy(likeliest, 0, labels, 0, BATCH - 30);
    }
    return network;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyLayersGradientEqualsStockDl4js(boolean sharp) {
    Network network = network(sharp);
    MultiLayerNetwork stock = Stock.of(network);
    DataSet batch = Stock.batch(inputs, labels, CLASSES);
    Pair<Gradient, INDArray> expected =
        stock.calculateGradients(batch.getFeatures(), batch.getLabels(), null, null);
    Trainer trainer = new Trainer(network, true, BATCH, Trainer.Statistics.OF_BATCH, workers);

    trainer.crossEntropy(inputs, labels);

    // DL4J sums over a batch, and keeps its statistics' updates where their gradients would be.
    float[] summed = Signals.scaled(Stock.gradient(trainer), BATCH, 0);
    float[] reference = stock.getGradientsViewArray().toFloatVector();
    int first = 0;
    for (int layer = 0; layer < network.layers(); layer++) {
      int count = (int) stock.getLayer(layer).numParams();
      int end = first + (layer % 2 == 1 ? count / 2 : count);
      Stock.assertAgree(
          "layer " + layer,
          Arrays.copyOfRange(summed, first, end),
          Arrays.copyOfRange(reference, first, end));
      first += count;
    }
    Stock.assertAgree(
        "inputs",
        Signals.scaled(Stock.flat(trainer.inputGradient()), BATCH, 0),
        Stock.flat(expected.getSecond().reshape(BATCH, WIDTH).toFloatMatrix()));
  }

  @Test
  void stepsOfTrainingAndTheFrozenCopyEqualStockDl4js() {
    Network network = network(false);
    MultiLayerNetwork stock = Stock.of(network);
    Trainer trainer = new Trainer(network, true, BATCH, Trainer.Statistics.OF_BATCH, workers);
    for (int step = 0; step < 3; step++) {
      stock.fit(Stock.batch(inputs, labels, CLASSES));
      assertThat(trainer.crossEntropy(inputs, labels))
          .isCloseTo(stock.score(), withinPercentage(0.1));
      trainer.update(Architecture.LEARNING_RATE);
    }

    assertThat(Classifier.of(network).loss(inputs, labels))
        .isCloseTo(stock.score(Stock.batch(inputs, labels, CLASSES), false), withinPercentage(0.1));
    assertThat(Classifier.of(network).classify(inputs))
        .isEqualTo(Stock.of(network).predict(Nd4j.create(inputs)));
  }

  /**
   * Steps along the gradient and across it, which single precision resolves better than one
   * element.
   */
  private void assertSlope(
      String what,
      float[] values,
      int from,
      int to,
      float[] gradient,
      DoubleSupplier loss,
      double change) {
    double squared = IntStream.range(from, to).mapToDouble(i -> Math.pow(gradient[i], 2)).sum();
    float[] saved = values.clone();
    double[] direction =
        IntStream.range(from, to)
            .mapToDouble(i -> gradient[i] * (0.5 + random.nextDouble()) * change / squared)
            .toArray();
    double[] losses = new double[2];
    for (int side = 0; side < 2; side++) {
      for (int i = from; i < to; i++) {
        values[i] = (float) (saved[i] + (2 * side - 1) * direction[i - from]);
      }
      losses[side] = loss.getAsDouble();
      System.arraycopy(saved, 0, values, 0, saved.length);
    }
    double predicted =
        IntStream.range(from, to).mapToDouble(i -> gradient[i] * direction[i - from]).sum();
    assertThat((losses[1] - losses[0]) / 2).as(what).isCloseTo(predicted, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({"OF_BATCH, false", "OF_BATCH, true", "STORED, false"})
  void everyLayersGradientEqualsFiniteDifferences(Trainer.Statistics statistics, boolean sharp) {
    Network network = network(sharp);
    MultiLayerNetwork stock = Stock.of(network);
    Trainer trainer = new Trainer(network, true, BATCH, statistics, workers);
    trainer.crossEntropy(inputs, labels);
    float[] gradient = Stock.gradient(trainer).clone();

    int first = 0;
    for (int layer = 0; layer < network.layers(); layer++) {
      int end = first + (int) stock.getLayer(layer).numParams();
      assertSlope(
          "layer " + layer,
          Stock.parameters(network),
          first,
          end,
          gradient,
          () -> trainer.crossEntropy(inputs, labels),
          sharp ? 1e-3 : 2e-4);
      first = end;
    }
  }

  @Test
  void theEncodersGradientEqualsStockDl4jsAndFiniteDifferences() {
    Network network = Network.initial(Architecture.encoder(CLASSES, WIDTH, 1));
    float[][] messages =
        IntStream.of(labels).mapToObj(label -> new float[] {label}).toArray(float[][]::new);
    MultiLayerNetwork stock = Stock.of(network);
    stock.setInput(Nd4j.create(messages));
    List<INDArray> activations = stock.feedForward(true, false);
    stock.backpropGradient(Nd4j.create(inputs), LayerWorkspaceMgr.noWorkspaces());
    Trainer trainer = new Trainer(network, false, BATCH, Trainer.Statistics.OF_BATCH, workers);

    Stock.assertAgree(
        "output",
        Stock.flat(trainer.forward(messages)),
        Stock.flat(activations.get(2).toFloatMatrix()));
    trainer.backward(inputs);

    int trained = Stock.parameters(network).length - 2 * WIDTH;
    float[] gradient = Stock.gradient(trainer).clone();
    Stock.assertAgree(
        "parameters",
        gradient,
        Arrays.copyOf(stock.getGradientsViewArray().toFloatVector(), trained));
    float[] weights = Stock.flat(inputs);
    DoubleSupplier weighted =
        () -> {
          float[] output = Stock.flat(trainer.forward(messages));
          return IntStream.range(0, output.length)
              .mapToDouble(i -> (double) output[i] * weights[i])
              .sum();
        };
    assertSlope("parameters", Stock.parameters(network), 0, trained, gradient, weighted, 0.5);
  }

  @Test
  void frauEqualsTheSameFunctionDifferentiatedByDl4j() {
    Frau frau = new Frau(3, 2, 0.6);
    float[] input = {0.3f, -2, 1.5f, -1, -0.2f, -3};
    SameDiff graph = SameDiff.create();
    SDVariable x = graph.var("x", Nd4j.createFromArray(input));
    SDVariable decay = graph.math().exp(x.neg());
    SDVariable output =
        decay
            .mul(0.6)
            .add(1)
            .div(decay.add(1))
            .mul(graph.constant(Nd4j.createFromArray(1f, 0f, 1f, 1f, 1f, 0f)));
    output.sum().markAsLoss();

    float[] actual = frau.apply(input);

    assertThat(actual).containsExactly(output.eval().toFloatVector(), within(1e-6f));
    float[] slopes = graph.calculateGradients(Map.of(), "x").get("x").toFloatVector();
    for (int i = 0; i < input.length; i++) {
      assertThat(frau.slope(actual[i])).isCloseTo(slopes[i], within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, auto", "1.5, auto", "1.5, none"})
  void theGradientThroughDropoutFrauAndTheChannelEqualsFiniteDifferences(
      double zeta, String guard) {
    VlcNetSpec size =
        VlcNetSpec.parse(Settings.spec("vlcnet:k=4,n=8,l=4,c=2,lambda=0.3,guard=" + guard));
    ChannelFamily channel = ChannelFamily.of(new Fir(new double[] {0.2, 0.8, 0.5, 0.3}, 1), zeta);
    Autoencoder autoencoder = new Autoencoder(size, channel, 8, 32, Bed.job(1));
    int[] messages = random.ints(32, 0, 16).toArray();
    float[] values = Stock.flat(Stock.gaussian(32, 8, random));
    float[][] gradient = new float[32][8];
    DoubleSupplier loss =
        () -> {
          float[][] rows =
              IntStream.range(0, 32)
                  .mapToObj(i -> Arrays.copyOfRange(values, 8 * i, 8 * i + 8))
                  .toArray(float[][]::new);
          return autoencoder.lossAndGradient(
              rows, messages, RandomStreams.of(1, "same noise", 0), gradient);
        };
    loss.getAsDouble();

    assertSlope("inputs of FRAU", values, 0, values.length, Stock.flat(gradient), loss, 2e-4);
  }
}
