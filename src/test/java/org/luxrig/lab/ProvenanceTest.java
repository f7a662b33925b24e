package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.adapt.Method;
import org.luxrig.internal.train.ProvenanceSummary;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Provenance.Part;
import org.luxrig.scheme.Schemes;

class ProvenanceTest {
  private static Model open(Object name) {
    return (Model) Schemes.open(name.toString());
  }

  private static List<String> sentences(Model model) {
    return ProvenanceSummary.of(model).text().lines().toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1/csnet.model", "v1/oofdmnet.model", "v2/provenance.model"})
  void aStoredHistoryIsWrittenBackByteForByte(String name, @TempDir Path folder)
      throws IOException {
    Path copy = folder.resolve("copy.model");

    ModelFile.write(open(Bed.resource(name)), copy);

    assertThat(manifest(copy)).isEqualTo(manifest(Bed.resource(name)));
  }

  private static byte[] manifest(Path model) throws IOException {
    try (ZipFile zip = new ZipFile(model.toFile())) {
      return zip.getInputStream(zip.getEntry("luxrig.json")).readAllBytes();
    }
  }

  @Test
  void anOldFileSaysThatNothingWasRecorded() {
    assertThat(sentences(open(Bed.resource("v1/adapted.model"))))
        .containsExactly(
            "Transmitter: not recorded.", "Adapter: in closed form.", "Receiver: not recorded.");
  }

  @Test
  void codebookShowsWhatAStoredFileRecords() throws IOException {
    Path file = Bed.resource("v2/provenance.model");

    JsonNode json = Runs.cli("codebook", file, "--json").json();

    assertThat(json.at("/provenance/transmitter/0/method").asText()).isEqualTo("design");
    assertThat(json.at("/provenance/receiver/0/frames").asInt()).isEqualTo(51_200);
    assertThat(Runs.cli("codebook", file).out())
        .contains("Receiver: by gradient descent on 51,200 frames.");
  }

  @Test
  void laterStepsAddToEarlierOnes() {
    Model.Origin adapt = new Model.Origin("luxrig adapt x", 1, "0");
    Model model =
        open("vlcnet-factory-d6")
            .after(adapt.with(List.of(Provenance.descended(Part.RECEIVER, 1000))))
            .after(adapt.with(List.of(Provenance.descended(Part.RECEIVER, 24))))
            .after(adapt);

    assertThat(sentences(model))
        .containsExactly(
            "Transmitter: by design.",
            "Receiver: in closed form, then by gradient descent on 1,024 frames, then not"
                + " recorded.");
  }

  /** A network that was set or solved has many weights of exactly zero, and descent moves them. */
  @ParameterizedTest
  @CsvSource({
    "vlcnet-factory-d6",
    "vlcnet-factory-d6-peak",
    "csnet-4b6b-cnn",
    "oofdmnet-awgn-m2",
    "oofdmnet-awgn-m4"
  })
  void aShippedReceiverClaimsDescentOnlyIfItsWeightsShowIt(String name) {
    Model model = open(name);
    ByteBuffer weights = ByteBuffer.wrap(model.learned().parts().get("coefficients.bin"));

    // The weights come last, and the header is shorter than a tenth of the entry.
    long zeros =
        IntStream.range(1, weights.limit() / Float.BYTES * 9 / 10)
            .filter(i -> weights.getFloat(weights.limit() - Float.BYTES * i) == 0)
            .count();

    assertThat(ProvenanceSummary.of(model).text().contains("by gradient descent"))
        .isEqualTo(zeros == 0);
  }

  @Test
  void adaptingRecordsTheAdapterAndLeavesTheRest(@TempDir Path folder) {
    Path file = folder.resolve("moved.model");

    ModelFile.write(
        Adapt.toChannel(
                "vlcnet-factory-d6", ChannelSpec.of("factory-d1"), 12, Method.MMSE, 200, Bed.job(1))
            .model(),
        file);

    assertThat(open(file).history().get(1).provenance())
        .containsExactly(Provenance.solved(Part.ADAPTER));
    assertThat(sentences(open(file)))
        .containsExactly(
            "Transmitter: by design.",
            "Adapter: in closed form.",
            "Receiver: in closed form, with no gradient step kept.");
  }

  @Test
  void aLineCodesDecoderCountsTheFramesOfTheNetworkThatIsKept() {
    Model model =
        Train.run(
                "csnet:line=4b6b,net=mlp",
                ChannelSpec.of("awgn"),
                Train.Recipe.LEARNED,
                List.of(2.0, 4.0),
                1024,
                Bed.job(1))
            .model();

    assertThat(sentences(model))
        .containsExactly(
            "Transmitter: by design.", "Receiver: by gradient descent on 1,024 frames.");
  }
}
