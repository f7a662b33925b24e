package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tilde is a line break, and a bar is a tab. */
class LvmReaderTest {
  private static SampleFile read(String columns, String segments) {
    String text =
        "LabVIEW Measurement|~Separator|Tab~X_Columns|" + columns + "~***End_of_Header***|~|~";
    return Saved.read((text + segments).replace('~', '\n').replace('|', '\t'));
  }

  private static String segment(String steps, String table) {
    return "Channels|2~Y_Unit_Label|Volts~Delta_X|" + steps + "~***End_of_Header***~" + table;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "No # 5,0E-4|5,0E-4 # X_Value|a|b|Comment~|1,5|4~|2|5,5|note~|3|6~",
        "One # 0.0005|1|0.0005 # X_Value|a|empty|b|Comment~0|1.5||4~0.0005|2||5.5~0.001|3||6~",
        "One # 1|1 # X_Value|a|b~0|1.5|4~0.0005|2|5.5~0.001|3|6~",
        "Multi # 0.1||0.0005 # X_Value|a|X_Value|b~0|1|0|4~0.1|2|0.0005|5.5~||0.001|6~"
      })
  void readsEachLayoutOfTimes(String columns, String steps, String table) {
    SampleFile file = read(columns, segment(steps, table));

    assertThat(file.series().stream().map(Series::name)).containsExactly("a", "b");
    assertThat(file.choose("a", "rx").unit()).isEqualTo("Volts");
    assertThat(file.choose("b", "rx").values()).containsExactly(4, 5.5, 6);
    assertThat(file.choose("b", "rx").sampleRateHz()).isEqualTo(2000);
  }

  @Test
  void joinsSegmentsWithAWarning() {
    SampleFile file =
        read(
            "One",
            segment("0.5", "X_Value|a~0|1~0.5|2~|~") + segment("0.5", "X_Value|a~0|3~0.5|4~"));

    assertThat(file.choose(null, "rx").values()).containsExactly(1, 2, 3, 4);
    assertThat(file.choose(null, "rx").sampleRateHz()).isEqualTo(2);
    assertThat(file.warnings()).singleElement().asString().contains("2 segments");
  }

  @Test
  void aSpectrumHasFrequencies() {
    assertThat(
            read("No", segment("50~X0|100~X_Dimension|Frequency", "X_Value|a~|1~|2~"))
                .frequenciesHz())
        .containsExactly(100, 150);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "X_Value|a~0|1~1|~2|3~ # x.csv:12: a has an empty cell",
        "X_Value|a~0|1~1|x~2|3~ # x.csv:12: 'x' is not a number",
        "X_Value|a~0|1~0.3|2~4|3~ # such as --rate"
      })
  void refusesDamageAndUnevenTimes(String table, String message) {
    assertThatThrownBy(() -> read("One", segment("1", table))).hasMessageContaining(message);
  }
}
