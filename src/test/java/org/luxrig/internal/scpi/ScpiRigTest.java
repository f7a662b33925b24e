package org.luxrig.internal.scpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.cli.Cli;
import org.luxrig.format.SampleFile;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.Glance;
import org.luxrig.link.Sighting;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

class ScpiRigTest {
  /** The receiver's gain in {@link Desk#LINK}, where 1 V is full drive. */
  private static final double VOLTS = 0.25;

  private static final Percentage THREE_PERCENT = Percentage.withPercentage(3);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "keysight-33500, keysight-infiniivision, 5e6",
    "rigol-dg1000z, rigol-ds1000z, 8e3",
    "siglent-sdg1000x, siglent-sds1000x, 8e3",
    "tektronix-afg, tektronix-mso, 8e3",
    "siglent-sdg1000x, rigol-dho, 8e3",
    "red-pitaya, red-pitaya, 8e3"
  })
  @Tag(Bed.LONG)
  void eachDialectFindsTheGainInVoltsAndCarriesAFile(String generator, String scope, double rateHz)
      throws IOException {
    String link =
        Desk.LINK.replace("1e6", "" + rateHz).replace("[1.0]", "[1.0, 0.3]")
            + "; receiver.clock-offset-ppm = 40";
    try (Desk desk = new Desk(folder, generator, scope, link)) {
      String rig = desk.rig("symbol-rate = " + rateHz);
      Path room = folder.resolve("room.json");
      JsonNode taps =
          Cli.run("calibrate", "--rig", rig, "--out", "" + room, "--json").json().get("taps");
      double gain = IntStream.range(0, taps.size()).mapToDouble(i -> taps.get(i).asDouble()).sum();
      assertThat(gain).isCloseTo(VOLTS, THREE_PERCENT);

      byte[] content = new byte[1000];
      new Random(1).nextBytes(content);
      Path sent = Files.write(folder.resolve("sent"), content);
      Path copy = folder.resolve("copy");
      Cli.run("send", "" + sent, "--rig", rig, "--out", "" + copy, "--json").json();
      assertThat(copy).hasBinaryContent(content);
      assertThat(desk.seen().errors()).isEmpty();
      assertThat(desk.seen().isOutputOn()).isFalse();
      assertThat(desk.seen().hadEmptyUpload() || desk.seen().hadAbandonedUpload()).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "keysight-33500, keysight-infiniivision, external",
    "rigol-dg1000z, rigol-ds1000z, 2",
    "tektronix-afg, rigol-dho, 2",
    "siglent-sdg1000x, siglent-sds1000x, external",
    "tektronix-afg, tektronix-mso, external",
    "rigol-dg1000z, red-pitaya, external",
    "red-pitaya, tektronix-mso, loop"
  })
  void anyPairWorksAndKeepsToTheVoltageLimits(String generator, String scope, String trigger) {
    try (Desk desk = new Desk(folder, generator, scope, Desk.LINK)) {
      double swing =
          desk.swing(
              "scope.trigger = '" + trigger + "'",
              "generator.low = '200 mV'",
              "generator.high = '1 V'",
              "max-drive = 0.5");
      assertThat(swing).isCloseTo(0.4 * VOLTS, THREE_PERCENT);
      assertThat(desk.seen().lowestVolts()).isCloseTo(0.2, within(2e-4));
      assertThat(desk.seen().highestVolts()).isCloseTo(0.6, within(2e-4));
      assertThat(desk.seen().errors()).isEmpty();
    }
  }

  @Test
  void theOlderTektronixGeneratorsDialectWorksWhenItIsNamed() {
    try (Desk desk = new Desk(folder, "tektronix-afg", "rigol-dho", Desk.LINK)) {
      assertThat(desk.swing("generator.dialect = 'tektronix-afg'")).isCloseTo(VOLTS, THREE_PERCENT);
    }
  }

  @Test
  void aLoadOf50OhmsThatIsReallyHighGetsTwiceTheVoltage() {
    try (Desk desk = new Desk(folder)) {
      desk.swing("generator.load = '50 ohm'", "generator.high = '0.4 V'");
      assertThat(desk.seen().highestVolts()).isCloseTo(0.8, within(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource({"0.004, 0.9, false", "6, -2, false", "0.05, 7, true"})
  void findsTheVerticalRangeOfSmallLargeAndInvertedSignals(
      double gain, double offset, boolean inverted) {
    String link =
        Desk.LINK.replace("0.25", "" + gain)
            + "; receiver.offset = %s; receiver.inverted = %s".formatted(offset, inverted);
    try (Desk desk = new Desk(folder, "keysight-33500", "rigol-dho", link);
        Station station = desk.open()) {
      Glance glance = Glance.at(station, RandomStreams.of(1, "glance", 0));
      assertThat(glance.swing()).isCloseTo(inverted ? -gain : gain, THREE_PERCENT);
      assertThat(glance.darkReading()).isCloseTo(offset, within(0.05 * gain));
      assertThat(glance.blinking().clippedPart()).isZero();
    }
  }

  @Test
  void uploadsAWaveformOnlyWhenItHasChanged() {
    try (Desk desk = new Desk(folder);
        Station station = desk.open()) {
      for (int i = 0; i < 3; i++) {
        assertThat(Sighting.at(station, RandomStreams.of(1, "aim", i)).snrDb()).isGreaterThan(15);
      }
      assertThat(desk.seen().uploads()).isOne();
      station.play(new float[100], 0, RandomStreams.of(1, "dark", 0));
      assertThat(desk.seen().uploads()).isEqualTo(2);
    }
  }

  @Test
  void aLoopedBurstIsCutAtItsStartWhateverThePhase() {
    try (Desk desk = new Desk(folder);
        Station station = desk.open()) {
      Random random = new Random(2);
      float[] chips = Vectors.of(3000, n -> n < 2000 ? random.nextInt(2) : 1);
      for (int i = 0; i < 5; i++) {
        float[] volts = station.play(chips, 0.5, RandomStreams.of(1, "burst", i)).readings();
        double lit = Signals.mean(volts, new Span(4 * 2100, 4 * 3000));
        assertThat(lit).isCloseTo(0.35 + VOLTS, THREE_PERCENT);
      }
    }
  }

  @Test
  void aSettingThatTheGeneratorClampsIsRefusedWithTheOutputOff() {
    try (Desk desk = new Desk(folder)) {
      assertThatThrownBy(() -> desk.swing("generator.high = '15 V'"))
          .isInstanceOf(InputException.class)
          .hasMessageContainingAll("generator.high", "beyond this generator");
      assertThatThrownBy(() -> desk.swing("symbol-rate = '100 MHz'"))
          .isInstanceOf(InputException.class)
          .hasMessageContainingAll("symbol-rate", "62.5 MHz");
      assertThat(desk.seen().highestVolts()).isNegative();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "generator.load | doubles or halves",
        "generator.high | what the LED can bear",
        "generator.load = '75 ohm' | one of high, 50 ohm",
        "generator.high = '-1 V' | must be above generator.low",
        "generator.address = '192.0.2.1' | TCPIP::HOST::PORT::SOCKET",
        "generator.dialect = 'rigol-dg100z' | Did you mean rigol-dg1000z",
        "scope.trigger = 1 | is the photodiode's channel",
        "scope.chanel = 2 | Did you mean scope.channel"
      })
  void aWrongRigFileIsRefusedBeforeAnythingIsSent(String setting, String remedy) {
    try (Desk desk = new Desk(folder)) {
      assertThatThrownBy(() -> RigFile.load(desk.rig(setting)).prepare())
          .isInstanceOf(InputException.class)
          .hasMessageContaining(remedy);
    }
  }

  @Test
  void aUsersDialectDrivesAModelThatLuxrigDoesNotKnow() throws IOException {
    Files.writeString(
        folder.resolve("acme.toml"),
        "based-on = 'keysight-33500'\nname = 'Acme'\npoints = 8192\n[commands]\non = 'GO'");
    try (Desk desk = new Desk(folder);
        FaultyLine line = new FaultyLine(desk.server.generatorPort())) {
      line.replies = reply -> reply.replace("335", "Acme ");
      line.commands = command -> command.replace("OUTP1 ON", "NO").replace("GO\n", "OUTP1 ON\n");
      String[] settings = {line.address("generator"), "generator.dialect = 'acme.toml'"};
      assertThat(desk.swing(settings)).isCloseTo(VOLTS, THREE_PERCENT);
      try (Station station = desk.open(settings)) {
        assertThat(station.rig().maxChips()).isEqualTo(8192);
      }
    }
  }

  @Test
  @Tag(Bed.LONG)
  void theOtherCommandsWorkAndAReplayGivesTheSameCount() throws IOException {
    String link = "symbol-rate = 8e3; room.taps = [1.0, 0.3]; noise.snr-db = 14";
    try (Desk desk = new Desk(folder, "rigol-dg1000z", "keysight-infiniivision", link)) {
      String rig = desk.rig("symbol-rate = 8e3");
      assertThat(Cli.run("check", "--rig", rig).out()).contains("mV", "The rig works");

      String run = folder.resolve("run").toString();
      JsonNode live =
          Cli.run("measure", "ook", "--rig", rig, "--out", run, "--captures", "all", "--json")
              .json()
              .at("/points/0");
      assertThat(live.get("fer").asDouble() / live.get("predictedFer").asDouble())
          .isBetween(0.5, 2.0);
      JsonNode again = Cli.run("replay", run, "--json").json().at("/points/0");
      assertThat(again.get("bitErrors").asLong())
          .isPositive()
          .isEqualTo(live.get("bitErrors").asLong());

      Path steady = Files.writeString(folder.resolve("steady.csv"), "0.8\n".repeat(500));
      Path capture = folder.resolve("capture.csv");
      Cli.run("play", "" + steady, "--rig", rig, "--out", "" + capture, "--json").json();
      assertThat(Signals.mean(SampleFile.read(capture).series().get(0).samples(0)))
          .isCloseTo(0.35 + 0.8 * VOLTS, THREE_PERCENT);
    }
  }
}
