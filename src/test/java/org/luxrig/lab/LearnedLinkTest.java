package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.luxrig.Bed;
import org.luxrig.FrontEnds;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.cli.Cli;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;

/** Receivers on links that share no code with luxrig's model or its virtual rig. */
class LearnedLinkTest {
  private static final String VLCNET = "vlcnet-factory-d6";

  /** This puts the limit near 1e-2, so that a short capture has a hundred errors. */
  private static final double NOISE = 1.2;

  @TempDir private Path folder;

  private Path capture(String scheme, int frames, FrontEnds kind, double noise, long seed)
      throws IOException {
    return new FrontEndCaptures(folder).of(scheme, frames, kind, noise, seed);
  }

  @ParameterizedTest
  @EnumSource(names = "PLAIN", mode = EnumSource.Mode.EXCLUDE)
  @Tag(Bed.LONG)
  void maximumLikelihoodComesNearTheLimitFromProbesAlone(FrontEnds kind) throws IOException {
    JsonNode point = FrontEndCaptures.measure(VLCNET, capture(VLCNET, 12_000, kind, NOISE, 1));

    double rate = point.get("fer").asDouble();
    assertThat(point.get("receiver").asText()).isEqualTo("ml");
    assertThat(rate).isLessThan(2 * FrontEndCaptures.limit(VLCNET, kind, NOISE, 30_000));
    assertThat(point.get("predictedFer").asDouble()).isBetween(rate / 2, rate * 2);
    assertThat(point.get("bestFerLow").asDouble()).isLessThan(point.get("ferHigh").asDouble());
  }

  @Test
  @Tag(Bed.LONG)
  void anAdaptedNetworkComesNearTheLimitOnAnotherCapture() throws IOException {
    Path model = folder.resolve("adapted.model");
    JsonNode adapted =
        FrontEndCaptures.run(
            "adapt", VLCNET, capture(VLCNET, 8000, FrontEnds.ALL, NOISE, 2), "--out", model);

    JsonNode point =
        FrontEndCaptures.measure(
            model, capture(VLCNET, 12_000, FrontEnds.ALL, NOISE, 3), "--receiver", "net");

    assertThat(adapted.get("steps").findValuesAsText("name"))
        .startsWith("before", "mmse", "closed-form");
    assertThat(point.get("fer").asDouble())
        .isLessThan(3 * FrontEndCaptures.limit(VLCNET, FrontEnds.ALL, NOISE, 30_000));
  }

  @Test
  @Tag(Bed.LONG)
  void receivesBurstsWhoseHeadersAreUnreadable() throws IOException {
    int period = 32_768 / 30;
    Path capture = capture(VLCNET, 5 * period, FrontEnds.TONE, 0.5, 1);
    double[] samples = SampleFile.read(capture).choose(null, "rx").values();
    // A header follows the 1,880 chips of its burst's probe.
    for (int burst = 2; burst < 4; burst++) {
      int first = burst * samples.length / 5 + FrontEnds.SAMPLES_PER_CHIP * 1950;
      Arrays.fill(samples, first, first + FrontEnds.SAMPLES_PER_CHIP * 500, 0.5);
    }
    SeriesWriter.to(capture).write(new Series("rx", samples, null));

    JsonNode point = FrontEndCaptures.measure(VLCNET, capture);

    assertThat(point.get("frames").asInt()).isEqualTo(5 * period);
    assertThat(point.get("frameErrors").asInt()).isZero();
  }

  @Test
  void onAPlainLinkAnUnadaptedNetworkIsMeasuredWithAdvice() throws IOException {
    Cli result =
        Runs.cli(
            "measure",
            VLCNET,
            "--in",
            capture(VLCNET, 2000, FrontEnds.PLAIN, 1, 4),
            "--rate",
            "4M",
            "--symbol-rate",
            "1M",
            "--json");

    assertThat(result.json().findValue("receiver").asText()).isEqualTo("net");
    assertThat(result.err()).contains("--receiver ml");
  }

  /** With {@code --linear} the same capture is received on taps and white noise. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ook:line=4b6b,fec=rs-15-11 | 500 | TONE | 1.4",
        "pam:m=4 | 4000 | LOW_FREQUENCY | 0.35",
        "dco-ofdm:m=4,bias=7 | 600 | COMPRESSING | 0.14",
        "oofdmnet-awgn-m2 | 600 | SLOW_LED | 1",
        "csnet-4b6b-cnn | 4000 | TONE | 1.1",
        "cwc:k=8,n=12,m=5 | 3000 | TONE | 1"
      })
  @Tag(Bed.LONG)
  void everyFamilyMakesAFifthOfThePlainModelsErrors(
      String scheme, int frames, FrontEnds kind, double noise) throws IOException {
    Path capture = capture(scheme, frames, kind, noise, 5);

    long plain = FrontEndCaptures.measure(scheme, capture, "--linear").get("bitErrors").asLong();
    long learned = FrontEndCaptures.measure(scheme, capture).get("bitErrors").asLong();

    assertThat(plain).isGreaterThan(100);
    assertThat(learned).isLessThan(plain / 5);
  }

  @Test
  @Tag(Bed.LONG)
  void aLearnedCalibrationServesAsAChannelAndAsARoom() throws IOException {
    Path file = folder.resolve("room.json");
    Runs.cli(
            "calibrate",
            "--in",
            capture(VLCNET, 8000, FrontEnds.COMPRESSING, 1, 6),
            "--rate",
            "4M",
            "--symbol-rate",
            "1M",
            "--out",
            file,
            "--json")
        .json();
    double limit = FrontEndCaptures.limit(VLCNET, FrontEnds.COMPRESSING, NOISE, 30_000);
    double snrDb =
        -10 * Math.log10(NOISE * NOISE * CalibrationFile.read(file).channel().darkVariance());
    String rig =
        Bed.rig(
            folder,
            "version = 1; kind = 'virtual'; room.calibration = 'room.json'; noise.snr-db = "
                + snrDb);

    JsonNode measured = Runs.cli("measure", VLCNET, "--rig", rig, "--json").json();
    JsonNode simulated =
        Runs.cli(
                "simulate",
                VLCNET,
                "--channel",
                file,
                "--ebn0",
                measured.findValue("ebn0").asText(),
                "--json")
            .json();

    assertThat(measured.findValue("fer").asDouble()).isBetween(limit / 2, limit * 2);
    assertThat(simulated.findValue("receiver").asText()).isEqualTo("ml");
    // A simulation's guards are dark, which this amplifier tells better from a frame's chips.
    assertThat(simulated.findValue("fer").asDouble()).isBetween(limit / 10, limit * 2);
  }

  @Test
  @Tag(Bed.LONG)
  void aRunOnAHarshLinkReplaysToItsOwnCounts() throws IOException {
    Path run = folder.resolve("run");

    JsonNode live =
        Runs.cli("measure", "pam:m=2", "--rig", "virtual-harsh", "--out", run, "--json").json();

    assertThat(live.findValue("receiver").asText()).isEqualTo("best");
    assertThat(Runs.counts("replay", run)).isEqualTo(Runs.counts(live));
  }
}
