package org.luxrig.internal.recordings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;
import org.luxrig.format.ReadOptions;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Storage;
import org.luxrig.lab.Reproduce;
import org.luxrig.signal.RandomStreams;

class ShippedRecordingsTest {
  private static final String NAME = "simulated-ssmf";
  private static final SampleFile SSMF = ShippedRecordings.open(Path.of(NAME), ReadOptions.AUTO);
  private static final double[] TX = SSMF.choose(null, "tx").values();
  private static final double[] RX = SSMF.choose(null, "rx").values();

  /** Of any linear equaliser, from an independent NumPy calculation, to two digits. */
  private static final double LINEAR_BER = 2.2e-2;

  /** The equaliser's taps on either side of its centre. */
  private static final int REACH = 15;

  @TempDir Path folder;

  @Test
  void aLeastSquaresEqualiserGetsTheComputedErrorRate() {
    int half = TX.length / 2;
    int size = 2 * REACH + 2;
    double[][] products = new double[size][size];
    double[] correlations = new double[size];
    for (int n = REACH; n < half; n++) {
      double[] inputs = inputs(n);
      for (int i = 0; i < size; i++) {
        correlations[i] += inputs[i] * TX[n];
        for (int j = 0; j < size; j++) {
          products[i][j] += inputs[i] * inputs[j];
        }
      }
    }
    RealVector weights =
        new LUDecomposition(new Array2DRowRealMatrix(products))
            .getSolver()
            .solve(new ArrayRealVector(correlations));

    IntToDoubleFunction equalised = n -> weights.dotProduct(new ArrayRealVector(inputs(n), false));
    // The detector spaces the levels unevenly, so each is decided by its own mean.
    double[] means = new double[4];
    Arrays.setAll(
        means,
        level ->
            IntStream.range(REACH, half)
                .filter(n -> TX[n] == level)
                .mapToDouble(equalised)
                .average()
                .orElseThrow());

    double errors = 0;
    for (int n = half; n < TX.length - REACH; n++) {
      double estimate = equalised.applyAsDouble(n);
      int decided = 0;
      while (decided < 3 && estimate > (means[decided] + means[decided + 1]) / 2) {
        decided++;
      }
      errors += Integer.bitCount(gray(decided) ^ gray((int) TX[n]));
    }

    int bits = 2 * (half - REACH);
    assertThat(errors / bits).isCloseTo(LINEAR_BER, within(tolerance(bits)));
  }

  /** The samples around a symbol, and a 1 for the offset. */
  private static double[] inputs(int symbol) {
    double[] inputs = Arrays.copyOfRange(RX, symbol - REACH, symbol + REACH + 2);
    inputs[inputs.length - 1] = 1;
    return inputs;
  }

  private static int gray(int level) {
    return level ^ (level >> 1);
  }

  /** The reference's rounding, and four standard deviations of the count. */
  private static double tolerance(long bits) {
    return 0.05e-2 + 4 * Math.sqrt(LINEAR_BER / bits);
  }

  @Test
  void aConstantLevelArrivesAsUnitPowerWithAThirdOfTheNoise() {
    int[] levels = new int[30_000];
    Arrays.fill(levels, 2);

    double[] received = SsmfLink.receive(levels, RandomStreams.of(1, "test", 0));

    // The filter's noise bandwidth is the symbol rate, which is a third of the sample rate.
    double variance = 0.01 / 3;
    assertThat(StatUtils.mean(received))
        .isCloseTo(1, within(4 * Math.sqrt(variance / levels.length)));
    assertThat(StatUtils.variance(received))
        .isCloseTo(variance, within(4 * variance * Math.sqrt(2.0 / levels.length)));
  }

  @Test
  void theRecordingIsTheSameEachTime() {
    SampleFile again = ShippedRecordings.open(Path.of(NAME), ReadOptions.AUTO);

    assertThat(Arrays.equals(again.choose(null, "tx").values(), TX)).isTrue();
    assertThat(Arrays.equals(again.choose(null, "rx").values(), RX)).isTrue();
    assertThat(Arrays.stream(TX).distinct()).containsOnly(0.0, 1.0, 2.0, 3.0);
  }

  @Test
  void inspectSaysThatItIsSimulated() throws IOException {
    JsonNode shown = Cli.run("inspect", NAME, "--json").json();

    assertThat(shown.get("format").asText()).startsWith("simulated by luxrig");
    assertThat(shown.findValuesAsText("name")).containsExactly("tx", "rx");
    assertThat(shown.findValuesAsText("samples")).containsOnly("400000");
  }

  @Test
  void aFileOfThatNameTakesPrecedence() throws Exception {
    Bed.needTools("sh");
    Storage.write(folder.resolve(NAME), "mine\n1\n2\n3\n");

    try (Child inspect = Child.start(folder, "cd '" + folder + "'", "inspect", NAME)) {
      assertThat(inspect.exitCode()).isZero();
      assertThat(inspect.output()).contains("mine").doesNotContain("simulated by");
    }
  }

  @Test
  @Tag(Bed.LONG)
  void theExperimentCountsWhatTheCommandDoes() throws IOException {
    JsonNode point =
        Cli.run("measure", "pam:m=4", "--tx", NAME, "--rx", NAME, "--json").json().at("/points/0");

    List<Reproduce.Finding> findings = Reproduce.run(List.of("ssmf"), false, folder, Bed.job(1));

    assertThat(findings.get(0).measured()).isEqualTo(point.get("ber").asDouble());
    assertThat(findings.get(1).verdict()).isEqualTo(Reproduce.Verdict.REPRODUCED);
  }
}
