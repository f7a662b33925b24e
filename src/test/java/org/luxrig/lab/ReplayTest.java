package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.luxrig.lab.Runs.cli;
import static org.luxrig.lab.Runs.counts;
import static org.luxrig.lab.Runs.rig;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.format.SampleFile;
import org.luxrig.internal.measure.StoredCaptures;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Schemes;

class ReplayTest {
  private static final String SCHEME = "ook:line=4b6b";

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("run");
  }

  private List<String> measure(Object scheme, String rig, Object... more) throws IOException {
    return counts(
        Stream.concat(Stream.of("measure", scheme, "--rig", rig, "--out", out()), Stream.of(more))
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "errors"})
  @Tag(Bed.LONG)
  void theSameReceiverGivesTheLiveCountsFromAFolderThatHasMoved(String captures)
      throws IOException {
    String rig =
        rig(
            folder,
            "led.curve = [[0, 0], [0.6, 0.75], [1, 1]]; receiver.clock-offset-ppm = 300;"
                + " receiver.inverted = true");
    List<String> live =
        measure(
            SCHEME,
            rig,
            "--amplitude",
            "0.5,1",
            "--max-frames",
            9000,
            "--captures",
            captures,
            "--predistort");
    Path moved = Files.move(out(), folder.resolve("a b?#%20"));
    Files.delete(Path.of(rig));

    assertThat(counts("replay", moved)).isEqualTo(live);
  }

  @Test
  void anotherReceiverCountsAsItWouldHaveLive() throws IOException {
    String rig = rig(folder, "");
    List<String> hard =
        counts(
            "measure",
            SCHEME,
            "--receiver",
            "hard",
            "--rig",
            rig,
            "--max-frames",
            3000,
            "--min-errors",
            3000);
    assertThat(measure(SCHEME, rig, "--max-frames", 3000, "--min-errors", 3000)).isNotEqualTo(hard);

    assertThat(counts("replay", out(), "--receiver", "hard", "--out", folder.resolve("again")))
        .isEqualTo(hard);
    assertThat(counts("report", folder.resolve("again"))).isEqualTo(hard);
    assertThat(cli("replay", out(), "--receiver", "kv").err()).contains("has no receiver 'kv'");
    assertThat(cli("replay", out(), "--model", "vlcnet-factory-d6").err())
        .contains("other codewords");
  }

  @Test
  @Tag(Bed.LONG)
  void capturesAreSigmfAndOnlyThoseAskedFor() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 16.5");
    JsonNode point =
        cli(
                "measure",
                SCHEME,
                "--rig",
                rig,
                "--max-frames",
                40_000,
                "--captures",
                "errors",
                "--out",
                out(),
                "--json")
            .json()
            .get("points")
            .get(0);
    List<Path> kept;
    try (Stream<Path> files = Files.walk(out())) {
      kept = files.filter(file -> file.toString().matches(".*burst-\\d+.sigmf-meta")).toList();
    }

    assertThat(kept.size())
        .isBetween(1, Math.min(point.get("frameErrors").asInt(), point.get("bursts").asInt() - 1));
    assertThat(SampleFile.read(kept.get(0)).series().get(0).sampleRateHz()).isEqualTo(4e6);
    assertThat(cli("replay", out(), "--receiver", "hard").err()).contains("no fair measure");
    measure(SCHEME, rig, "--max-frames", 500, "--captures", "none");
    assertThat(cli("replay", out()).err()).contains("holds no captures");
  }

  @Test
  @Tag(Bed.LONG)
  void aModelAdaptedFromARunIsNeverScoredOnWhatItSaw() throws IOException {
    Path model = folder.resolve("adapted.model");
    measure("vlcnet-factory-d6", "virtual-d1", "--max-frames", 6000, "--min-errors", 6000);
    cli("adapt", "vlcnet-factory-d6", "--run", out(), "--method", "mmse", "--out", model, "--json")
        .json();

    Cli replayed = cli("replay", out(), "--model", model, "--json");

    JsonNode point = replayed.json().get("points").get(0);
    assertThat(point.get("frames").asInt()).isBetween(3000, 6000 - Adapt.DEFAULT_FRAMES);
    assertThat(point.get("fer").asDouble()).isLessThan(0.01);
    assertThat(replayed.err()).contains("was trained on its first 2 burst(s)");
    Job job = Bed.job(1);
    assertThat(StoredCaptures.unseenBy(Schemes.open(model.toString()), job).seed())
        .isNotEqualTo(job.seed());
  }

  @Test
  @Tag(Bed.LONG)
  void aWatchingMeasurementFollowsAChangeOfRoom() throws IOException {
    JsonNode result =
        cli(
                "measure",
                "vlcnet-factory-d6",
                "--rig",
                "virtual-moving",
                "--watch",
                "--max-frames",
                200_000,
                "--captures",
                "none",
                "--out",
                out(),
                "--json")
            .json();

    assertThat(result.findValuesAsText("label"))
        .containsExactly("room 1", "room 1, changed", "room 2");
    assertThat(result.findValues("frames").stream().mapToInt(JsonNode::asInt).sum())
        .isEqualTo(200_000);
    // No receiver that was trained there can beat maximum likelihood.
    JsonNode after = result.get("points").get(2);
    assertThat(after.get("fer").asDouble()).isLessThan(2 * after.get("bestFer").asDouble());
    assertThat(out().resolve("report.html"))
        .content()
        .contains("the room changed after", "the receiver adapted");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "ambient.level = 0.5; ambient.flicker = 0.5; receiver.gain = 0.15; noise.zeta = 1",
        "receiver.ac-coupling = 1000; receiver.clock-offset-ppm = 2000",
        "led.curve = [[0, 0], [0.6, 0.82], [1, 1]]"
      })
  @Tag(Bed.LONG)
  void aRoomThatStaysAsItIsRaisesNoAlarm(String impairment) throws IOException {
    assertThat(
            counts(
                "measure",
                SCHEME,
                "--rig",
                rig(folder, impairment),
                "--watch",
                "--max-frames",
                40_000))
        .hasSize(1);
  }
}
