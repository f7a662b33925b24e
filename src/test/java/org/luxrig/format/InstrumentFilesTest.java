package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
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
