package org.luxrig.scheme.csnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.format.Settings;
import org.luxrig.lab.Adapt;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.lab.Train;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.neural.Stock;
import org.luxrig.neural.Trainer;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.nd4j.linalg.factory.Nd4j;

class CsNetTest {
  @TempDir Path folder;

  private static Network network(String spec) {
    return Network.initial(DecoderNetworks.of(CsNetSpec.parse(Settings.spec(spec)), 1));
  }

  private static Tally simulate(Scheme scheme, String receiver, String channel, double ebN0Db) {
    return Simulate.run(
            new Setup("model", scheme, receiver),
            ChannelSpec.of(channel),
            List.of(ebN0Db),
            new StopRule(1000, 500_000),
            Bed.job(2))
        .get(0)
        .tally();
  }

  private static Model train(String spec, Train.Recipe recipe, List<Double> levels, long frames) {
    return Train.run(spec, ChannelSpec.of("awgn"), recipe, levels, frames, Bed.job(1)).model();
  }

  /** Tables II and VIII, in which the five-frame perceptron's 50,338 is a misprint. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "frames=1 | 924",
        "frames=2 | 3576",
        "frames=3 | 13164",
        "frames=4 | 29008",
        "frames=5 | 50388",
        "net=cnn | 760",
        "net=cnn,frames=2 | 1374",
        "net=cnn,frames=3 | 2372",
        "net=cnn,frames=4 | 5676",
        "net=cnn,frames=5,shuffle=1 | 9536",
        "line=vl-rll | 10188",
        "line=vl-dcfree | 10188"
      })
  void hasThePapersParameterCounts(String keys, long parameters) {
    assertThat(Stock.of(network("csnet:" + keys)).numParams()).isEqualTo(parameters);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csnet:net=cnn,frames=2", "csnet:line=vl-rll"})
  void convolutionsAndTheirGradientsEqualStockDl4js(String spec) {
    Network network = network(spec);
    MultiLayerNetwork stock = Stock.of(network);
    Random random = new Random(1);
    float[][] inputs = Stock.gaussian(300, 12, random);
    boolean sigmoid = !spec.contains("vl");
    int width = sigmoid ? 8 : 6;
    float[][] labels = Stock.gaussian(300, width, random);
    stock.calculateGradients(Nd4j.create(inputs), Nd4j.create(labels), null, null);
    Trainer trainer =
        new Trainer(network, false, 300, Trainer.Statistics.STORED, Bed.job(1).workers());
    float[][] outputs = trainer.forward(inputs);
    Stock.assertAgree(
        "the frozen copy", Stock.flat(Classifier.of(network).outputs(inputs)), Stock.flat(outputs));
    float[][] gradient = new float[300][width];
    for (int row = 0; row < 300; row++) {
      for (int i = 0; i < width; i++) {
        double output = sigmoid ? 1 / (1 + Math.exp(-outputs[row][i])) : outputs[row][i];
        gradient[row][i] =
            (float) (2 * (output - labels[row][i]) / width * (sigmoid ? output * (1 - output) : 1));
      }
    }
    trainer.backward(gradient);
    Stock.assertAgree(
        "the gradient", Stock.gradient(trainer), stock.getGradientsViewArray().toFloatVector());
  }

  @Test
  void theShippedDecoderIsWithinAFifthOfADecibelOfMaximumLikelihood() {
    Scheme shipped = Schemes.open("csnet-4b6b-cnn");
    // Maximum likelihood and the look-up table at 8 dB, from an independent NumPy calculation.
    assertThat(simulate(shipped, "net", "awgn", 8.2).bitErrorRate().value())
        .isBetween(0.7 * 6.2e-3, 6.2e-3);
    assertThat(simulate(shipped, "hard", "awgn", 8).bitErrorRate().value())
        .isCloseTo(4.37e-2, withinPercentage(10));
  }

  @Test
  void validationPicksTheTrainingNoiseThatTeachesMost() {
    Train trained =
        Train.run(
            "csnet:net=mlp",
            ChannelSpec.of("awgn"),
            Train.Recipe.FAST,
            List.of(-25.0, 6.0, 60.0),
            600_000,
            Bed.job(1));
    assertThat(trained.ebN0Db()).isEqualTo(6.0);
    assertThat(simulate(trained.model(), "net", "awgn", 8).bitErrorRate().value())
        .isLessThan(1.4 * 6.2e-3);
  }

  @Test
  void thePapersRecipeBeatsTheLookUpTable() {
    assertThat(
            simulate(
                    train("csnet:net=cnn", Train.Recipe.PAPER, List.of(), 160_000),
                    "net",
                    "awgn",
                    8)
                .bitErrorRate()
                .value())
        .isLessThan(4.37e-2 / 2);
  }

  @Test
  void eachWordOfAShuffledCodebookHasItsOwnTableWhichSurvivesAFile() {
    Model model = train("csnet:net=cnn,frames=5,shuffle=7", Train.Recipe.FAST, List.of(6.0), 1);
    ModelFile.write(model, folder.resolve("model"));
    float[] chips = Schemes.open(folder.resolve("model").toString()).encode(new byte[20]);
    assertThat(chips).isEqualTo(model.encode(new byte[20]));
    assertThat(
            IntStream.range(0, 5)
                .mapToObj(i -> Arrays.toString(Arrays.copyOfRange(chips, 6 * i, 6 * i + 6)))
                .distinct())
        .hasSizeGreaterThan(2);
    assertThat(simulate(model, "ml", "awgn", 8).bitErrorRate().value())
        .isCloseTo(6.6e-3, withinPercentage(25));
  }

  @Test
  void theSegmenterLiesBetweenBitByBitDecodingAndTheTrellis() {
    Model model = train("csnet:line=vl-rll", Train.Recipe.FAST, List.of(), 400_000);
    double[] rates =
        Stream.of("trellis", "net", "hard")
            .mapToDouble(name -> simulate(model, name, "awgn", 8).frameErrorRate().value())
            .toArray();
    assertThat(rates[1]).isBetween(0.9 * rates[0], 0.7 * rates[2]);
  }

  @Test
  void transferLearnsTheColourThatAnEqualiserGivesTheNoise() {
    Adaptation adaptation =
        Adapt.toChannel(
            "csnet-4b6b-cnn", ChannelSpec.of("factory-d6"), 12, Method.TRANSFER, 2000, Bed.job(1));
    assertThat(simulate(adaptation.model(), "net", "factory-d6", 12).bitErrorRate().high())
        .isLessThan(
            0.8
                * simulate(Schemes.open("csnet-4b6b-cnn"), "net", "factory-d6", 12)
                    .bitErrorRate()
                    .low());
  }
}
