package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that are not plain even samples. A tilde is a line break. */
class UnevenTimeTest {
  private static SampleFile read(String text, @Nullable Double rateHz) {
    return Saved.read(text.replace('~', '\n'), ReadOptions.AUTO.withRate(rateHz));
  }

  @Test
  void analogueRowsAreJoinedByStraightLines() {
    SampleFile file = read("time (ms),v~0,0~0.1,0.2~0.25,0.5~3,6~4,0~", 1e3);

    assertThat(file.choose(null, "rx").values())
        .containsExactly(new double[] {1, 3, 5, 3}, within(1e-12));
    assertThat(file.choose(null, "rx").sampleRateHz()).isEqualTo(1e3);
    assertThat(file.timeBase()).contains("resampled");
    assertThat(file.warnings()).singleElement().asString().contains("resampled", "straight lines");
  }

  @Test
  void aPulseShorterThanASampleKeepsItsArea() {
    String edges = "Time [s],Channel 0~0,0~1.25,1~1.5,0~3,1~5,1~";

    assertThat(read(edges, 1.0).choose(null, "rx").values()).containsExactly(0, 0.25, 0, 1, 1);
    assertThatThrownBy(() -> read(edges, null)).hasMessageContaining("such as --rate 20 ");
  }

  @Test
  void nearlyEvenTransitionsKeepTheirDutyCycle() {
    String edges = "t,pin~" + Saved.rows(21, i -> (i / 2 * 5 + i % 2 * 2) + "," + (1 - i % 2));

    assertThat(read(edges, 1.0).choose(null, "rx").values())
        .hasSize(50)
        .startsWith(1, 1, 0, 0, 0, 1, 1, 0);
  }

  @Test
  void aRateOnlyReplacesThatOfEvenTimes() {
    SampleFile file = read("time,v~0,4~1,7~2,5~", 1e3);

    assertThat(file.choose(null, "rx").values()).containsExactly(4, 7, 5);
    assertThat(file.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time,v~0,1~1,2~1000,3~ | 1e9 | 1,000,000,000,000 sample(s)",
        "time,v~0,1~1,2~1000,3~ | 1e-4 | 0 sample(s)",
        "time,v~0,1~1,2~5,3~0,1~2,2~ | 10 | at sample 4, where it falls"
      })
  void refusesWhatCannotBeResampled(String text, double rateHz, String message) {
    assertThatThrownBy(() -> read(text, rateHz)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"timestamp,v~", ""})
  void unevenTimesWithoutAUnitAreNotRelabelledInSilence(String header) {
    String log = header + Saved.rows(20, i -> i * i + "," + i * 7 % 5);

    assertThat(read(log, 1e3).warnings()).anyMatch(one -> one.contains("--time-unit"));
  }

  @Test
  void bunchedStampsOfferTheirMeanRate() {
    String log = Saved.rows(5, i -> "12:00:01." + (i < 3 ? 100 : 120 * i + 20) + " -> " + i % 2);

    assertThat(read(log, null).warnings()).anyMatch(one -> one.contains("--rate 10,"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void pairsOfExtremesBecomeThreeSeries(boolean timesRepeat) {
    String text =
        (timesRepeat ? "" : "Point Format,ENV~")
            + "time (ms),C1 in V~"
            + Saved.rows(20, i -> (timesRepeat ? i / 2 * 2 : i) + "," + (i / 2 + i % 2 * 4));

    SampleFile file = read(text, null);

    assertThat(file.series()).hasSize(3).allMatch(one -> one.sampleRateHz() == 500);
    assertThat(file.choose("C1 minimum", "rx").values()).hasSize(10).startsWith(0, 1);
    assertThat(file.choose("C1 maximum", "rx").values()).startsWith(4, 5);
    assertThat(file.choose("C1 midpoint", "rx").values()).startsWith(2, 3);
    assertThat(file.warnings()).singleElement().asString().contains("pairs");
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 1000})
  void samplesThatShareARoundedTimeAreNoPairs(int modulus) {
    String text = "time (ms),v~" + Saved.rows(400, i -> i / 2 + "," + 2 * i % modulus);

    assertThat(read(text, null).choose(null, "rx").values()).hasSize(400);
  }
}
