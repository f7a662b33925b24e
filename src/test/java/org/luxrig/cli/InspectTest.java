package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.format.Storage;

class InspectTest {
  @TempDir Path folder;

  private String file(String text) {
    Storage.write(folder.resolve("a.csv"), text);
    return folder.resolve("a.csv").toString();
  }

  @Test
  void showsWhatWasRead() throws IOException {
    String file = file("Points;4\nZeit;Kanal A\n(ms);(mV)\n0;1,5\n2;-3\n4;7,5\n");

    JsonNode result = Cli.run("inspect", file, "--json").json();
    Cli text = Cli.run("inspect", file);

    assertThat(result.get("series"))
        .containsExactly(
            new ObjectMapper()
                .readTree(
                    """
                    {"name": "Kanal A (mV)", "unit": "mV", "samples": 3, "sampleRate": 500.0,
                     "first": 1.5, "last": 7.5, "mean": 2.0, "min": -3.0, "max": 7.5}\
                    """));
    assertThat(result.get("warnings").get(0).asText()).contains("claims 4 samples");
    assertThat(text.out()).contains("semicolons", "decimal comma", "Zeit (ms)", "500 S/s");
    assertThat(text.err()).contains("claims 4 samples");
  }

  @Test
  void flagsSettleTheTimeBase() throws IOException {
    String file = file("v,tick\n1,0\n5,1\n2,2\n3,9\n");

    Cli uneven = Cli.run("inspect", file, "--time-column", "tick", "--time-unit", "ms");
    JsonNode stated =
        Cli.run(
                "inspect",
                file,
                "--time-column",
                "2",
                "--decimal",
                "point",
                "--rate",
                "2k",
                "--json")
            .json();

    assertThat(uneven.code()).isEqualTo(2);
    assertThat(uneven.err()).contains("tick does not rise evenly at sample 4", "--rate");
    assertThat(stated.get("series").findValuesAsText("sampleRate")).containsExactly("2000.0");
    assertThat(Cli.run("inspect", file, "--time-unit", "V").err()).contains("no unit of time");
  }

  @Test
  void playWarnsOfItsInputAndWritesAnyFormat() throws IOException {
    String file = file("Points,900\ntx\n" + "0\n1\n".repeat(200));
    String out = folder.resolve("capture.sigmf-meta").toString();

    Cli play = Cli.run("play", file, "--rig", "virtual", "--out", out, "--json");

    assertThat(play.err()).contains("claims 900 samples");
    JsonNode series = Cli.run("inspect", out, "--json").json().get("series").get(0);
    assertThat(series.get("sampleRate")).isEqualTo(play.json().get("sampleRate"));
    assertThat(series.get("samples")).isEqualTo(play.json().get("samples"));
  }
}
