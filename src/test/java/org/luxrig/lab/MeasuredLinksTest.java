package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;

/** Public recordings, against fits and counts that were made of them with NumPy. */
class MeasuredLinksTest {
  @TempDir private Path folder;

  private static Object[] pair(String name) {
    return new Object[] {
      "--tx", Bed.data("links/" + name + "-tx.npy"), "--rx", Bed.data("links/" + name + "-rx.npy")
    };
  }

  private static JsonNode run(Object[] recordings, Object... words) throws IOException {
    return Runs.cli(
            Stream.of(words, recordings, new Object[] {"--json"}).flatMap(Arrays::stream).toArray())
        .json();
  }

  private JsonNode calibrate(Object[] recordings) throws IOException {
    return run(recordings, "calibrate", "--out", folder.resolve("link.json"));
  }

  @Test
  @Tag(Bed.LONG)
  void fitsTheFibreAsAVolterraSeriesDoesAndReceivesItWithNoFlag() throws IOException {
    Path file = Bed.data("links/fibre-pam2.mat");
    Object[] recordings = {
      "--tx", file, "--tx-series", "PAMsymTx", "--rx", file, "--rx-series", "PAMsymRx"
    };

    JsonNode fitted = calibrate(recordings);

    assertThat(fitted.get("nmseDb").asDouble()).isLessThan(-26.5);
    assertThat(fitted.get("linearNmseDb").asDouble()).isCloseTo(-18.9, within(0.2));
    assertThat(fitted.get("findings").get(0).asText()).contains("compresses");
    assertThat(run(recordings, "measure", "ook").findValue("ber").asDouble()).isLessThan(2e-5);
  }

  @Test
  void fitsAnLedWhoseSpeedFollowsItsLight() throws IOException {
    JsonNode fitted =
        run(
            pair("led-rate-equation"),
            "calibrate",
            "--tx-rate",
            "100M",
            "--rx-rate",
            "800M",
            "--out",
            folder.resolve("led.json"));

    assertThat(fitted.get("nmseDb").asDouble()).isLessThan(-44.5);
  }

  @Test
  @Tag(Bed.LONG)
  void leavesOutAForeignTailAndPredictsErrorsThatComeInBursts() throws IOException {
    JsonNode fitted = calibrate(pair("vlc-64qam"));
    JsonNode point = run(pair("vlc-64qam"), "measure", "pam:m=8", "--receiver", "soft");

    double rate = point.findValue("fer").asDouble();
    assertThat(fitted.get("nmseDb").asDouble()).isLessThan(-27);
    assertThat(fitted.get("findings").get(0).asText())
        .containsPattern("from sample 499[56][0-9][0-9] to the end");
    assertThat(rate).isCloseTo(1.2e-3, within(4e-4));
    assertThat(point.findValue("predictedFer").asDouble()).isBetween(rate / 3, rate * 3);
  }

  @Test
  @Tag(Bed.LONG)
  void beatsThePublishedNetworkOnTheSsmfTask() throws IOException {
    JsonNode point =
        run(
            new Object[] {"--tx", "simulated-ssmf", "--rx", "simulated-ssmf"},
            "measure",
            "pam:m=4");

    assertThat(point.findValue("ber").asDouble()).isLessThan(1.3e-3);
  }
}
