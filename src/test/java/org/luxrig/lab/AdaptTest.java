package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.report.Row;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import org.luxrig.run.Captures;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

class AdaptTest {
  private static final String SHIPPED = "vlcnet-factory-d6";
  private static final ChannelSpec NEW_ROOM = ChannelSpec.of("factory-d1");

  @TempDir Path folder;

  private static double errorRate(Scheme scheme, ChannelSpec channel, double ebN0Db) {
    return Simulate.run(
            new Setup("test", scheme, "net"),
            channel,
            List.of(ebN0Db),
            new StopRule(200, 50_000),
            Bed.job(99))
        .get(0)
        .tally()
        .frameErrorRate()
        .value();
  }

  private String small(String guard) {
    Path file = folder.resolve(guard + ".model");
    String spec = "vlcnet:k=8,n=15,l=5,c=2,lambda=0.6,guard=" + guard;
    ModelFile.write(
        Train.run(spec, ChannelSpec.of("factory-d6"), Train.Recipe.FAST, List.of(), 1, Bed.job(1))
            .model(),
        file);
    return file.toString();
  }

  @ParameterizedTest
  @CsvSource({"MMSE, 6e-3", "TRANSFER, 4e-4"})
  @Tag(Bed.LONG)
  void mendsTheShippedModelInANewRoom(Method method, double target) {
    Scheme old = Schemes.open(SHIPPED);

    Adaptation result = Adapt.toChannel(SHIPPED, NEW_ROOM, 12, method, 2000, Bed.job(1));

    ModelFile.write(result.model(), folder.resolve("new.model"));
    Scheme adapted = Schemes.open(folder.resolve("new.model").toString());
    assertThat(result.frames() + result.heldOutFrames()).isEqualTo(2000);
    assertThat(errorRate(old, NEW_ROOM, 12)).isGreaterThan(0.3);
    assertThat(errorRate(adapted, NEW_ROOM, 12)).isLessThan(target);
    assertThat(
            Arrays.deepEquals(
                Codebook.of(adapted).orElseThrow().words(), Codebook.of(old).orElseThrow().words()))
        .isTrue();
    assertThat(((Model) adapted).history()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({
    "none, BOTH, factory-d1, 0",
    "none, MMSE, factory-d1, 0",
    "auto, BOTH, 'taps:0.2,0.3,1,0,0,0.5', 1"
  })
  @Tag(Bed.LONG)
  void worksWithoutGuardsWithPrecursorsAndWithShotNoise(
      String guard, Method method, String room, double zeta) {
    String model = small(guard);
    ChannelSpec channel = new ChannelSpec(room, null, zeta);

    Adaptation result = Adapt.toChannel(model, channel, 13, method, 500, Bed.job(2));

    assertThat(errorRate(result.model(), channel, 13))
        .isLessThan(errorRate(Schemes.open(model), channel, 13) / 10);
  }

  @Test
  void warnsWhenTheNetworkCannotSeeAllOfTheNewRoom() {
    List<String> warnings = new ArrayList<>();

    Adapt.toChannel(
        Bed.resource("v1/adapted.model").toString(),
        ChannelSpec.of("factory-d6"),
        20,
        Method.TRANSFER,
        200,
        Bed.job(1, warnings));

    assertThat(warnings).anyMatch(warning -> warning.contains("--method both"));
  }

  @Test
  void keepsTheOldReceiverWhenTheNewOneIsWorse() {
    Setup setup = Setup.open(small("auto"), null);
    Function<String, TrainingFrames> capture =
        room ->
            TrainingFrames.capture(
                setup.scheme(),
                setup
                    .schemeSetup()
                    .simulatedLink(
                        ChipStatistics.of(setup.scheme())
                            .channelAt(
                                new NamedChannel(ChannelSpec.of(room)).resolve(Progress.SILENT),
                                12)),
                1000,
                Bed.job(3));
    // The room was disturbed during the lessons, and is back to normal for the check.
    TrainingFrames frames =
        new TrainingFrames(
            capture.apply("factory-d1").lessons(), capture.apply("factory-d6").heldOut(), 0);

    Adaptation result = Adaptation.of((Model) setup.scheme(), frames, Method.MMSE, Bed.job(3));

    assertThat(result.keptOld()).isTrue();
    assertThat(result.model()).isSameAs(setup.scheme());
    assertThat(result.errorsAfter()).isGreaterThan(result.errorsBefore());
  }

  @Test
  @Tag(Bed.LONG)
  void aNetworkBeatsMaximumLikelihoodWhereTheLinearModelIsWrong() {
    String rig =
        Bed.rig(
            folder, "led.curve = [[0, 0], [0.2, 0.05], [0.6, 0.95], [1, 1]]; noise.snr-db = 18");
    Model adapted = Adapt.toRig(small("auto"), rig, Method.TRANSFER, 20_000, Bed.job(4)).model();
    ToDoubleBiFunction<String, CurveUse> measured =
        (receiver, curve) ->
            Measure.run(
                    new Setup("test", adapted, receiver),
                    new RigSpec(rig, curve),
                    List.of(),
                    200,
                    30_000,
                    Bed.job(5))
                .rows()
                .get(0)
                .point()
                .tally()
                .frameErrorRate()
                .value();

    double network = measured.applyAsDouble("net", CurveUse.FIT);
    assertThat(network).isLessThan(measured.applyAsDouble("ml", CurveUse.IGNORE) / 3);
    // Told the curve, maximum likelihood is the optimum again, and the network comes close to it.
    assertThat(network / measured.applyAsDouble("ml", CurveUse.FIT)).isBetween(0.8, 1.3);
  }

  @Test
  @Tag(Bed.LONG)
  void theWholeLoopRunsThroughJSerialCommAndAPseudoTerminal() {
    Bed.needPseudoTerminals();
    Path before = folder.resolve("d6");
    Path after = folder.resolve("d1");
    try (BoardServer first = BoardServer.start(RigFile.load("virtual"), before);
        BoardServer second = BoardServer.start(RigFile.load("virtual-d1"), after)) {
      assertThat(first.device()).isNotEqualTo(second.device());

      List<Row> stages =
          Demo.run(
                  List.of("serial:" + before, "serial:" + after),
                  new StopRule(100, 30_000),
                  null,
                  Captures.NONE,
                  Bed.job(1))
              .report()
              .rows();

      assertThat(stages)
          .extracting(Row::label)
          .containsExactly("trained-room", "new-room", "mmse", "transfer");
      double[] rates =
          stages.stream()
              .mapToDouble(row -> row.point().tally().frameErrorRate().value())
              .toArray();
      assertThat(rates[3]).isLessThan(rates[1] / 100);
      for (int stage = 0; stage < 3; stage++) {
        assertThat(
                rates[stage]
                    / stages.get(stage).point().onRig().predicted().frameErrorRate().value())
            .isBetween(0.5, 2.0);
        assertThat(stages.get(stage).point().tally().lostBursts()).isZero();
      }
    }
  }
}
