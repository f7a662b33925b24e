package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.luxrig.lab.Runs.cli;
import static org.luxrig.lab.Runs.counts;
import static org.luxrig.lab.Runs.experiment;
import static org.luxrig.lab.Runs.hasCheckpoint;
import static org.luxrig.lab.Runs.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.format.Storage;
import org.luxrig.report.Row;

class ExperimentTest {
  private static final String SWEEP =
      "do = 'simulate'; scheme = 'ook:line=4b6b,fec=rs-15-11'; receiver = ['hard', 'soft']; channel"
          + " = 'awgn'; ebn0 = [7, 8]";
  private static final String TINY = "vlcnet:k=3,n=4,l=4,c=2,lambda=0.4";

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("run");
  }

  private Cli run(String... steps) {
    return cli("run", experiment(folder, "seed = 5", steps), "--out", out(), "--json");
  }

  @Test
  void aStepCountsAsItsCommandDoesOnAnyNumberOfThreads() throws IOException {
    List<String> alone = new ArrayList<>();
    for (String receiver : List.of("hard", "soft")) {
      alone.addAll(
          counts(
              "simulate",
              "ook:line=4b6b,fec=rs-15-11",
              "--receiver",
              receiver,
              "--channel",
              "awgn",
              "--ebn0",
              "7,8",
              "--seed",
              5));
    }
    for (int threads = 1; threads <= 2; threads++) {
      assertThat(
              counts(
                  "run",
                  experiment(folder, "seed = 5", SWEEP),
                  "--out",
                  folder.resolve("on" + threads),
                  "--threads",
                  threads))
          .isEqualTo(alone);
    }
  }

  @Test
  void aChangedExperimentRedoesOnlyWhatChanged() throws IOException {
    JsonNode first = run(SWEEP).json();
    Cli again = run(SWEEP);
    Cli changed = run("name = 'renamed'; " + SWEEP.replace("[7, 8]", "[6, 8]"));

    assertThat(again.err()).isEmpty();
    assertThat(again.json()).isEqualTo(first);
    assertThat(changed.err().lines()).hasSize(2).allMatch(line -> line.contains("at 6 dB"));
    assertThat(changed.json().findValuesAsText("ebn0")).containsExactly("6.0", "8.0", "6.0", "8.0");
    assertThat(counts("report", out())).isEqualTo(counts(changed.json()));
  }

  @Test
  @Tag(Bed.LONG)
  void aChangedRuleGivesTheCountsOfAFreshRun() throws IOException {
    String step =
        "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; ebn0 = 12; min-errors = '1M';"
            + " max-frames = ";
    long frames = 4_000_001;
    for (; !hasCheckpoint(out()); frames *= 2) {
      run(step + frames).json();
    }
    for (long other : List.of(frames / 2 + 70_000, 50_000L)) {
      assertThat(counts(run(step + other).json()))
          .isEqualTo(
              counts(
                  "simulate",
                  "ook",
                  "--channel",
                  "awgn",
                  "--ebn0",
                  12,
                  "--min-errors",
                  "1M",
                  "--max-frames",
                  other,
                  "--seed",
                  5));
    }
  }

  @Test
  @Tag(Bed.LONG)
  void laterStepsUseEarlierOutputsAndFollowTheirChanges() throws IOException {
    Path rig = Files.move(Path.of(rig(folder, "seed = 1")), folder.resolve("rig.toml"));
    String[] steps = {
      "do = 'calibrate'; rig = 'rig.toml'; out = 'room.json'",
      "do = 'train'; scheme = '"
          + TINY
          + "'; channel = 'room.json'; frames = 1; zeta = [0, 1]; out = 'my.model'",
      "do = 'adapt'; name = 'moved'; model = 'my-0.model'; rig = 'rig.toml'; method = 'mmse'",
      "do = 'simulate'; scheme = ['my.model', 'moved']; channel = 'room.json'",
      "do = 'measure'; scheme = 'moved'; rig = 'rig.toml'; max-frames = 2000",
      SWEEP
    };

    JsonNode first = run(steps).json();

    assertThat(first.findValuesAsText("scheme"))
        .startsWith("my-0.model", "my-1.model", "moved.model", "moved.model");
    assertThat(
            counts(
                "simulate",
                out().resolve("my-1.model"),
                "--channel",
                out().resolve("room.json"),
                "--seed",
                5))
        .containsExactly(counts(first).get(1));
    assertThat(
            counts("run", out().resolve("inputs/experiment.toml"), "--out", folder.resolve("copy")))
        .as("from the folder alone")
        .isEqualTo(counts(first));
    Files.writeString(rig, Files.readString(rig) + "\n# A comment changes nothing.");
    assertThat(run(steps).err()).isEmpty();
    Files.writeString(rig, Files.readString(rig).replace("15.5", "12"));
    assertThat(run(steps).err())
        .contains("Calibrating", "Measuring", "Simulating")
        .doesNotContain("at 7 dB");
  }

  @Test
  void pausesOnceForEachPlaceThatHasWorkLeft() {
    String measure =
        "do = 'measure'; scheme = 'ook'; rig = '" + rig(folder, "") + "'; max-frames = ";
    List<String> asked = new ArrayList<>();
    Function<Integer, Results> run =
        frames ->
            Experiment.read(
                    experiment(
                            folder,
                            "",
                            "pause = 'near'; " + measure + frames,
                            "do = 'pause'; message = 'far'",
                            measure + 500)
                        .toString())
                .run(out(), new Experiment.Options(false, asked::add), Bed.job(1));

    assertThat(run.apply(500).report().rows())
        .extracting(Row::label)
        .containsExactly("step 1", "step 3");
    run.apply(500);
    assertThat(asked).containsExactly("near", "far");
    run.apply(600);
    assertThat(asked).containsExactly("near", "far", "near");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "do = 'simulate'; schem = 'ook'; channel = 'awgn' | :10: schem is not a key here. Did you"
            + " mean scheme?",
        "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; min_errors = 5 | :12: min_errors is not"
            + " a key here. Did you mean min-errors?",
        "do = 'simulat' | :9: do is simulat, which no step can do. Did you mean simulate?",
        "scheme = 'ook' | :9: do is missing",
        "do = 'simulate'; scheme = 'ook' | :9: channel is missing",
        "do = 'simulate'; scheme = 'ook'; channel = 'agwn' | :11: agwn: no such channel",
        "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; receiver = ['soft', 'sofd'] | :12: ook"
            + " has no receiver 'sofd'",
        "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; ebn0 = [] | :12: ebn0 is []",
        "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; max-frames = 1.5 | :12: max-frames is"
            + " 1.5",
        "do = 'simulate'; scheme = 'my.model'; channel = 'awgn' | :10: my.model: no such file",
        "do = 'measure'; scheme = 'ook'; rig = 'nowhere.toml' | :11: nowhere.toml: no such rig"
            + " file",
        "do = 'measure'; scheme = 'ook'; amplitude = [0.5, 2] | :11: --amplitude has 2",
        "do = 'train'; scheme = 'ook'; channel = 'awgn' | :10: ook: this scheme has nothing to"
            + " train",
        "do = 'train'; scheme = 'vlcnet:k=40'; channel = 'awgn' | :10: vlcnet:k=40: k is 40",
        "do = 'train'; scheme = 'vlcnet'; channel = 'awgn'; [[step]]; do = 'measure'; scheme ="
            + " 'step-2.model'; receiver = 'soft' | :15: step-2.model has no receiver 'soft'",
        "do = 'calibrate'; [[step]]; do = 'measure'; scheme = 'step-2.json' | :12: scheme is"
            + " step-2.json, which is a calibration",
        "do = 'calibrate'; out = '../mine.json' | :10: out is ../mine.json, which is not in the"
            + " run",
        "do = 'pause'; [[step]]; do = 'pause' | :11: do repeats an earlier pause",
        "do = 'calibrate'; out = 'results.csv' | :10: out gives the file results.csv",
        "do = 'adapt'; model = 'vlcnet-factory-d6'; rig = 'virtual'; channel = 'awgn' | :12:"
            + " channel cannot stand beside rig",
        "[slurm]; partion = 'short' | :10: slurm.partion is not a key here. Did you mean"
            + " slurm.partition?"
      })
  void refusesAWrongFileWithItsLineBeforeAnythingStarts(String step, String message) {
    Cli result = run(SWEEP, step);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("experiment.toml" + message).hasLineCount(1);
    assertThat(out()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sweep",
        "new-room",
        "move-by-hand",
        "all-schemes",
        "cluster",
        "vlcnet",
        "rll",
        "csnet",
        "oofdmnet",
        "constant-weight",
        "isi-free",
        "ssmf"
      })
  void everyShippedExperimentIsValid(String name) {
    Experiment experiment = Experiment.read(name);
    assertThat(experiment.check()).isPositive();
    assertThat(experiment.quick().check()).isPositive();
    assertThat(experiment.claims().isEmpty()).isEqualTo(!Reproduce.NAMES.contains(name));
  }

  @Test
  void neverWritesIntoAFolderThatIsNotARun() throws IOException {
    Storage.write(out().resolve("results.csv"), "mine");

    for (Cli result :
        List.of(run(SWEEP), cli("measure", "ook", "--out", out()), cli("demo", "--out", out()))) {
      assertThat(result.code()).isEqualTo(2);
      assertThat(result.err()).contains("is not a run");
    }
    assertThat(out().toFile().list()).containsExactly("results.csv");
    assertThat(out().resolve("results.csv")).hasContent("mine");
  }

  @Test
  void aCommandStillWritesBesideOtherFilesAndOverItsEarlierReport() throws IOException {
    Storage.write(out().resolve("notes.txt"), "mine");
    Storage.write(out().resolve("report.html"), "<title>luxrig measurement</title>");
    Storage.write(out().resolve("results.csv"), "old");

    counts("simulate", "ook", "--channel", "awgn", "--ebn0", 5, "--out", out());

    assertThat(out().resolve("notes.txt")).hasContent("mine");
    assertThat(out().resolve("results.csv")).content().startsWith("scheme,receiver,ebn0");
    assertThat(out().resolve("earlier").toFile().listFiles())
        .singleElement()
        .satisfies(file -> assertThat(file).hasContent("old"));
    assertThat(run(SWEEP).err()).contains("holds the run of a command");
  }

  @Test
  void aSigmfRecordingIsBothOfItsFiles() throws IOException {
    Path wave = folder.resolve("wave.sigmf-meta");
    cli("probe", "--symbol-rate", "1M", "--samples-per-symbol", 4, "--out", wave, "--json").json();
    Files.writeString(wave, Files.readString(wave).replace("core:sha512", "core:author"));
    String step = "do = 'calibrate'; rx = 'wave.sigmf-meta'; symbol-rate = '1M'";
    String before = run(step).json().get("notes").toString();
    byte[] samples = Files.readAllBytes(folder.resolve("wave.sigmf-data"));
    FloatBuffer values = ByteBuffer.wrap(samples).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    Random random = new Random(1);
    IntStream.range(0, values.limit())
        .forEach(n -> values.put(n, values.get(n) + 0.1f * random.nextFloat()));
    Files.write(folder.resolve("wave.sigmf-data"), samples);

    assertThat(run(step).json().get("notes").toString()).isNotEqualTo(before);
    assertThat(out().resolve("inputs/wave.sigmf-data")).hasBinaryContent(samples);
  }

  @Test
  void namesStayTextInTheReportTheFiguresAndTheTables() throws Exception {
    String name = "=1+1 <script>\"a\" & 0.123456 $(b)";
    Path file = experiment(folder, "title = '<img src=x>'", SWEEP);
    Files.writeString(file, Files.readString(file) + "\nname = '" + name + "'");

    counts("run", file, "--out", out());

    assertThat(out().resolve("report.html"))
        .content()
        .contains("&lt;script&gt;")
        .doesNotContain("<script", "<img", "href=");
    for (String table : List.of("results.csv", "figures/fer-ebn0.csv")) {
      assertThat(out().resolve(table))
          .content()
          .contains("\n\"'=1+1 <script>\"\"a\"\" & 0.123456 $(b)");
    }
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(out().resolve("figures/fer-ebn0.svg").toFile())
                .getElementsByTagName("script")
                .getLength())
        .isZero();
  }

  @Test
  void overlaysRunsAndDrawsNoErrorsAsAnUpperBound() throws IOException {
    for (String channel : List.of("awgn", "factory-d1")) {
      counts(
          "simulate",
          "ook",
          "--channel",
          channel,
          "--ebn0",
          "5,30",
          "--max-frames",
          1000,
          "--out",
          folder.resolve(channel));
    }

    assertThat(
            counts("report", folder.resolve("awgn"), folder.resolve("factory-d1"), "--out", out()))
        .hasSize(4);

    List<String> lines = Files.readAllLines(out().resolve("figures/fer-ebn0.csv"));
    assertThat(lines.get(0)).startsWith("curve,ebn0,rate,rateLow,rateHigh,upperBound");
    assertThat(lines.get(4))
        .startsWith(
            "\"factory-d1, factory-d1\",30.0,0.0,0.0,"
                + String.valueOf(1 - Math.pow(0.025, 1e-3)).substring(0, 8))
        .contains("true");
    assertThat(out().resolve("figures/fer-ebn0.pdf"))
        .content(StandardCharsets.ISO_8859_1)
        .startsWith("%PDF");
    assertThat(cli("report", folder.resolve("awgn"), "--out", folder.resolve("factory-d1")).err())
        .contains("this is a run");
  }

  /** Uncoded on-off keying has the bit error rate Q(√(Eb/N0)), which is 1e-3 at 9.80 dB. */
  @Test
  void reproduceJudgesEachClaim() throws IOException {
    String claim = "[[claim]]; says = 'a'; published = 'b'; ber = 1e-3; of = ";
    Path file =
        experiment(
            folder,
            "",
            "do = 'simulate'; name = 'deep'; full = true; scheme = 'ook'; channel = 'awgn'; ebn0 ="
                + " 20",
            "do = 'simulate'; name = 'ook'; scheme = 'ook'; channel = 'awgn'; ebn0 = [9.5, 10];"
                + " min-errors = 3000; "
                + Stream.of(
                        "'ook:ebn0'; least = 9.7; most = 9.9",
                        "'ook:ebn0'; least = 11; better = 'lower'",
                        "'ook:ebn0'; most = 9; differs = 'c'",
                        "'ook:ebn0'; most = 9",
                        "'deep:ebn0'")
                    .map(rest -> claim + rest)
                    .collect(Collectors.joining("; ")));

    Cli result = cli("reproduce", file, "--json");

    assertThat(result.code()).isEqualTo(1);
    assertThat(new ObjectMapper().readTree(result.out()).findValuesAsText("verdict"))
        .containsExactly("reproduced", "better", "differs", "missed", "skipped");
    assertThat(cli("reproduce", "isi-free", "--json").json().findValuesAsText("verdict"))
        .containsOnly("reproduced");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "says = 'a'; published = 'b'; of = 'plane:ber' | Choose from: plain",
        "says = 'a'; published = 'b'; of = 'plain' | a step and a field",
        "says = 'a'; published = 'b'; of = 'plain:ebn0'; ber = 'low' | ber",
        "published = 'b'; of = 'plain:ber' | says"
      })
  void aFaultyClaimIsRefusedBeforeAnyStepRuns(String claim, String message) {
    String step = "do = 'simulate'; name = 'plain'; scheme = 'ook'; channel = 'awgn'; ebn0 = 5";
    Path out = folder.resolve("out");

    Cli result =
        cli("reproduce", experiment(folder, "", step + "; [[claim]]; " + claim), "--out", out);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(message);
    assertThat(out).doesNotExist();
  }
}
