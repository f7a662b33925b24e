package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.format.Storage;
import org.luxrig.scheme.SchemeProvider;

class MainTest {
  @TempDir Path folder;

  /** Runs a command in which {@code @} stands for the test's folder. */
  private Cli run(String command) {
    return Cli.run(
        Arrays.stream(command.split(" "))
            .map(word -> word.replace("@", folder + "/"))
            .toArray(String[]::new));
  }

  private void write(String name, DoubleStream values) {
    Storage.write(
        folder.resolve(name), values.mapToObj(Double::toString).collect(Collectors.joining("\n")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "simulate oook --channel awgn | 2 | Did you mean ook?",
        "simulate ook:line=5b7b --channel awgn | 2 | line is 5b7b, but must be one of none,"
            + " manchester, 4b6b",
        "simulate ook:lin=4b6b --channel awgn | 2 | Did you mean line?",
        "simulate ook --receiver net --channel awgn | 2 | no receiver 'net'",
        "simulate vlcnet --channel awgn | 2 | until it is trained",
        "simulate ook --channel factory-d7 | 2 | factory-d7: no such channel",
        "simulate ook --channel taps:0,0 | 2 | every tap is zero",
        "simulate ook --channel awgn --ebn0 8:x | 2 | --ebn0: 'x' is not a number",
        "simulate ook --channel awgn --max-frames 0 | 2 | --max-frames",
        "simulate ook --channel awgn --threads 0 | 2 | --threads",
        "simulate ook --channel @cut.json | 2 | cut.json:1: not valid JSON",
        "train vlcnet:n=21 --channel awgn --out @out | 2 | does not divide n = 21",
        "train vlcnet:k=15 --channel awgn --out @out | 2 | k is 15, but must be a number from 1 to"
            + " 14",
        "train vlcnet:c=5 --channel awgn --out @out | 2 | must be below l",
        "train vlcnet:k=14,lambda=1 --channel awgn --out @out | 2 | 10000 different words for 16384"
            + " messages",
        "train ook --channel awgn --out @out | 2 | nothing to train",
        "train vlcnet --channel awgn --out @tx.csv/out | 2 | cannot be written",
        "measure ook --rig @typo.toml --out @out | 2 | typo.toml:2: noise.zetta is not a key here."
            + " Did you mean noise.zeta?",
        "measure ook --rig nowhere --out @out | 2 | no such rig file",
        "measure ook --amplitude 1.5 --out @out | 2 | --amplitude",
        "measure ook --rig serial:@ttyX --out @out | 3 | ttyX: no such port",
        "measure ook --rig serial:@tx.csv --out @out | 3 | tx.csv: cannot be opened as a serial"
            + " port",
        "calibrate --rig @dark.toml --out @out | 1 | no burst found: every sample is zero",
        "calibrate --tx @tx.csv --rx @zero.csv --out @out | 2 | zero.csv: every sample is zero",
        "calibrate --tx @tx.csv --rx @other.csv --out @out | 2 | does not match",
        "calibrate --tx @tx.csv --rx @other.csv --out @tx.csv | 2 | also an input",
        "calibrate --tx @tx.csv --out @out | 2 | --tx and --rx go together",
        "adapt @none.model --rig virtual --out @out | 2 | none.model: no such file",
        "adapt @tx.csv --rig virtual --out @out | 2 | not a luxrig model file",
        "adapt @cut.model --rig virtual --out @out | 2 | damaged or cut short",
        "adapt ook --rig virtual --out @out | 2 | only a trained model",
        "adapt vlcnet-factory-d6 --channel awgn --out @out | 2 | --ebn0",
        "codebook ook:k=20 --out @out | 2 | too many codewords",
        "simulat ook | 2 | simulate"
      })
  void wrongInputIsNamedAndLeavesNothingBehind(String command, int code, String message)
      throws IOException {
    write("tx.csv", new Random(1).doubles(3000));
    write("other.csv", new Random(2).doubles(3000));
    write("zero.csv", DoubleStream.of(new double[3000]));
    Storage.write(folder.resolve("typo.toml"), "[noise]\nzetta = 1");
    Storage.write(folder.resolve("dark.toml"), "[receiver]\ngain = 0\noffset = 0");
    Storage.write(folder.resolve("cut.json"), "{\"format\": \"luxrig-calibration\", \"taps\": [1,");
    Storage.write(
        folder.resolve("cut.model"),
        Arrays.copyOf(Storage.read(Bed.resource("v1/adapted.model")), 20_000));

    Cli result = run(command + " --json");

    assertThat(result.err()).contains(message).doesNotContain("\tat ", "Exception");
    assertThat(result.code()).isEqualTo(code);
    JsonNode error = new ObjectMapper().readTree(result.out()).get("error");
    assertThat(error.get("kind").asText())
        .isEqualTo(List.of("result", "input", "rig").get(code - 1));
    assertThat(result.err()).contains(error.get("message").asText());
    assertThat(folder.toFile().list()).hasSize(7);
  }

  @Test
  void sendKeepsNoCopyUnlessAsked() throws IOException {
    Storage.write(folder.resolve("note.txt"), "Light.");

    JsonNode sent = run("send @note.txt --json").json();

    assertThat(sent.get("bytes").asInt()).isEqualTo(6);
    assertThat(sent.get("file").isNull()).isTrue();
    assertThat(folder.toFile().list()).containsExactly("note.txt");
  }

  @Test
  void debugShowsTheStackTrace() {
    assertThat(run("simulate oook --channel awgn --debug").err()).contains("\tat org.luxrig");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "demo",
        "calibrate",
        "train",
        "simulate",
        "measure",
        "adapt",
        "codebook",
        "board",
        "devices",
        "check",
        "play",
        "send"
      })
  void everyCommandHasHelpWithAnExample(String command) {
    assertThat(run(command + " --help").out())
        .contains("--json", "Example:", "  luxrig " + command);
  }

  @Test
  void aUsersSessionGivesTheDocumentedFields() throws IOException {
    List<String> point =
        List.of(
            "scheme",
            "receiver",
            "ebn0",
            "frames",
            "frameErrors",
            "bits",
            "bitErrors",
            "fer",
            "ferLow",
            "ferHigh",
            "ber",
            "berLow",
            "berHigh",
            "seconds");

    assertThat(run("calibrate --rig virtual --out @room.json --json").json().fieldNames())
        .toIterable()
        .contains(
            "taps",
            "tapRate",
            "offset",
            "noiseVarianceDark",
            "noiseVarianceBright",
            "zeta",
            "clockOffsetPpm",
            "nmseDb",
            "warnings");
    assertThat(
            run("train vlcnet:k=8,n=10 --channel @room.json --frames 5k --out @a.model --json")
                .json()
                .fieldNames())
        .toIterable()
        .contains("model", "frames", "seconds");
    JsonNode simulated =
        run("simulate @a.model --channel @room.json --json").json().get("points").get(0);
    assertThat(simulated.fieldNames()).toIterable().containsAll(point);
    JsonNode measured =
        run("measure @a.model --rig virtual --out @run --json").json().get("points").get(0);
    assertThat(measured.fieldNames())
        .toIterable()
        .containsAll(point)
        .contains("predictedFer", "lostBursts", "goodput");
    assertThat(measured.get("fer").asDouble() / simulated.get("fer").asDouble())
        .isBetween(0.5, 2.0);
    assertThat(measured.get("goodput").asDouble()).isBetween(0.5 * 1e8 * 8 / 20, 1e8 * 8 / 10);
    assertThat(folder.resolve("run").toFile().list())
        .contains("report.html", "results.csv", "ledger.sqlite");
    assertThat(
            run("adapt @a.model --rig virtual-d1 --method mmse --out @b.model --json")
                .json()
                .fieldNames())
        .toIterable()
        .contains("model", "frames", "seconds");

    assertThat(run("codebook @b.model --out @words.csv --json").json().get("history")).hasSize(2);
    assertThat(Files.readAllLines(folder.resolve("words.csv")))
        .hasSize(256)
        .allMatch(row -> row.matches("([01](\\.\\d+)?(,|$)){10}"));
  }

  @Test
  void aSweepCountsADeadPointAsLost() throws IOException {
    Storage.write(folder.resolve("dim.toml"), "[led]\ncurve = [[0, 0], [0.3, 0], [1, 1]]");

    JsonNode points =
        run("measure ook --rig @dim.toml --amplitude 0.2,1 --json").json().get("points");

    assertThat(points.get(0).get("lostBursts").asInt()).isPositive();
    assertThat(points.get(0).get("fer").asDouble()).isEqualTo(1);
    assertThat(points.get(1).get("lostBursts").asInt()).isZero();
    assertThat(run("measure ook --rig @dim.toml --amplitude 0.2").code()).isEqualTo(1);
  }

  @Test
  void aMissingOpenMpLibraryIsRecognisedBehindOtherErrors() {
    Throwable missing =
        new UnsatisfiedLinkError("libnd4jcpu.so: libgomp.so.1: cannot open shared object file");

    assertThat(
            Failure.lacksOpenMp(
                new ExceptionInInitializerError(new IllegalStateException(missing))))
        .isTrue();
    assertThat(Failure.lacksOpenMp(new IllegalStateException("libgomp.csv is damaged"))).isFalse();
  }

  @Test
  void helpIsACommandAndAMistypedFlagIsNamed() {
    assertThat(Cli.run("help", "measure").out()).isEqualTo(Cli.run("measure", "--help").out());
    assertThat(Cli.run("help", "mesure").code()).isEqualTo(2);
    assertThat(Cli.run("simulate", "ook", "--chanel", "awgn").err())
        .contains("--chanel", "--channel")
        .doesNotContain("Missing");
  }

  @Test
  void completionOffersEveryShippedRigAndEveryScheme() throws IOException {
    try (Stream<Path> rigs = Files.list(Path.of("rigs"))) {
      assertThat(
              rigs.map(file -> file.getFileName().toString())
                  .filter(name -> name.endsWith(".toml")))
          .containsExactlyInAnyOrderElementsOf(
              Completions.RIGS.stream().map(name -> name + ".toml").toList());
    }
    assertThat(Completions.SCHEMES)
        .containsAll(
            ServiceLoader.load(SchemeProvider.class).stream()
                .map(provider -> provider.get().name())
                .toList());
    assertThat(Cli.run("completion").out())
        .contains("virtual-harsh", "dco-ofdm", "factory-d1", "trellis");
  }
}
