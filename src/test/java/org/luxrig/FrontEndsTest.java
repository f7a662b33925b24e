package org.luxrig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Schemes;

/** The front ends and their limit, which other tests take for the truth. */
class FrontEndsTest {
  @Test
  void theNoiseHasTheCovarianceThatTheLimitAssumes() {
    FrontEndNoise noise = FrontEnds.ALL.noise(1, new SplittableRandom(1));
    double[] samples = new double[1_000_000];
    noise.addTo(samples);
    // The slowest process gives an independent value about every 200 samples.
    double tolerance = 4 * 2.5 * Math.sqrt(2 * 200.0 / samples.length);
    for (int lag : new int[] {0, 1, 6, 30, 119}) {
      double sum = 0;
      for (int n = lag; n < samples.length; n++) {
        sum += samples[n] * samples[n - lag];
      }
      assertThat(sum / samples.length).isCloseTo(noise.autocovariance(lag), within(tolerance));
    }
  }

  @Test
  void theLimitOfTwoWordsFollowsFromTheirDistance() {
    double pole = 2 * Math.PI * 0.2;
    double squaredDistance = 0;
    for (double t = 0.25; t <= 1 + TrueLimit.GUARD_CHIPS; t += 0.25) {
      double pulse = Math.exp(-pole * Math.max(0, t - 1)) - Math.exp(-pole * t);
      squaredDistance += pulse * pulse;
    }
    int frames = 40_000;
    double expected =
        frames * new NormalDistribution().cumulativeProbability(-Math.sqrt(squaredDistance) / 0.8);

    int errors = new TrueLimit(FrontEnds.PLAIN, new float[][] {{0}, {1}}, 0.4).errors(frames, 2);

    assertThat((double) errors).isCloseTo(expected, within(4 * Math.sqrt(expected)));
  }

  @ParameterizedTest
  @EnumSource
  void theReferenceNoiseGivesOneErrorInAThousand(FrontEnds kind) {
    float[][] words = Codebook.of(Schemes.open("vlcnet-factory-d6")).orElseThrow().words();

    int errors = new TrueLimit(kind, words, kind.referenceNoise()).errors(25_000, 3);

    assertThat(errors).isCloseTo(25, within(4 * 5));
  }

  @Test
  void capturesAWaveformAfterADelay(@TempDir Path folder) {
    Path waveform = folder.resolve("waveform.npy");
    SeriesWriter.to(waveform).write(new Series("drive", new double[] {1, 0}, null));

    Path capture = FrontEnds.PLAIN.capture(waveform, 1.125, 0, 1, folder.resolve("capture.npy"));

    double[] samples = SampleFile.read(capture).choose(null, "rx").values();
    assertThat(samples).hasSize(12);
    assertThat(samples[3]).isCloseTo(0.5, within(1e-6));
    assertThat(samples[4]).isCloseTo(1 - 0.5 * Math.exp(-2 * Math.PI * 0.2 / 8), within(1e-4));
  }
}
