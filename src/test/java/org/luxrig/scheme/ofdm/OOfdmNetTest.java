package org.luxrig.scheme.ofdm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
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
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.nd4j.linalg.factory.Nd4j;

class OOfdmNetTest {
  @TempDir Path folder;

  private static Point simulate(
      Scheme scheme, String receiver, String channel, double ebN0Db, int frames) {
    return Simulate.run(
            new Setup("model", scheme, receiver),
            ChannelSpec.of(channel),
            List.of(ebN0Db),
            new StopRule(2000, frames),
            Bed.job(2))
        .get(0);
  }

  private static double ber(Scheme scheme, String channel, double ebN0Db) {
    return simulate(scheme, "soft", channel, ebN0Db, 15_000).tally().bitErrorRate().value();
  }

  private static Model train(String spec, ChannelSpec channel, Train.Recipe recipe, long symbols) {
    return Train.run(spec, channel, recipe, List.of(), symbols, Bed.job(1)).model();
  }

  @ParameterizedTest
  @CsvSource({"oofdmnet-awgn-m2, 10, 1.1e-3, 3.5", "oofdmnet-awgn-m4, 15, 1.6e-3, 5"})
  void theShippedModelsMeetTheirTargets(String name, double ebN0Db, double ber, double paprDb) {
    Point point = simulate(Schemes.open(name), "soft", "awgn", ebN0Db, 15_000);
    assertThat(point.tally().bitErrorRate().high()).isLessThan(ber);
    assertThat(point.quality().paprDb(0.1)).isLessThan(paprDb);
  }

  @Test
  void theReceiverAndItsGradientEqualStockDl4js() {
    Network network = Network.initial(NetSpec.parse(Settings.spec("oofdmnet:n=8,m=4")).receiver(1));
    Random random = new Random(1);
    float[][] inputs = Stock.gaussian(300, 8, random);
    float[][] labels = Stock.gaussian(300, 16, random);
    MultiLayerNetwork stock = Stock.of(network);
    Trainer trainer =
        new Trainer(network, false, 300, Trainer.Statistics.OF_BATCH, Bed.job(1).workers());
    for (int step = 0; step < 3; step++) {
      stock.fit(Nd4j.create(inputs), Nd4j.create(labels));
      double[] loss = new double[1];
      trainer.backward(EndToEnd.reconstruction(trainer.forward(inputs), labels, loss));
      trainer.update(1e-3);
      // DL4J's mean is over the real values, and the paper's over the complex ones.
      assertThat(loss[0] / 2).isCloseTo(stock.score(), withinPercentage(0.05));
    }
    Stock.assertAgree(
        "the frozen copy",
        Stock.flat(Classifier.of(network).outputs(inputs)),
        Stock.flat(Stock.of(network).output(Nd4j.create(inputs)).toFloatMatrix()));
  }

  @Test
  void thePapersRecipeLearnsFromARandomStart() {
    assertThat(
            ber(
                train("oofdmnet:n=8", ChannelSpec.of("awgn"), Train.Recipe.PAPER, 1_500_000),
                "awgn",
                8))
        .isLessThan(2 * Bed.tail(Math.pow(10, 0.4)));
  }

  /** Gray 4-PAM has a bit error rate of 0.75 Q(d/2σ), and its mean square is 3.5 d² for 2 bits. */
  @Test
  @Tag(Bed.LONG)
  void theLearnedRecipeCarriesTwoBitsAChipWithinHalfADecibelOfPam() {
    Model model = train("oofdmnet:n=8,m=4", ChannelSpec.of("awgn"), Train.Recipe.LEARNED, 0);
    assertThat(ber(model, "awgn", 15.3))
        .isLessThan(0.75 * Bed.tail(Math.sqrt(Math.pow(10, 1.48) / 3.5)));
    assertThat(model.history().get(0).provenance())
        .extracting(Provenance::method)
        .containsExactly(Provenance.Method.DESCENT, Provenance.Method.DESCENT);
  }

  @Test
  void aDimmingIsHeldAtThePeakDrive() {
    Model model =
        Train.run(
                "oofdmnet:n=8,m=4",
                ChannelSpec.of("taps:1,0.3"),
                Train.Recipe.FAST,
                new Training.Drive(true, 0.3),
                List.of(),
                20_000,
                Bed.job(1))
            .model();
    float[] chips = model.encode(RandomStreams.bits(RandomStreams.of(1, "test", 0), 160_000));
    assertThat(Signals.mean(chips)).isCloseTo(0.3, within(0.005));
    assertThat(ber(model, "taps:1,0.3", 20)).isLessThan(1e-3);
  }

  @Test
  void aModelIsClippedAtItsLevelAboveTheUnclippedRootMeanSquare() {
    ModelFile.write(
        train("oofdmnet:n=16,m=4,clip=3.5", ChannelSpec.of("awgn"), Train.Recipe.FAST, 20_000),
        folder.resolve("model"));
    Model model = (Model) Schemes.open(folder.resolve("model").toString());
    NetModem clipped = ((OOfdmNet) model.learned()).converters();
    NetModem free =
        new NetModem(clipped.spec(), clipped::transmitter, 1, clipped::receiver, Fir.identity());
    float[] values = free.map(RandomStreams.bits(RandomStreams.of(1, "test", 0), 64_000));
    double limit = Math.sqrt(EndToEnd.meanSquare(free.modulate(values))) * Math.pow(10, 3.5 / 20);
    assertThat(clipped.ceiling())
        .isCloseTo(limit, withinPercentage(1))
        .isLessThan(Signals.max(free.modulate(values)));
    assertThat(Signals.max(clipped.modulate(values))).isEqualTo(1);
    assertThat(ber(model, "awgn", 18)).isLessThan(1e-3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"MMSE", "TRANSFER"})
  @Tag(Bed.LONG)
  void aMovedModelComesWithinADecibelOfOneTrainedThere(Method method) {
    Path file = folder.resolve("d6.model");
    ModelFile.write(
        train("oofdmnet:n=32,cp=16", ChannelSpec.of("factory-d6"), Train.Recipe.FAST, 20_000),
        file);
    double there =
        ber(
            train("oofdmnet:n=32,cp=16", ChannelSpec.of("factory-d1"), Train.Recipe.FAST, 20_000),
            "factory-d1",
            10);
    Model adapted =
        Adapt.toChannel(file.toString(), ChannelSpec.of("factory-d1"), 11, method, 2000, Bed.job(1))
            .model();
    assertThat(ber(Schemes.open(file.toString()), "factory-d1", 11)).isGreaterThan(10 * there);
    assertThat(ber(adapted, "factory-d1", 11)).isLessThan(there);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cc-1/2", "polar-128-64"})
  void softOutputBeatsDecisions(String code) {
    Scheme coded = Schemes.open("oofdmnet-awgn-m2:fec=" + code);
    double hard = simulate(coded, "hard", "awgn", 6.5, 1500).tally().bitErrorRate().value();
    for (String receiver : List.of("soft", "assumed")) {
      assertThat(simulate(coded, receiver, "awgn", 6.5, 1500).tally().bitErrorRate().value())
          .isLessThan(hard / 4);
    }
  }

  @Test
  void onlyThisKindOfModelTakesKeys() {
    assertThatThrownBy(() -> Schemes.open("vlcnet-factory-d6:fec=cc-1/2"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("takes no keys");
    assertThatThrownBy(() -> Schemes.open("oofdmnet-awgn-m2:m=4"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("not a key");
  }
}
