package org.luxrig.internal.tune;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.internal.tune.OperatingPointSearch.Trial;
import org.luxrig.rig.RigFile;

class TuneTest {
  private static final double LIMIT = 3.8e-3;

  @TempDir private Path folder;

  /** An LED that is dark up to a threshold and quicker with a bias, before a clipping amplifier. */
  private static Trial formula(
      OperatingPoint point, double threshold, double clipping, double fastestHz) {
    if (point.symbolRateHz() > fastestHz) {
      return Trial.REFUSED;
    }
    double swing = Math.max(0, Math.min(clipping, point.top()) - Math.max(threshold, point.bias()));
    double excess = Math.max(0, point.top() - clipping);
    double bandwidthHz = 1e6 * (0.3 + 2 * point.bias());
    double ratio =
        30
            * swing
            / (1 + 3 * excess)
            / Math.hypot(1, point.symbolRateHz() / bandwidthHz)
            / Math.sqrt(point.symbolRateHz() / 1e6);
    double ber = Bed.tail(ratio);
    return new Trial(ber, point.symbolRateHz() * (1 - ber), 20 * Math.log10(ratio));
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 1e9, 1e6", "0.3, 0.7, 1e9, 1e4", "0.1, 0.6, 1e9, 2e7", "0, 1, 7e5, 1e5"})
  void theSearchComesNearAnExhaustiveOne(
      double threshold, double clipping, double fastestHz, double startHz) {
    Function<OperatingPoint, Trial> link = point -> formula(point, threshold, clipping, fastestHz);
    double best = 0;
    for (double rateHz = 1e5; rateHz < 1e7; rateHz *= 1.02) {
      for (int dark = 0; dark < 20; dark++) {
        for (int full = dark + 1; full <= 20; full++) {
          Trial trial = link.apply(new OperatingPoint(rateHz, dark / 20.0, (full - dark) / 20.0));
          best = trial.ber() <= LIMIT ? Math.max(best, trial.goodput()) : best;
        }
      }
    }
    List<OperatingPoint> tried = new ArrayList<>();
    OperatingPoint found =
        new OperatingPointSearch(
                point -> {
                  tried.add(point);
                  return link.apply(point);
                },
                LIMIT,
                1)
            .from(new OperatingPoint(startHz, 0, 1))
            .orElseThrow();

    assertThat(link.apply(found).goodput()).isGreaterThan(0.9 * best);
    assertThat(tried)
        .hasSizeLessThan(40)
        .allMatch(point -> point.bias() >= 0 && point.top() <= 1 + 1e-9);
  }

  @Test
  @Tag(Bed.LONG)
  void onAFlatLinkTheRateIsThatOfTheFormulaAndTheSavedRigKeepsIt() throws IOException {
    String rig =
        Bed.rig(
            folder,
            "symbol-rate = '1 MHz'; samples-per-chip = 4; room.taps = [1.0]; max-drive = 0.5;"
                + " noise.snr-db = 26; receiver.gain = 0.1");
    String out = folder.resolve("tuned.toml").toString();
    JsonNode tuned = Cli.run("tune", "ook", "--rig", rig, "--out", out, "--json").json();

    // The limit is Q(2.67), and half the swing of 0.5 stands against noise that grows with the
    // rate.
    double fastestHz = 1e6 * Math.pow(10, 2.6) * Math.pow(0.25 / 2.67, 2);
    assertThat(tuned.get("symbolRate").asDouble()).isBetween(0.75 * fastestHz, fastestHz);
    assertThat(tuned.get("amplitude").asDouble()).isEqualTo(0.5);
    assertThat(tuned.at("/point/berHigh").asDouble()).isLessThan(LIMIT);
    JsonNode again =
        Cli.run("measure", "ook", "--rig", out, "--seed", "7", "--json").json().at("/points/0");
    assertThat(again.get("symbolRate")).isEqualTo(tuned.get("symbolRate"));
    assertThat(again.get("ber").asDouble()).isBetween(LIMIT / 5, LIMIT);
  }

  @Test
  void aCopyInAnotherFolderStillFindsTheFilesThatItNames() throws IOException {
    Files.writeString(folder.resolve("taps.csv"), "1\n0.5\n");
    String rig = Bed.rig(folder, "amplitude = 1; room.impulse-response = 'taps.csv'");
    RigFile file = RigFile.load(rig);
    assertThat(file.prepare()).isNotNull();
    Path out = Files.createDirectory(folder.resolve("below")).resolve("tuned.toml");

    TunedRigFile.write(rig, file, new OperatingPoint(2e7, 0.1, 0.6), out);

    RigFile copy = RigFile.load(out.toString());
    assertThat(copy.prepare()).isNotNull();
    assertThat(List.of(copy.symbolRateHz(0), copy.bias(), copy.amplitude(0)))
        .containsExactly(2e7, 0.1, 0.6);
    assertThat(Files.readString(out)).contains("\"../taps.csv\"");
  }
}
