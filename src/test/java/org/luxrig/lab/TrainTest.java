package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.link.Link;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;
import org.nd4j.linalg.factory.Nd4j;

class TrainTest {
  private static final String SMALL = "vlcnet:k=6,n=12,l=4,c=2,lambda=0.5";

  @TempDir Path folder;

  private static Model train(String spec, ChannelSpec channel, Job job) {
    return Train.run(spec, channel, Train.Recipe.FAST, List.of(), 20_000, job).model();
  }

  private static double errorRate(
      Scheme scheme, String receiver, ChannelSpec channel, double ebN0Db, long frames) {
    return Simulate.run(
            new Setup("test", scheme, receiver),
            channel,
            List.of(ebN0Db),
            new StopRule(Long.MAX_VALUE, frames),
            Bed.job(99))
        .get(0)
        .tally()
        .frameErrorRate()
        .value();
  }

  private static void assertObeysFrau(Scheme scheme, int block, int active, double lambda) {
    float[][] words = Codebook.of(scheme).orElseThrow().words();
    for (float[] word : words) {
      for (int first = 0; first < word.length; first += block) {
        double[] lit =
            IntStream.range(first, first + block)
                .mapToDouble(i -> word[i])
                .filter(level -> level != 0)
                .toArray();
        assertThat(lit.length == active && StatUtils.min(lit) >= lambda && StatUtils.max(lit) <= 1)
            .as(Arrays.toString(word))
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "6, 12, 4, 2, 0.5, auto, factory-d6, 0, 8",
    "6, 12, 4, 2, 0.5, auto, factory-d6, 1, 12",
    "6, 12, 4, 2, 0.5, none, factory-d6, 0, 9",
    "1, 2, 2, 1, 0, auto, awgn, 0, 4",
    "4, 6, 6, 3, 1, auto, awgn, 0, 6",
    "5, 4, 2, 1, 0.1, auto, 'taps:1,0.4', 0, 14",
    "3, 60, 30, 29, 0.7, auto, factory-d1, 0, 14"
  })
  @Tag(Bed.LONG)
  void theFastRecipeComesCloseToMaximumLikelihood(
      int k,
      int n,
      int l,
      int c,
      double lambda,
      String guard,
      String room,
      double zeta,
      double ebN0Db) {
    ChannelSpec channel = new ChannelSpec(room, null, zeta);

    Model model =
        train(
            "vlcnet:k=%s,n=%s,l=%s,c=%s,lambda=%s,guard=%s".formatted(k, n, l, c, lambda, guard),
            channel,
            Bed.job(1));

    assertObeysFrau(model, l, c, lambda);
    assertThat(Arrays.stream(Codebook.of(model).orElseThrow().words()).map(Signals::max))
        .as("some word reaches full drive")
        .contains(1f);
    assertThat(Arrays.stream(Codebook.of(model).orElseThrow().words()).map(Arrays::toString))
        .doesNotHaveDuplicates();
    double bound = errorRate(model, "ml", channel, ebN0Db, 50_000);
    assertThat(bound).isBetween(1e-3, 0.2);
    assertThat(errorRate(model, "net", channel, ebN0Db, 50_000) / bound).isBetween(0.9, 1.3);
  }

  @Test
  @Tag(Bed.LONG)
  void thePaperRecipeLearnsAndPicksTheBetterTrainingNoise() {
    ChannelSpec channel = ChannelSpec.of("taps:1,0.5");

    Train trained =
        Train.run(
            "vlcnet:k=3,n=8,l=4,c=2,lambda=0.4",
            channel,
            Train.Recipe.PAPER,
            List.of(-30.0, 10.0),
            1_200_000,
            Bed.job(1));

    assertThat(trained.ebN0Db()).isEqualTo(10);
    assertObeysFrau(trained.model(), 4, 2, 0.4);
    assertThat(errorRate(trained.model(), "net", channel, 14, 20_000)).isLessThan(0.01);
  }

  @Test
  @Tag(Bed.LONG)
  void theSameSeedGivesTheSameFileOnAnyThreadsAndItOpensInPlainDl4j() throws IOException {
    ChannelSpec channel = new ChannelSpec("factory-d1", null, 1.0);
    Model model = train(SMALL, channel, Bed.job(5));
    ModelFile.write(model, folder.resolve("two.model"));
    try (Workers one = new Workers(1)) {
      ModelFile.write(
          train(SMALL, channel, new Job(5, one, Progress.SILENT)), folder.resolve("one.model"));
    }
    assertThat(folder.resolve("one.model")).hasSameBinaryContentAs(folder.resolve("two.model"));

    Link link =
        SchemeSetup.of("test", model, "net", null)
            .simulatedLink(
                ChipStatistics.of(model)
                    .channelAt(new NamedChannel(channel).resolve(Progress.SILENT), 6));
    UniformRandomProvider random = RandomStreams.of(1, "test", 0);
    Frames frames =
        link.send(model.encode(RandomStreams.bits(random, 6 * 500)), random).get().orElseThrow();
    MultiLayerNetwork plain =
        ModelSerializer.restoreMultiLayerNetwork(folder.resolve("one.model").toFile());
    assertThat(plain.predict(Nd4j.create(frames.windows(new Span(0, 22)))))
        .isEqualTo(Messages.of(model.receiver("net", link.model()).decode(frames), 6));
  }

  @Test
  void theShippedModelMeetsItsFigures() throws IOException {
    Model model = (Model) Schemes.open("vlcnet-factory-d6");

    assertObeysFrau(model, 5, 2, 0.6);
    assertThat(Codebook.of(model).orElseThrow().longestRun()).hasValue(6);
    assertThat(errorRate(model, "net", ChannelSpec.of("factory-d6"), 12, 100_000)).isLessThan(1e-3);
    assertThat(model.history().get(0).command())
        .isEqualTo(
            "luxrig train vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 --channel factory-d6 --recipe fast"
                + " --seed 1");
    try (Stream<Path> files = Files.list(Path.of("src/main/resources/org/luxrig/models"))) {
      assertThat(files.mapToLong(file -> file.toFile().length()).sum()).isLessThan(12_000_000);
    }
  }
}
