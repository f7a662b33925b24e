package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.format.Storage;
import org.luxrig.internal.table.TextDecoding;

/** Inputs are never replaced, and names, settings and counts are never misread. */
class NothingLostTest {
  @TempDir Path folder;

  private Cli run(String line) {
    return Cli.run(
        Stream.of(line.split(" "))
            .map(word -> word.replace("@", folder + File.separator))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "calibrate --rig @desk.toml --out @desk.toml",
        "calibrate --rig @desk.toml --out @sub/../room.json",
        "check --rig @desk.toml --report @room.json",
        "send @note.txt --rig @desk.toml --out @desk.toml",
        "send @note.txt --out @link.txt",
        "send @note.txt --scheme @my.model --out @my.model",
        "send @note.txt --scheme dco-ofdm:load=@room.json --out @room.json",
        "train vlcnet --channel @room.json --out @room.json",
        "train vlcnet --rig @desk.toml --out @desk.toml",
        "adapt vlcnet-factory-d6 --channel @room.json --ebn0 12 --out @room.json",
        "adapt @my.model --rig virtual --out @my.model",
        "adapt vlcnet-factory-d6 --run @run --out @run/ledger.sqlite",
        "decode ook --in @note.txt --symbol-rate 1M --out @note.txt",
        "encode ook --in @wave.sigmf-data --symbol-rate 1M --out @wave.sigmf-meta",
        "codebook @my.model --out @my.model"
      })
  void anOutputNeverReplacesAnInput(String line) throws IOException {
    Files.createDirectories(folder.resolve("sub"));
    Files.copy(Path.of("calibration/factory-d1.json"), folder.resolve("room.json"));
    Files.writeString(folder.resolve("desk.toml"), "room.calibration = \"room.json\"\n");
    for (String name :
        List.of("note.txt", "my.model", "wave.sigmf-data", "run/run.json", "run/ledger.sqlite")) {
      Storage.write(folder.resolve(name), "kept");
    }
    Files.createLink(folder.resolve("link.txt"), folder.resolve("note.txt"));
    Map<Path, String> before = contents();
    Cli result = run(line);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("also an input");
    assertThat(contents()).isEqualTo(before);
  }

  private Map<Path, String> contents() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(Files::isRegularFile)
          .collect(Collectors.toMap(file -> file, file -> Storage.digest(Storage.contentOf(file))));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "adapt vlcnet-factory-d6 --rig virtual --out @a.model --frames 3e12",
        "adapt vlcnet-factory-d6 --rig virtual --out @a.model --frames 2M",
        "encode ook --symbol-rate 1M --out @a.csv --frames 5e9",
        "probe --out @a.csv --chips 7G",
        "probe --out @a.csv --samples-per-symbol 4e10",
        "simulate ook --channel awgn --ebn0 5 --max-frames 1e30",
        "calibrate --rig virtual --out @a.json --taps 9e9"
      })
  void aCountThatIsTooLargeIsRefusedAsItWasTyped(String line) {
    Cli result = run(line);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err())
        .contains("is " + line.substring(line.lastIndexOf(' ') + 1) + ",", " to ")
        .hasLineCount(1);
  }

  private Cli experiment(String title, String charset) throws IOException {
    String text =
        "title = \""
            + title
            + "\"\n[[step]]\ndo = \"simulate\"\nscheme = \"ook\"\nchannel = \"awgn\"\nebn0 = 0\n";
    Files.write(folder.resolve("e.toml"), text.getBytes(Charset.forName(charset)));
    return run("run @e.toml --out @out");
  }

  @Test
  void aLegacyCodePageIsNamed() throws IOException {
    Cli cyrillic = experiment("Опыт в комнате", "windows-1251");
    assertThat(cyrillic.code()).isZero();
    assertThat(cyrillic.err()).contains("e.toml:1: this file is not UTF-8");
    // The second byte of this letter is a backslash.
    Cli japanese = experiment("表示", "Shift_JIS");
    assertThat(japanese.code()).isEqualTo(2);
    assertThat(japanese.err())
        .contains("e.toml:1: this file is not UTF-8")
        .doesNotContain("backslash");
  }

  @Test
  void aRigFileIsWarnedOfOnlyWhereAValueIsAffected() {
    Charset western = Charset.forName("windows-1252");
    assertThat(TextDecoding.legacyWarning("r", "# été\nseed = 1 # ü\n".getBytes(western)))
        .isEmpty();
    assertThat(TextDecoding.legacyWarning("r", "seed = 1\nport = \"é#1\"\n".getBytes(western)))
        .get()
        .asString()
        .startsWith("r:2:");
    assertThat(TextDecoding.legacyWarning("r", "port = \"é\"\n".getBytes(StandardCharsets.UTF_8)))
        .isEmpty();
  }

  /** Without the launcher nothing picks another locale, so the folder must be refused. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void aFolderThatTheLocaleCannotNameIsRefused() throws Exception {
    Path parent = Files.createDirectory(folder.resolve("parent"));
    String prelude =
        "cd '"
            + parent
            + "'; d=$(printf 'Donn\\303\\251es'); mkdir \"$d\"; cd \"$d\"; export LC_ALL=C";
    try (Child child = Child.start(folder, prelude, "probe", "--out", "p.csv")) {
      assertThat(child.exitCode()).isEqualTo(2);
      assertThat(child.output()).contains("locale");
    }
    assertThat(
            Bed.output("sh", "-c", "ls '" + parent + "' | wc -l; rm -r '" + parent + "'").strip())
        .isEqualTo("1");
  }
}
