package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.LedCurve;
import org.luxrig.cli.Cli;
import org.luxrig.internal.experiment.ExperimentInputs;
import org.luxrig.internal.model.LearnedLink;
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
  void opensACalibrationOfVersion3WithItsLearnedModel() throws IOException {
    Path file = Bed.resource("v3/calibration.json");

    Calibration calibration = CalibrationFile.read(file);

    // It is of v3/rig.toml, whose amplifier gives x / √(1 + 4x²), beside a tone at 137 kHz.
    LearnedLink link = LearnedLink.of(calibration.channel());
    double[] held = link.signal().heldResponse(2);
    assertThat((held[1] - held[0]) / (held[2] - held[0]))
        .isCloseTo(Math.sqrt(5 / 8.0), within(0.03));
    assertThat(link.noise().spectrum(0.137 / 2)).isGreaterThan(100 * link.noise().spectrum(0.25));
    assertThat(
            new ObjectMapper()
                .readTree(CalibrationFile.toJson(calibration).toString())
                .get("learned"))
        .isEqualTo(new ObjectMapper().readTree(file.toFile()).get("learned"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/learned | whitening | [1, -2]",
        "/learned | whitening | []",
        "/learned | offsets | [0]",
        "/learned | noiseVariances | [-1]",
        "/learned | curveLights | [0]",
        "/learned/linear | taps | [1, 2, 3]",
        "/learned/branches/0 | spline | [1]",
        "/learned/branches/0 | bias | null",
        "/learned/states | transitions | [[0.5]]"
      })
  void namesADamagedLearnedModel(String place, String field, String value, @TempDir Path folder)
      throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    JsonNode stored = mapper.readTree(Bed.resource("v3/calibration.json").toFile());
    ((ObjectNode) stored.at(place)).set(field, mapper.readTree(value));
    Path file = Files.writeString(folder.resolve("damaged.json"), stored.toString());

    assertThatThrownBy(() -> CalibrationFile.read(file))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("damaged.json", "learned");
  }

  @Test
  void opensAModelOfVersion2WithTheLinkThatItWasAdaptedTo() throws IOException {
    JsonNode measured =
        Runs.cli(
                "measure",
                Bed.resource("v2/adapted.model"),
                "--receiver",
                "net",
                "--rig",
                Bed.resource("v3/rig.toml"),
                "--json")
            .json();

    // Before it was adapted to that rig, it lost half of its frames there.
    assertThat(measured.findValue("fer").asDouble()).isLessThan(0.08);
  }

  @Test
  void opensARunOfVersion2WithTheReceiverThatItChose(@TempDir Path folder) throws IOException {
    copy(Bed.resource("v2/run"), folder);

    JsonNode reported = Runs.cli("report", folder, "--json").json();

    assertThat(reported.findValuesAsText("frameErrors")).containsExactly("102");
    assertThat(reported.findValuesAsText("receiver")).containsExactly("best");
    assertThat(folder.resolve("report.html")).content().contains("a tone at 137 kHz");
  }

  private static void copy(Path stored, Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(stored)) {
      files
          .filter(Files::isRegularFile)
          .forEach(file -> ExperimentInputs.copy(file, folder.resolve(stored.relativize(file))));
    }
  }

  @ParameterizedTest
  @CsvSource({"v1, 1", "v2, 60"})
  void decodesAWaveform(String version, int lines) {
    Decode decoded =
        Decode.run(
            CaptureSpec.of(Bed.resource(version + "/waveform.wav"), 4000),
            Schemes.open("ook:line=4b6b"),
            null,
            Bed.job(1));
    assertThat(decoded.file())
        .asString(StandardCharsets.UTF_8)
        .isEqualTo("Let there be light.\n".repeat(lines));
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
    copy(Bed.resource("v1/run"), folder);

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
