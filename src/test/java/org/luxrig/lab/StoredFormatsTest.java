package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.LedCurve;
import org.luxrig.cli.Cli;
import org.luxrig.rig.RigFile;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Schemes;

/** Files that a release wrote must open in every later one. Never regenerate these fixtures. */
class StoredFormatsTest {
  @Test
  void opensACalibrationOfVersion1() throws IOException {
    Path file = Bed.resource("v1/calibration.json");

    Calibration calibration = CalibrationFile.read(file);

    assertThat(Bed.errorDb(calibration.shape().taps(), Bed.D6)).isLessThan(-30);
    JsonNode rewritten =
        new ObjectMapper().readTree(CalibrationFile.toJson(calibration).toString());
    new ObjectMapper()
        .readTree(file.toFile())
        .properties()
        .forEach(field -> assertThat(rewritten.get(field.getKey())).isEqualTo(field.getValue()));
  }

  @Test
  void opensACalibrationOfVersion2WithItsCurve() {
    LedCurve curve = CalibrationFile.read(Bed.resource("v2/calibration.json")).channel().curve();
    // It is of a rig whose LED gives 82% of its light at 60% of its drive.
    assertThat(curve.at(0.6)).isCloseTo(0.82, within(0.01));
  }

  @Test
  void decodesAWaveformOfVersion1() {
    Decode decoded =
        Decode.run(
            CaptureSpec.of(Bed.resource("v1/waveform.wav"), 4000),
            Schemes.open("ook:line=4b6b"),
            null,
            Bed.job(1));
    assertThat(decoded.file()).asString(StandardCharsets.UTF_8).isEqualTo("Let there be light.\n");
  }

  @Test
  void opensAModelOfVersion1WithItsAdapterAndHistory() {
    Setup setup = Setup.open(Bed.resource("v1/adapted.model").toString(), null);

    Tally tally =
        Simulate.run(
                setup,
                ChannelSpec.of("taps:1,-0.5"),
                List.of(30.0),
                new StopRule(1, 2000),
                Bed.job(1))
            .get(0)
            .tally();

    assertThat(tally.frameErrors()).isZero();
    assertThat(setup.scheme().spec()).isEqualTo("vlcnet:k=3,n=4,l=4,c=2,lambda=0.4");
    assertThat(((Model) setup.scheme()).adapter()).isNotNull();
    assertThat(((Model) setup.scheme()).history())
        .extracting(Model.Origin::seed)
        .containsExactly(1L, 2L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csnet", "oofdmnet"})
  void opensTheOtherNetworksOfVersion1(String name) {
    Setup setup = Setup.open(Bed.resource("v1/" + name + ".model").toString(), null);

    Tally tally =
        Simulate.run(
                setup, ChannelSpec.of("awgn"), List.of(20.0), new StopRule(1, 2000), Bed.job(1))
            .get(0)
            .tally();

    assertThat(tally.frameErrors()).isZero();
    assertThat(setup.scheme().spec()).startsWith(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"uno", "split", "pi-gpio", "pi-dac"})
  void acceptsEveryKeyOfAHardwareRigOfVersion1(String name) {
    assertThat(RigFile.load(Bed.resource("v1/rig-" + name + ".toml").toString()).prepare())
        .isNotNull();
  }

  @Test
  void reportsReplaysAndResumesARunOfVersion1(@TempDir Path folder) throws IOException {
    Path stored = Bed.resource("v1/run");
    try (Stream<Path> files = Files.walk(stored)) {
      files
          .filter(Files::isRegularFile)
          .forEach(file -> Inputs.copy(file, folder.resolve(stored.relativize(file))));
    }

    JsonNode reported = Runs.cli("report", folder, "--json").json();
    Cli resumed =
        Runs.cli("run", folder.resolve("inputs/experiment.toml"), "--out", folder, "--json");

    assertThat(reported.findValuesAsText("frameErrors")).containsExactly("100", "12");
    assertThat(folder.resolve("report.html"))
        .content()
        .contains("Every kind of step", "Calibrated rig.toml", "mutual information", "Eye diagram");
    assertThat(resumed.err()).isEmpty();
    assertThat(resumed.json()).isEqualTo(reported);
    assertThat(Runs.counts("replay", folder)).containsExactly(Runs.counts(reported).get(1));
    assertThat(
            Runs.cli("replay", folder, "--receiver", "hard", "--json")
                .json()
                .findValue("frameErrors")
                .asInt())
        .isBetween(50, 80);
  }

  @Test
  void opensARigOfVersion1() {
    Calibration calibration = Calibrate.rig(Bed.resource("v1/rig.toml").toString(), 0, Bed.job(1));

    assertThat(calibration.tapRateHz()).isEqualTo(5e7);
    assertThat(calibration.response().passbandGain()).isNegative();
    assertThat(calibration.measured().acquired().clockOffsetPpm()).isCloseTo(250, within(20.0));
  }
}
