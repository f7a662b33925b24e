package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;

class SampleFileTest {
  private static final String CLEAN = "time (ms),tx,rx\n0,1,0.25\n0.5,0,-1.5e-2\n1,1,3\n";

  @TempDir Path folder;

  private SampleFile read(byte[] content) {
    Path file = folder.resolve("samples.csv");
    Storage.write(file, content);
    return SampleFile.read(file);
  }

  private SampleFile read(String text) {
    return read(text.getBytes(StandardCharsets.UTF_8));
  }

  static Stream<byte[]> resaved() {
    Stream<String> texts =
        Stream.of(
            CLEAN,
            "\uFEFF" + CLEAN,
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace("\n", "\r"),
            CLEAN.replace(',', ';').replace('.', ','),
            CLEAN.replace(',', '\t'),
            CLEAN.replace("\n", ",\n"),
            CLEAN.replace("\n", "\n,,\n\n"),
            CLEAN.replaceAll("[^,\n]+", "\"$0\""),
            "Bench 2, 3 March\n\n" + CLEAN + "End of data\n",
            CLEAN.replace("time (ms),tx,rx", "time,tx,rx\n(ms),,(V)"),
            CLEAN.replace("\n", ",ok\n"),
            CLEAN.replace('1', '１'),
            "# " + CLEAN);
    return Stream.concat(
        texts.map(text -> text.getBytes(StandardCharsets.UTF_8)),
        Stream.of("UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "windows-1252")
            .map(
                name ->
                    CLEAN
                        .replace("(ms)", "(µs)")
                        .replace("\n0.5,", "\n500,")
                        .replace("\n1,", "\n1000,")
                        .getBytes(Charset.forName(name))));
  }

  @ParameterizedTest
  @MethodSource("resaved")
  void readsATableHoweverItWasSaved(byte[] content) {
    Series rx = read(content).choose(null, "rx");

    assertThat(rx.values()).containsExactly(0.25, -0.015, 3);
    assertThat(rx.sampleRateHz()).isEqualTo(2000);
  }

  @Test
  void tellsOneColumnOfDecimalCommasFromTwoColumns() {
    assertThat(read("0,5\n1,05\n2,25\n").choose(null, "rx").values())
        .containsExactly(0.5, 1.05, 2.25);
    assertThat(read("volts\n0,5\n2,25\n").choose(null, "rx").values()).containsExactly(0.5, 2.25);
    assertThat(read("0,5\n2,25\n").choose("2", "rx").values()).containsExactly(5, 25);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1\\n2\\n3x\\n4\\n | samples.csv:3: '3x' is not a row",
        "1,2.5\\n3\\n4,5.5\\n | samples.csv:2:",
        "a,b\\n | no rows of plain numbers",
        "t,rx\\nn/a,1\\n1,2\\n2,3\\n | samples.csv:2: 'n/a,1' is not a row",
        "1\\nnan\\n2\\n | sample 2 of column1 is NaN",
        "a,b\\n1,2\\n3,4\\n | pick one with --rx-series, by name or by number: a, b",
        "t,v\\n0,1\\n1,1\\n2,1\\n9,1\\n | does not rise evenly"
      })
  void namesThePlaceAndTheCause(String content, String message) {
    assertThatThrownBy(() -> read(content.replace("\\n", "\n")).choose(null, "rx"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"f8.npy", "i2-big-fortran.npy", "f4-rows.npy", "pair.mat"})
  void readsWhatNumPyAndSciPyWrote(String name) {
    assertThat(
            SampleFile.read(Bed.resource("samples/" + name)).series().stream().map(Series::values))
        .containsExactly(new double[] {1, 2, 3}, new double[] {10, -20, 30});
  }

  @ParameterizedTest
  @ValueSource(strings = {"f8.npy", "pair.mat"})
  void aFileCutAnywhereIsRefusedOrLosesOnlyWholeVariables(String name) {
    byte[] whole = Storage.read(Bed.resource("samples/" + name));
    for (int length = 0; length < whole.length; length += 3) {
      try {
        assertThat(read(Arrays.copyOf(whole, length)).series())
            .allMatch(series -> series.values().length == 3);
      } catch (InputException e) {
        assertThat(e).hasMessageContaining("samples.csv");
      }
    }
  }

  @Test
  void refusesComplexNumbers() {
    assertThatThrownBy(() -> SampleFile.read(Bed.resource("samples/complex.npy")))
        .hasMessageContaining("not an array of real numbers");
  }

  @Test
  void refusesAMatlabTableWithAdvice() {
    Path file = Bed.data("instruments/matlab-table.mat");
    assertThatThrownBy(() -> SampleFile.read(file))
        .hasMessageContaining("table")
        .hasMessageContaining("table2array");
  }

  @Property(seed = "1")
  void anyColumnOfNumbersComesBackExactly(
      @ForAll @Size(min = 2, max = 40) List<@DoubleRange(min = -1e9, max = 1e9) Double> values,
      @ForAll boolean decimalComma) {
    String text =
        values.stream()
            .map(v -> "7;" + (decimalComma ? v.toString().replace('.', ',') : v))
            .collect(Collectors.joining("\n"));

    assertThat(Saved.read(text).series().get(1).values())
        .containsExactly(values.stream().mapToDouble(v -> v).toArray());
  }

  @Property(seed = "2")
  void anyTextIsReadOrRefusedByName(
      @ForAll @Chars({'0', '1', ',', ';', '.', '"', '\n', ' ', 'e', '-', '#'}) String text) {
    try {
      assertThat(Saved.read(text).series()).isNotEmpty();
    } catch (InputException e) {
      assertThat(e).hasMessageContaining("x.csv");
    }
  }
}
