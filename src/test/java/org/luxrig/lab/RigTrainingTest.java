package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;

/** Training over the air, on codebooks that are small enough for a test. */
class RigTrainingTest {
  private static final String SPEC = "vlcnet:k=7,n=10,l=5,c=2,lambda=0.6";
  @TempDir Path folder;

  /** The shipped harsh rig with another signal-to-noise ratio. */
  private Path harsh(int snrDb) throws IOException {
    return Files.writeString(
        folder.resolve("harsh.toml"),
        Files.readString(Path.of("rigs/virtual-harsh.toml"))
            .replace("snr-db = 38", "snr-db = " + snrDb));
  }

  private static JsonNode measure(Object model, Path rig, String receiver) throws IOException {
    return Runs.cli(
            "measure",
            model,
            "--rig",
            rig,
            "--receiver",
            receiver,
            "--max-frames",
            20_000,
            "--seed",
            7,
            "--json")
        .json()
        .at("/points/0");
  }

  @Test
  @Tag(Bed.LONG)
  void theKeptRoundHasTheFewestErrorsAndItsGainHoldsOnFreshFrames() throws IOException {
    Path rig = harsh(35);
    Path given = folder.resolve("given.model");
    Path out = folder.resolve("trained.model");
    Runs.cli("train", SPEC, "--channel", "factory-d6", "--frames", 1, "--out", given, "--json")
        .json();
    JsonNode result =
        Runs.cli(
                "train",
                given,
                "--rig",
                rig,
                "--frames",
                1,
                "--rounds",
                2,
                "--max-frames",
                20_000,
                "--out",
                out,
                "--json")
            .json();
    List<Double> rates =
        result.get("rounds").findValues("ber").stream().map(JsonNode::asDouble).toList();
    assertThat(result.get("keptRound").asInt())
        .isPositive()
        .isEqualTo(rates.indexOf(Collections.min(rates)));
    assertThat(measure(out, rig, "ml").get("fer").asDouble())
        .isLessThan(measure(given, rig, "ml").get("fer").asDouble() / 10);
    assertThat(folder.resolve("trained.model.rounds")).doesNotExist();
  }

  @Test
  void aModelThatMakesNoErrorIsKeptWithoutTraining() throws IOException {
    String rig = Bed.rig(folder, "samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 30");
    Path out = folder.resolve("trained.model");

    Cli result =
        Runs.cli(
            "train",
            "vlcnet-factory-d6",
            "--rig",
            rig,
            "--max-frames",
            200,
            "--out",
            out,
            "--json");

    assertThat(result.json().get("rounds")).hasSize(1);
    assertThat(result.json().get("keptRound").asInt()).isZero();
    assertThat(result.err()).contains("made no errors", "lower the amplitude");
    assertThat(out).exists();
  }

  @Test
  @Tag(Bed.LONG)
  void aKilledTrainingGoesOnAfterItsLastFinishedRound() throws Exception {
    Path out = folder.resolve("trained.model");
    String rig = Bed.rig(folder, "samples-per-chip = 4; room.taps = [1.0, 0.4]; noise.snr-db = 10");
    Object[] command = {
      "train",
      "vlcnet:k=5,n=10",
      "--rig",
      rig,
      "--frames",
      1,
      "--rounds",
      2,
      "--max-frames",
      5000,
      "--out",
      out,
      "--json"
    };
    String before;
    try (Child child = Child.start(folder, "", command)) {
      Bed.await(() -> child.output().contains("Round 2: ") || !child.process().isAlive());
      before = child.output();
    }
    assertThat(out).as(before).doesNotExist();
    Cli resumed = Runs.cli(command);
    JsonNode rounds = resumed.json().get("rounds");
    assertThat(rounds).hasSize(2);
    assertThat(before).contains("Round 1: " + rounds.at("/0/frameErrors") + " errors");
    assertThat(resumed.err()).doesNotContain("Round 1: Designing").contains("Round 2: Designing");
    assertThat(out).exists();
  }

  /**
   * Through the amplifier's compression, evenly spaced drive levels are far from evenly spaced
   * samples.
   */
  @Test
  @Tag(Bed.LONG)
  void oOfdmNetTrainedOnTheRigBeatsOneTrainedForWhiteNoise() throws IOException {
    Path rig = harsh(50);
    Path given = folder.resolve("given.model");
    Runs.cli(
            "train",
            "oofdmnet:n=16,m=4",
            "--channel",
            "awgn",
            "--frames",
            1,
            "--out",
            given,
            "--json")
        .json();
    JsonNode rounds =
        Runs.cli(
                "train",
                given,
                "--rig",
                rig,
                "--frames",
                50_000,
                "--rounds",
                1,
                "--max-frames",
                3000,
                "--out",
                folder.resolve("trained.model"),
                "--json")
            .json()
            .get("rounds");
    assertThat(rounds.at("/1/ber").asDouble()).isLessThan(rounds.at("/0/ber").asDouble() / 3);
  }

  @Test
  @Tag(Bed.LONG)
  void anExperimentMeasuresTheModelThatItTrainedOnItsRig() throws IOException {
    String rig = Runs.rig(folder, "");
    Path experiment =
        Runs.experiment(
            folder,
            "",
            "out = 'own.model'; do = 'train'; scheme = 'vlcnet:k=4,n=10'; rig = '"
                + rig
                + "'; frames = 1; rounds = 1; max-frames = 500",
            "do = 'measure'; scheme = 'own.model'; rig = '" + rig + "'; max-frames = 500");
    JsonNode point =
        Runs.cli("run", experiment, "--out", folder.resolve("run"), "--json")
            .json()
            .at("/points/0");
    assertThat(point.get("frames").asInt()).isEqualTo(500);
    assertThat(point.get("fer").asDouble()).isLessThan(0.02);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "vlcnet | --channel is missing",
        "vlcnet --rig virtual --channel awgn | cannot stand beside --rig",
        "vlcnet --channel awgn --rounds 2 | is for training on a rig",
        "vlcnet --rig virtual --limit energy | must be peak on a rig",
        "vlcnet --rig virtual --recipe paper | cannot be paper on a rig",
        "csnet --rig virtual | its transmitter is not trained",
        "vlcnet --rig virtual --dimming 0.5 | from 0.24 to 0.4",
        "vlcnet --rig virtual --frames 1e12 | give at most 1e11",
        "vlcnet --channel awgn --frames 1e12 | days"
      })
  void wrongRequestsAreRefusedAndLeaveNothingBehind(String words, String advice) {
    Cli refused =
        Runs.cli(
            Stream.concat(
                    Stream.of(("train " + words + " --out").split(" ")),
                    Stream.of(folder.resolve("my.model")))
                .toArray());
    assertThat(refused.code()).as(refused.err()).isEqualTo(2);
    assertThat(refused.err()).contains(advice);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aCalibrationWithoutNoiseIsRefused() throws IOException {
    Path calibration = folder.resolve("quiet.json");
    Runs.cli(
            "calibrate",
            "--rig",
            Bed.rig(folder, "room.taps = [1.0]; noise.snr-db = 150; receiver.adc-bits = 16"),
            "--out",
            calibration,
            "--json")
        .json();
    Cli refused =
        Runs.cli(
            "train",
            SPEC,
            "--channel",
            calibration,
            "--limit",
            "peak",
            "--out",
            folder.resolve("my.model"));
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("shows no noise");
  }
}
