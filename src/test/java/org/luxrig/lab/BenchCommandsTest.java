package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.NoSignalException;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.format.Storage;

/** check, play and send, on the virtual rig. */
class BenchCommandsTest {
  private static final String DESK = "symbol-rate = 5000; samples-per-chip = 4; room.taps = [1]; ";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "noise.snr-db = 25 | decoding | OK | 5 kHz",
        "led.curve = [[0, 0], [1, 0]] | led | FAILED | check its wiring and its polarity",
        "receiver.gain = 0; receiver.offset = 0 | led | FAILED | Every sample is zero",
        "ambient.level = 9 | led | FAILED | Shade the photodiode",
        "noise.snr-db = 25; ambient.level = 4; ambient.flicker = 1; receiver.gain = 0.05 | ambient"
            + " | WARNING | The rig works",
        "noise.snr-db = 35; receiver.gain = 1 | saturation | WARNING | amplitude = 0.5",
        "receiver.offset = 0; noise.snr-db = 25 | saturation | WARNING | amplitude = 1",
        "receiver.offset = 0.95; noise.snr-db = 20 | saturation | FAILED | lower its gain",
        "noise.snr-db = 0; receiver.gain = 0.04 | decoding | FAILED | closer"
      })
  void checkStopsAtTheStageThatIsWrong(
      String settings, String stage, Check.Verdict verdict, String advice) {
    Check check = Check.run(Bed.rig(folder, DESK + settings), Bed.job(1));

    assertThat(check.stages())
        .as(check.toString())
        .anyMatch(one -> one.name().equals(stage) && one.verdict() == verdict);
    assertThat(check.passed()).isEqualTo(verdict != Check.Verdict.FAILED);
    assertThat(check.advice()).contains(advice);
  }

  @Test
  void checkRecommendsARateThatASlowLedCanFollow() {
    Check check =
        Check.run(Bed.rig(folder, DESK + "noise.snr-db = 35; led.bandwidth = 400"), Bed.job(1));

    assertThat(check.stages().get(5).verdict()).isEqualTo(Check.Verdict.WARNING);
    assertThat(check.symbolRateHz()).isCloseTo(4.5 * 400, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"capture.csv", "capture.npy"})
  void playScalesABipolarWaveformUnderTheCapAndSavesWhatArrives(String name) {
    double[] wave = IntStream.range(0, 1000).mapToDouble(n -> n % 100 < 50 ? -2 : 2).toArray();
    SeriesWriter.to(folder.resolve("wave.csv")).write(new Series("volts", wave, 2500.0));
    String rig =
        Bed.rig(
            folder,
            DESK
                + "noise.snr-db = 100; max-drive = 0.3; receiver.gain = 1; receiver.offset = 0.1;"
                + " receiver.adc-bits = 16");

    Series capture = Play.run(folder.resolve("wave.csv"), null, null, rig, Bed.job(1));
    SeriesWriter.to(folder.resolve(name)).write(capture);

    double[] saved = SampleFile.read(folder.resolve(name)).choose(null, "rx").values();
    assertThat(capture.sampleRateHz()).isEqualTo(10_000);
    for (int n = 0; n < 4000; n++) {
      assertThat(saved[n]).isCloseTo(n % 400 < 200 ? 0.1 : 0.4, within(3e-4));
    }
    assertThat(StatUtils.max(saved)).as("not even rounding passes the cap").isLessThan(0.4);
    assertThatThrownBy(
            () -> Measure.run(Setup.open("ook", null), rig, List.of(0.2, 0.31), 1, 1, Bed.job(1)))
        .hasMessageContaining("above the max-drive");
  }

  @ParameterizedTest
  @CsvSource({"0, 30, false", "1, 30, false", "70000, 30, false", "9000, 14.5, true"})
  void sendCarriesAnySizeAndRepeatsWhatFails(int size, double snrDb, boolean repeats) {
    byte[] content = new byte[size];
    for (int i = 0; i < size / 2; i++) {
      content[i] = (byte) (i * i >> 3);
    }
    Storage.write(folder.resolve("in"), content);
    String rig = Bed.rig(folder, "room.taps = [1]; samples-per-chip = 2; noise.snr-db = " + snrDb);

    Send sent =
        Send.run(
            folder.resolve("in"),
            Setup.open("ook:k=100", null),
            rig,
            folder.resolve("out"),
            Bed.job(1));

    assertThat(folder.resolve("out")).hasBinaryContent(content);
    assertThat(sent.retransmissions() > 0).isEqualTo(repeats);
    assertThat(sent.goodput()).isBetween(size > 1 ? 1e7 : 0, 1e8);
  }

  @Test
  void sendLeavesNothingWhenTheLinkIsTooPoor() {
    Path in = folder.resolve("in");
    Storage.write(in, new byte[100]);

    assertThatThrownBy(
            () ->
                Send.run(
                    in,
                    Setup.open("ook", null),
                    Bed.rig(folder, "noise.snr-db = 0; receiver.gain = 0.02"),
                    folder.resolve("out"),
                    Bed.job(1)))
        .isInstanceOf(NoSignalException.class)
        .hasMessageContaining("no packet passed its checksum");
    assertThat(folder.toFile().list()).hasSize(2);
  }
}
