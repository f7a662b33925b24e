package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.luxrig.Bed;
import org.luxrig.Oscilloscope;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.format.Storage;
import org.luxrig.lab.Experiment;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Matrix;

/**
 * The manual's examples must work as they are written, but for their budgets and their hardware.
 */
class ManualTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+)\\n(.*?)^```");

  /**
   * These take a minute, or would probe the ports of whoever runs the tests, so they are only
   * parsed.
   */
  private static final List<String> NOT_RUN = List.of("demo", "reproduce", "devices");

  private static final Map<String, List<String>> BUDGETS =
      Map.of(
          "train",
          List.of("--frames", "1"),
          "adapt",
          List.of("--method", "mmse"),
          "simulate",
          List.of("--max-frames", "3000"),
          "measure",
          List.of("--max-frames", "5000"),
          "serve",
          List.of("--port", "0"));

  @TempDir Path folder;

  static Stream<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return Stream.concat(
          Stream.of(Path.of("README.md")),
          docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .toList()
          .stream();
    }
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .filter(block -> block.group(1).equals(language))
        .map(block -> block.group(2))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("pages")
  @Tag(Bed.LONG)
  void itsCommandsRun(Path page) throws Exception {
    List<String> lines =
        blocks(page, "sh").stream()
            .flatMap(String::lines)
            .filter(line -> line.startsWith("./luxrig "))
            .toList();
    Storage.write(folder.resolve("note.txt"), "Let there be light.");
    writeRecordings();
    List<Child> servers = new ArrayList<>();
    try {
      for (String line : lines) {
        List<String> words = suited(line);
        if (NOT_RUN.contains(words.get(0))) {
          assertThat(
                  Main.commandLine(words).parseArgs(words.toArray(String[]::new)).hasSubcommand())
              .isTrue();
        } else if (List.of("board", "serve").contains(words.get(0))) {
          Bed.needPseudoTerminals();
          Child server = Child.start(folder, "", words.toArray());
          servers.add(server);
          Bed.await(() -> server.output().contains("Ctrl-C") || !server.process().isAlive());
          assertThat(server.process().isAlive()).as(server.output()).isTrue();
        } else {
          Cli result = Cli.run(words.toArray(String[]::new));
          assertThat(result.code()).as("%s%n%s", line, result.err()).isZero();
          capture();
        }
      }
    } finally {
      servers.forEach(Child::close);
    }
    for (String experiment :
        blocks(page, "toml").stream().filter(block -> block.contains("[[step]]")).toList()) {
      Storage.write(folder.resolve("example.toml"), experiment);
      assertThat(Experiment.read(folder.resolve("example.toml").toString()).check()).isPositive();
    }
  }

  /**
   * A command with its files in the test's folder, a virtual rig for a device, a small network, and
   * a budget.
   */
  private List<String> suited(String line) {
    String plain =
        line.replaceFirst("\\s+[#&].*", "")
            .replaceAll(
                "serial:/(dev/\\w+|tmp/uno)|pi-gpio|(?<=--rig )sound",
                Matcher.quoteReplacement(
                    Bed.rig(folder, "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]")))
            .replace("/tmp/board", folder.resolve("board").toString())
            .replace("vlcnet:k=12,n=20", "vlcnet:k=4,n=10");
    List<String> words = new ArrayList<>(List.of(plain.split("\\s+")));
    words.remove(0);
    for (int i = 1; i < words.size(); i++) {
      if (List.of("--out", "--report").contains(words.get(i - 1))
          || Files.exists(folder.resolve(words.get(i)))) {
        words.set(i, folder.resolve(words.get(i)).toString());
      }
    }
    List<String> budget = words.contains("--tx") ? null : BUDGETS.get(words.get(0));
    if (budget != null && words.contains(budget.get(0))) {
      words.set(words.indexOf(budget.get(0)) + 1, budget.get(1));
    } else if (budget != null) {
      words.addAll(budget);
    }
    return words;
  }

  private void writeRecordings() throws IOException {
    Random random = new Random(1);
    double[] sent = random.ints(40_000, 0, 2).asDoubleStream().toArray();
    Matrix tx = Mat5.newMatrix(sent.length, 1);
    Matrix rx = Mat5.newMatrix(sent.length, 1);
    for (int n = 1; n < sent.length; n++) {
      tx.setDouble(n, sent[n]);
      rx.setDouble(n, sent[n] + 0.3 * sent[n - 1] + 0.2 * random.nextGaussian());
    }
    Mat5.writeToFile(
        Mat5.newMatFile().addArray("sent", tx).addArray("received", rx),
        folder.resolve("link.mat").toFile());
    SeriesWriter.to(folder.resolve("levels.npy"))
        .write(new Series("levels", Arrays.copyOf(sent, 1000), null));
  }

  /** Does what the manual asks of its reader once there is a waveform. */
  private void capture() {
    if (Files.exists(folder.resolve("wave.csv"))) {
      Series wave = SampleFile.read(folder.resolve("wave.csv")).series().get(0);
      Oscilloscope scope = new Oscilloscope();
      double[] volts =
          scope.record(wave.values(), (int) Math.round(wave.sampleRateHz() / scope.symbolRateHz));
      SeriesWriter.to(folder.resolve("scope.csv")).write(new Series("CH1", volts, scope.rateHz()));
    }
  }

  @Test
  void itsJavaCompiles() throws IOException {
    StringBuilder source = new StringBuilder();
    Stream.of(
            "java.io",
            "java.nio.file",
            "java.util",
            "org.luxrig",
            "org.luxrig.lab",
            "org.luxrig.report",
            "org.luxrig.run",
            "org.luxrig.scheme",
            "org.luxrig.signal",
            "org.deeplearning4j.nn.multilayer",
            "org.deeplearning4j.util")
        .forEach(name -> source.append("import ").append(name).append(".*;\n"));
    source.append("class Examples { void all() throws Exception {\n");
    for (Path page : pages().toList()) {
      blocks(page, "java").forEach(block -> source.append("{\n").append(block).append("}\n"));
    }
    Path file = Files.writeString(folder.resolve("Examples.java"), source.append("} }"));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();

    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                errors,
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                file.toString());

    assertThat(source).contains("Simulate.run", "restoreMultiLayerNetwork");
    assertThat(code).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }

  @Test
  @Tag(Bed.LONG)
  void itsPythonRuns() throws Exception {
    String examples = String.join("\n", blocks(Path.of("docs/scripting.md"), "python"));
    assertThat(PythonTest.run(folder, "-c", examples))
        .containsPattern("(?m)^0 +8.0 +0\\.\\d+\\n1 +10.0 +0\\.\\d+");
  }

  @Test
  void itsLinksLeadSomewhereAndItsFlagsExist() throws IOException {
    Set<String> flags = new HashSet<>(List.of("--debug"));
    Main.commandLine(List.of())
        .getSubcommands()
        .values()
        .forEach(command -> flags.addAll(command.getCommandSpec().optionsMap().keySet()));
    for (Path page : pages().toList()) {
      String text = Files.readString(page);
      assertThat(
              Pattern.compile("(?<=[ `\\[])--[a-z][a-z0-9-]+")
                  .matcher(text)
                  .results()
                  .map(MatchResult::group))
          .as("flags in %s", page)
          .isSubsetOf(flags);
      for (MatchResult link :
          Pattern.compile("]\\((?!http)([^)#]*)#?([^)]*)\\)").matcher(text).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("a link in %s", page).exists();
        if (!link.group(2).isEmpty()) {
          assertThat(
                  Files.readAllLines(target).stream()
                      .filter(line -> line.startsWith("#"))
                      .map(
                          line ->
                              line.toLowerCase(Locale.ROOT)
                                  .replaceAll("^#+ |[^\\w -]", "")
                                  .replace(' ', '-')))
              .as("a link in %s", page)
              .contains(link.group(2));
        }
      }
    }
  }
}
