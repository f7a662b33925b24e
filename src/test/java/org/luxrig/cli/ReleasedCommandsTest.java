package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.format.Storage;
import org.luxrig.lab.ShortDemo;
import org.luxrig.release.ReleaseRecord;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Commands, flags and JSON fields that were released must stay. */
class ReleasedCommandsTest {
  private static final String COMMAND = "command";

  private static final String EXPERIMENT =
      """
      [[step]]
      do = "simulate"
      name = "simulated"
      scheme = "ook"
      channel = "awgn"
      ebn0 = 5
      max-frames = 100

      [[step]]
      do = "measure"
      name = "measured"
      scheme = "ook"
      rig = "%s"
      max-frames = 100

      [[claim]]
      says = "A rate is at most 1"
      published = "1"
      of = "simulated:ber"
      most = 1
      """;

  @TempDir Path folder;

  private final ReleaseRecord record = new ReleaseRecord();
  private final Set<String> commandsRun = new HashSet<>();

  @Test
  void everyReleasedCommandAndFlagStillExists() throws IOException {
    addCommand("luxrig", Main.commandLine(List.of()));

    record.check("commands.txt");
  }

  private void addCommand(String name, CommandLine command) {
    record.add(name, List.of(COMMAND));
    for (OptionSpec option : command.getCommandSpec().options()) {
      Stream.of(option.names()).forEach(flag -> addArgument(name, flag, option));
    }
    for (PositionalParamSpec parameter : command.getCommandSpec().positionalParameters()) {
      addArgument(name, "argument " + (parameter.index().min() + 1), parameter);
    }
    command.getSubcommands().forEach((word, sub) -> addCommand(name + " " + word, sub));
  }

  private void addArgument(String command, String label, ArgSpec argument) {
    String name = command + " " + label;
    List<String> properties = new ArrayList<>();
    if (argument.arity().max() > 0) {
      properties.add("takes-value");
    }
    if (argument.isOption() && argument.arity().min() == 0) {
      properties.add("needs-no-value");
    }
    if (argument.isMultiValue()) {
      properties.add("repeatable");
    }
    if (argument.required()) {
      record.require(name, command, COMMAND);
    } else {
      properties.add("optional");
    }
    record.add(name, properties);
  }

  @Test
  void everyReleasedJsonFieldIsStillPrinted() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 25;"
                + " led.curve = [[0, 0], [0.4, 0.62], [1, 1]]");
    // A measurement's predictions are simulated until they have enough errors, so noise makes them
    // short.
    String noisy =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 10");
    Storage.write(folder.resolve("note.txt"), "Let there be light.");
    Storage.write(folder.resolve("steps.toml"), EXPERIMENT.formatted(Path.of(noisy).getFileName()));
    String onRig = " --rig @" + Path.of(rig).getFileName();
    String onNoisyRig = " --rig @" + Path.of(noisy).getFileName();
    String few = " --max-frames 100";
    String wave = " --in @wave.npy --rate 4M --symbol-rate 1M";

    run("completion", "");
    run("capacity", "rll:d=1,k=3");
    run("codebook", "ook:line=4b6b");
    run("check", onRig);
    run("calibrate", onRig + " --out @room.json");
    run("train", "vlcnet:k=4,n=10 --channel awgn --frames 1 --out @my.model");
    run("codebook (model)", "@my.model");
    run("adapt", "@my.model --channel factory-d1 --ebn0 12 --method mmse --out @adapted.model");
    run("simulate", "ook --channel awgn --ebn0 5" + few);
    run("simulate (ofdm)", "dco-ofdm --channel awgn --ebn0 5" + few);
    run("simulate (diffusion)", "cwc:k=4,n=8,m=2 --channel diffusion:ts=0.2,molecules=300" + few);
    run("simulate (brownian)", "isi-free:n=4,k=2,l=1 --channel brownian:tb=4" + few);
    run("measure", "ook --out @measured" + onNoisyRig + few);
    run("measure (ofdm)", "dco-ofdm" + onNoisyRig + few);
    run("replay", "@measured");
    run("run (check)", "@steps.toml --check");
    run("run", "@steps.toml --out @steps");
    run("report", "@steps");
    run("report (overlay)", "@steps @measured --out @overlay");
    // It finds the run in @steps finished, and only judges the claim.
    run("reproduce", "@steps.toml --out @.");
    run("send", "@note.txt --out @sent.txt" + onRig);
    run("probe", "--symbol-rate 1M --samples-per-symbol 1 --chips 8192 --out @probe.npy");
    run("play", "@probe.npy --out @played.npy" + onRig);
    run("inspect", "@played.npy");
    run(
        "calibrate (pair)",
        "--tx @probe.npy --tx-rate 1M --rx @played.npy --rx-rate 4M --out @pair.json");
    run("encode", "ook --in @note.txt --symbol-rate 1M --samples-per-symbol 4 --out @wave.npy");
    run("decode", "ook --out @decoded.txt" + wave);
    run("measure (capture)", "ook" + wave);
    Cli demo = ShortDemo.during(noisy, () -> cli("demo", "--out @demo"));
    addFields("demo: ", demo.json());

    if (ReleaseRecord.EXTENDING) {
      commandsRun.addAll(List.of("board", "devices", "serve"));
      assertThat(commandsRun)
          .as("commands that this test runs; add a line for each new one")
          .containsAll(Main.commandLine(List.of()).getSubcommands().keySet());
    }
    record.check("json-fields.txt");
  }

  /** {@code devices} is given the port that {@code board} serves, so it asks no real one. */
  @Test
  void everyReleasedJsonFieldOfTheServersIsStillPrinted() throws Exception {
    Bed.needPseudoTerminals();
    try (Child board =
            Child.start(folder, "", "board", "--link", folder.resolve("port"), "--json");
        Child serve = Child.start(folder, "", "serve", "--scheme", "ook", "--port", 0, "--json")) {
      addFields("board: ", printedBy(board));
      addFields("serve: ", printedBy(serve));
      run("devices", "@port");
    }

    record.check("json-fields-servers.txt");
  }

  private static JsonNode printedBy(Child server) throws Exception {
    Bed.await(() -> server.output().contains("\n}") || !server.process().isAlive());
    String output = server.output();
    assertThat(output).contains("{\n");
    return new ObjectMapper().readTree(output.substring(output.indexOf("{\n")));
  }

  /**
   * Runs a command, and notes its fields.
   *
   * @param label the command, and in brackets the case, if its fields depend on its input
   */
  private void run(String label, String arguments) throws IOException {
    addFields(label + ": ", cli(label.split(" ")[0], arguments).json());
  }

  /** An argument that begins with {@code @} names a file in the test's folder. */
  private Cli cli(String command, String arguments) {
    commandsRun.add(command);
    return Cli.run(
        Stream.of((command + " " + arguments + " --json").split(" +"))
            .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
            .toArray(String[]::new));
  }

  /** Notes paths such as {@code points[].fer}. A field whose value is null counts as printed. */
  private void addFields(String prefix, JsonNode object) {
    object
        .properties()
        .forEach(
            field -> {
              String path = prefix + field.getKey();
              record.add(path);
              addFields(path + ".", field.getValue());
              if (field.getValue().isArray()) {
                field.getValue().forEach(element -> addFields(path + "[].", element));
              }
            });
  }
}
