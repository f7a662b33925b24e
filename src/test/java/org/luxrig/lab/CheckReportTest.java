package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;

class CheckReportTest {
  @TempDir Path folder;

  private JsonNode report(String rig, int exitCode) throws Exception {
    Path file = folder.resolve("report.json");
    assertThat(Cli.run("check", "--rig", rig, "--report", file.toString()).code())
        .isEqualTo(exitCode);
    return new ObjectMapper().readTree(file.toFile());
  }

  @Test
  void holdsTheVersionsTheSettingsTheStagesAndTheBlinks() throws Exception {
    JsonNode report =
        report(
            Bed.rig(
                folder,
                "room.taps = [1.0]; receiver.offset = 0.2; receiver.gain = 0.5; noise.snr-db = 50"),
            0);

    assertThat(report.at("/versions/java.version").asText())
        .isEqualTo(System.getProperty("java.version"));
    assertThat(report.at("/settings/files/0/text").asText()).contains("room.taps = [1.0]");
    assertThat(report.get("stages").size()).isGreaterThanOrEqualTo(8);
    assertThat(report.at("/capture/samples"))
        .hasSizeBetween(500, 4096)
        .anyMatch(sample -> Math.abs(sample.asDouble() - 0.2) < 0.01)
        .anyMatch(sample -> Math.abs(sample.asDouble() - 0.7) < 0.01);
  }

  @Test
  void isWrittenWhenTheCheckFails() throws Exception {
    assertThat(report("serial:" + folder.resolve("absent"), 3).get("advice").asText())
        .contains("no such port");
    assertThat(report(Bed.rig(folder, "receiver.gain = 0"), 1).at("/capture/samples")).isNotEmpty();
  }

  @Test
  void neverReplacesTheRigFile() {
    String rig = Bed.rig(folder, "seed = 2");

    assertThat(Cli.run("check", "--rig", rig, "--report", rig).code()).isEqualTo(2);
    assertThat(Path.of(rig)).hasContent("seed = 2");
  }
}
