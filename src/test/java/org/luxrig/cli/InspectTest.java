package org.luxrig.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.format.Storage;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Play;
import org.luxrig.signal.Fir;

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
    assertThat(result.get("domain").asText()).isEqualTo("time");
    assertThat(text.err()).contains("claims 4 samples");
  }

  /** One pole at 10 MHz, measured up to 40 MHz. */
  private String bodeTable() {
    return file(
        IntStream.rangeClosed(0, 40)
            .mapToObj(f -> f + "," + -10 * Math.log10(1 + f * f / 100.0))
            .collect(Collectors.joining("\n", "Frequency (MHz),Gain (dB)\n", "\n")));
  }

  @Test
  void aFrequencyResponseIsShownAsOneAndServesOnlyAsAChannel() throws IOException {
    String file = bodeTable();

    JsonNode result = Cli.run("inspect", file, "--json").json();
    Fir taps =
        new NamedChannel(new ChannelSpec(file, 5e7, null, false))
            .resolve(Progress.SILENT)
            .response();

    assertThat(result.get("domain").asText()).isEqualTo("frequency");
    assertThat(result.get("frequencies").get("count").asInt()).isEqualTo(41);
    assertThat(result.get("frequencies").get("max").asDouble()).isEqualTo(4e7);
    assertThat(result.get("series").findValuesAsText("name")).containsExactly("Gain (dB)");
    assertThat(taps.at(1) / taps.at(0)).isCloseTo(Math.exp(-2 * Math.PI / 5), within(0.01));
    assertThat(Cli.run("simulate", "ook", "--channel", file, "--ebn0", "5").err())
        .contains("frequency response", "--symbol-rate");
    assertThat(Cli.run("calibrate", "--tx", file, "--rx", file, "--out", folder + "/c.json").err())
        .contains("is a frequency response");
  }

  @ParameterizedTest
  @ValueSource(strings = {"frequency-response", "impulse-response"})
  void aFrequencyResponseIsAVirtualRoom(String key) {
    bodeTable();
    String rig = Bed.rig(folder, "noise.snr-db = 100; room." + key + " = 'a.csv'");
    Path step = folder.resolve("step.csv");
    Storage.write(step, "0\n".repeat(100) + "1\n".repeat(100));
    List<String> warnings = new ArrayList<>();

    double[] light = Play.run(step, null, 1e8, rig, Bed.job(1, warnings)).values();

    // One pole rises from 10% to 90% in ln 9 time constants, and the rig takes 1.2 GS/s.
    DoubleSummaryStatistics range = Arrays.stream(light).summaryStatistics();
    int[] dark =
        IntStream.range(0, light.length)
            .filter(n -> light[n] < range.getMin() + 0.1 * (range.getMax() - range.getMin()))
            .toArray();
    long rising =
        Arrays.stream(light, dark[dark.length - 1], light.length)
            .takeWhile(level -> level < range.getMin() + 0.9 * (range.getMax() - range.getMin()))
            .count();
    assertThat(rising / 1.2e9).isCloseTo(Math.log(9) / (2 * Math.PI * 1e7), within(2e-9));
    assertThat(warnings).anyMatch(one -> one.contains("extrapolated"));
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
