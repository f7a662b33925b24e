package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;

/** Real exports, against the values that their data set lists. */
class InstrumentFilesTest {
  @ParameterizedTest
  @CsvSource({
    "instruments/arduino-log.txt, 3, 926, , 2.551, 2.571, 2.454964363, --time-unit",
    "instruments/digilent.csv, 2, 8192, 1.79e-6, -1.31323526, 1.267081023, -0.09731917534,",
    "instruments/keysight.csv, 2, 2000, 1e-9, -0.00020100502, -0.00020100502, -0.0007997989858,",
    "instruments/picoscope.csv, 2, 7817, 2.56e-6, 2.039552, 2.084719, -0.01014081562,",
    "instruments/rigol-ds1054z.csv, 4, 1200, 5e-10, 0, -0.2, 1.497,",
    "instruments/rigol-ds2072a.csv, 1, 1400, 5e-6, 0.016, 0.32, 0.1522514286,",
    "instruments/siglent.csv, 1, 2988, 2e-6, 1.16, 1.38, 0.005575635877, claims 140000",
    "instruments/tektronix-mso.csv, 2, 2979, 4e-8, 0.00609375, -1.01109, -0.06250430264, claims"
        + " 10000",
    "instruments/tektronix-tds.CSV, 1, 2500, 0.004, 1.84, 2.28, 2.355888,",
    "links/led-transfer.csv, 2, 29186, , 3746, 3692, 2885.12715,",
    "links/fibre-pam2.mat, 2, 1004020, , 1, 1, -0.001649369534,"
  })
  void givesTheListedValues(
      String name,
      int count,
      int samples,
      Double interval,
      double first,
      double last,
      double mean,
      String warning) {
    SampleFile file = SampleFile.read(Bed.data(name));

    assertThat(file.series()).hasSize(count);
    Series series = file.series().get(count - 1);
    assertThat(series.values()).hasSize(samples);
    assertThat(series.values()[0]).isCloseTo(first, withinPercentage(1e-7));
    assertThat(series.values()[samples - 1]).isCloseTo(last, withinPercentage(1e-7));
    assertThat(Arrays.stream(series.values()).sum() / samples)
        .isCloseTo(mean, withinPercentage(1e-7));
    if (interval == null) {
      assertThat(series.sampleRateHz()).isNull();
    } else {
      assertThat(series.sampleRateHz()).isCloseTo(1 / interval, withinPercentage(1e-5));
    }
    assertThat(file.warnings())
        .hasSize(warning == null ? 0 : 1)
        .allMatch(one -> one.contains(warning));
  }

  @ParameterizedTest
  @CsvSource({
    "tektronix-tds.CSV, V",
    "tektronix-mso.csv, V",
    "picoscope.csv, V",
    "keysight.csv, Volt"
  })
  void findsTheUnit(String name, String unit) {
    assertThat(SampleFile.read(Bed.data("instruments/" + name)).series().get(0).unit())
        .isEqualTo(unit);
  }

  @ParameterizedTest
  @CsvSource({
    "rohde-schwarz.csv, 3, C3, 2000, 8333.33, 5.420664, 9.170664, 7.933569",
    "rohde-schwarz-min-max.csv, 6, C1 minimum, 3000, 833.333, 5.88898, 7.93976, 8.2616",
    "rohde-schwarz-min-max.csv, 6, C1 maximum, 3000, 833.333, 6.29914, 8.31086, 8.646066",
    "rohde-schwarz-min-max.csv, 6, C2 midpoint, 3000, 833.333, 5.332345, 8.340155, 8.594095",
    "labview-comma.lvm, 2, Response (Trigger), 10, 25600, 1.204792, 1.212775, 1.213871",
    "labview-times.lvm, 2, Acceleration, 3, 51200, 0.532608, 0.467541, 0.5010467",
    "labview-empty-channels.lvm, 3, Dev0/Ai0 1, 7, 1000, -0.011923, -0.020074, -0.01425186",
    "owon.csv, 1, 1, 8000, 50000, -40, -280, 7.272",
    "owon-fast.csv, 1, 1, 4000, 1.25e7, 160, 120, -935.58",
    "arduino-monitor-stamps.txt, 3, Pressurex10, 546, , 81.99, 207.11, 120.2271",
    "arduino-trailing-semicolon.txt, 8, 1, 62, , 8454, 8454, 8449.403"
  })
  void readsEachDialectOfText(
      String name,
      int count,
      String series,
      int samples,
      Double rateHz,
      double first,
      double last,
      double mean) {
    SampleFile file = SampleFile.read(Bed.data("instruments/" + name));
    Series chosen = file.choose(series, "rx");

    assertThat(file.series()).hasSize(count);
    assertValues(chosen, samples, first, last, mean);
    if (rateHz == null) {
      assertThat(chosen.sampleRateHz()).isNull();
    } else {
      assertThat(chosen.sampleRateHz()).isCloseTo(rateHz, withinPercentage(1e-4));
    }
  }

  private static void assertValues(
      Series series, int count, double first, double last, double mean) {
    assertThat(series.values()).hasSize(count);
    assertThat(series.values()[0]).isCloseTo(first, withinPercentage(1e-4));
    assertThat(series.values()[count - 1]).isCloseTo(last, withinPercentage(1e-4));
    assertThat(Arrays.stream(series.values()).sum() / count)
        .isCloseTo(mean, withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource({
    "touchstone-magnitude-angle.s2p, 8, 2, 801, 1.4e11, 2.2e11, 0.2559931, 0.4422625, 0.7653319",
    "touchstone-real-imaginary.s2p, 8, 2, 201, 1e9, 1e11, 0.2460576, 0.07123218, 0.0007374176",
    "touchstone-comments.s1p, 2, 1, 101, 75e9, 110e9, 0.6592086, 0.1773933, 0.06056049",
    "digilent-bode.csv, 3, 2, 151, 100, 50000, -89.07362, -168.3623, -79.99861",
    "ltspice-bode.txt, 2, 0, 4001, 1, 10000, -0.0004322463, -43.02654, -10.57679",
    "ltspice-bode.txt, 2, 1, 4001, 1, 10000, -0.577349, -134.6659, -50.71967"
  })
  void readsFrequencyResponses(
      String name,
      int count,
      int series,
      int points,
      double lowHz,
      double highHz,
      double first,
      double last,
      double mean) {
    SampleFile file = SampleFile.read(Bed.data("instruments/" + name));

    assertThat(file.series()).hasSize(count).allMatch(one -> one.sampleRateHz() == null);
    assertValues(file.series().get(series), points, first, last, mean);
    assertThat(file.frequenciesHz()).hasSize(points).startsWith(lowHz);
    assertThat(Objects.requireNonNull(file.frequenciesHz())[points - 1])
        .isCloseTo(highHz, withinPercentage(1e-6));
    assertThat(file.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "ltspice-uneven.txt, s, 2000, V(n001), 1.819146e-06",
    "ltspice-uneven.txt, s, 100, V(n003), 0.0007260684",
    "ltspice-uneven-pulse.txt, s, 1e6, V(n001), 0.55",
    "ltspice-uneven-pulse.txt, s, 1e5, V(n002), 0.5527118",
    "saleae-digital.csv, s, 5e5, Channel 2, 0.02636528",
    "saleae-digital.csv, s, 2e4, Channel 2, 0.02636528",
    "arduino-uneven-micros.csv, us, 1000, LDR, 554.93"
  })
  void resamplingKeepsTheMeanOverTime(
      String name, String unit, double rateHz, String series, double mean) {
    Path path = Bed.data("instruments/" + name);

    double[] values =
        SampleFile.read(path, new ReadOptions(null, unit, null, rateHz))
            .choose(series, "rx")
            .values();

    // The last sample may stand for up to half a period more or less than the others.
    assertThat(Arrays.stream(values).sum() / values.length)
        .isCloseTo(mean, withinPercentage(50.0 / values.length));
    assertThatThrownBy(() -> SampleFile.read(path)).hasMessageContaining("such as --rate ");
  }

  @Test
  void offersTheMeanRateOfBunchedStamps() {
    assertThat(SampleFile.read(Bed.data("instruments/arduino-monitor-stamps.txt")).warnings())
        .anyMatch(one -> one.contains("--rate 47.4"));
  }

  @Test
  void readsMatlabsHdf5() {
    SampleFile file = SampleFile.read(Bed.data("instruments/matlab-v73.mat"));

    assertThat(file.choose("x_10", "rx").values()).hasSize(10).startsWith(1).endsWith(10);
    assertThat(file.choose("x_10_1", "rx").values()[0]).isCloseTo(0.4781350562, within(1e-9));
    assertThat(file.series().stream().map(Series::name)).doesNotHaveDuplicates();
    assertThat(file.choose("x_10_101", "rx").values()[0]).isCloseTo(0.7984590526, within(1e-9));
    assertThat(file.choose("x_10_1010", "rx").values()[9]).isCloseTo(0.2339666454, within(1e-9));
  }

  @Test
  void readsExtensibleWavAsItsIntegers() {
    Series series = SampleFile.read(Bed.data("instruments/photodiode.wav")).choose(null, "rx");

    assertThat(series.values()).hasSize(111445).startsWith(-1196).endsWith(0);
    assertThat(Arrays.stream(series.values()).min()).hasValue(-3799);
    assertThat(Arrays.stream(series.values()).max()).hasValue(5230);
    assertThat(series.sampleRateHz()).isEqualTo(8000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"meta", "data"})
  void readsSigmfByEitherFile(String half) {
    SampleFile file = SampleFile.read(Bed.data("instruments/sigmf_logo.sigmf-" + half));

    assertThat(file.series().stream().map(one -> one.values()[100_000]))
        .containsExactly(8819.0, -2067.0);
    assertThat(file.series())
        .allMatch(one -> one.values().length == 288_000 && one.sampleRateHz() == 48_000);
    assertThat(file.warnings()).isEmpty();
  }
}
