package org.luxrig.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;

class AlignedLinkTest {
  private static final int BLOCK = 4000;

  @TempDir private Path folder;

  private double[] played(double[] levels, String rig, int perLevel) throws IOException {
    Path in = folder.resolve("levels.npy");
    Path out = folder.resolve("samples.npy");
    SeriesWriter.to(in).write(new Series("tx", levels, null));
    Cli.run(
            "play",
            in.toString(),
            "--rig",
            Bed.rig(folder, rig),
            "--aligned",
            "--samples-per-symbol",
            "" + perLevel,
            "--out",
            out.toString(),
            "--json")
        .json();
    return SampleFile.read(out).choose(null, "rx").values();
  }

  /** A sample that is late by a part of a chip holds that part of the next level. */
  @ParameterizedTest
  @CsvSource({"5000, true, 100 kHz", "-5000, false, 20 kHz"})
  @Tag(Bed.LONG)
  void theSamplesKeepToTheirLevelsUpToTheMillionth(int ppm, boolean inverted, String rate)
      throws IOException {
    double[] levels = new Random(1).doubles(1_000_000).toArray();
    double[] samples =
        played(
            levels,
            "symbol-rate = '%s'; samples-per-chip = 8; room.taps = [1.0]; noise.snr-db = 26; ambient.level = 0.5; ambient.flicker = 0.5; receiver.gain = 0.15; receiver.delay = '1.2345 ms'; receiver.clock-offset-ppm = %d; receiver.inverted = %s"
                .formatted(rate, ppm, inverted),
            1);

    assertThat(samples).hasSameSizeAs(levels);
    for (int first = 1; first + BLOCK < levels.length; first += BLOCK - 1) {
      SimpleRegression lateness = new SimpleRegression();
      for (int n = first; n < first + BLOCK; n++) {
        lateness.addData((levels[n + 1] - levels[n - 1]) / 2, samples[n] - levels[n]);
      }
      assertThat(lateness.getSlope()).as("from level %d", first).isBetween(-0.05, 0.05);
      assertThat(Math.sqrt(lateness.getMeanSquareError())).isLessThan(0.07);
    }
  }

  @Test
  void echoesRunAcrossTheJoins() throws IOException {
    double[] levels = new Random(2).doubles(40_000).toArray();
    double[] samples =
        played(levels, "symbol-rate = 1e6; room.taps = [0.6, 0.1, 0, 0.3]; noise.snr-db = 60", 2);

    assertThat(samples).hasSize(2 * levels.length);
    double worst = 0;
    for (int n = 3; n < levels.length; n++) {
      double expected = 0.6 * levels[n] + 0.1 * levels[n - 1] + 0.3 * levels[n - 3];
      worst = Math.max(worst, Math.abs((samples[2 * n] + samples[2 * n + 1]) / 2 - expected));
    }
    assertThat(worst).isLessThan(0.03);
  }
}
