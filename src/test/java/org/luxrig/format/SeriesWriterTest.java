package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersionDetector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.FloatRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;

class SeriesWriterTest {
  @TempDir Path folder;

  @Property(seed = "6", tries = 40)
  void aSeriesComesBackWithItsRate(
      @ForAll @Size(min = 2, max = 30) List<@FloatRange(min = -1e6f, max = 1e6f) Float> samples,
      @ForAll @DoubleRange(min = 1, max = 1e10) double rateHz)
      throws IOException {
    Path scratch = Files.createTempDirectory("luxrig");
    Series series = new Series("rx", samples.stream().mapToDouble(v -> v).toArray(), rateHz);
    for (String name : List.of("a.csv", "a.npy", "a.MAT", "a.sigmf-meta", "a.sigmf-data")) {
      SeriesWriter.to(scratch.resolve(name)).write(series);
      SampleFile file = SampleFile.read(scratch.resolve(name));
      Files.delete(scratch.resolve(name));

      Series back = file.choose(null, "rx");
      assertThat(back.samples(0)).containsExactly(series.samples(0));
      assertThat(file.warnings()).isEmpty();
      if (!name.endsWith("npy")) {
        assertThat(back.sampleRateHz()).isCloseTo(rateHz, withinPercentage(1e-8));
      }
    }
    Files.delete(scratch.resolve("a.sigmf-meta"));
    Files.delete(scratch);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.csv", "a.npy", "a.mat", "a.wav", "a.sigmf-meta"})
  void aSeriesOfManyBlocksComesBackWhole(String name) {
    double[] values = new Random(1).ints(600_001, -32767, 32768).asDoubleStream().toArray();
    values[0] = Short.MAX_VALUE;
    SeriesWriter.to(folder.resolve(name)).write(new Series("rx", values, 125_000_001.0));

    assertThat(SampleFile.read(folder.resolve(name)).choose(null, "rx").values()).isEqualTo(values);
  }

  @Test
  void theJdkPlaysTheWav() throws Exception {
    Path file = folder.resolve("a.wav");
    SeriesWriter.to(file).write(new Series("tx", new double[] {0, 0.25, 1, -1}, 48_000.0));

    try (AudioInputStream sound = AudioSystem.getAudioInputStream(file.toFile())) {
      assertThat(sound.getFormat().matches(new AudioFormat(48_000, 16, 1, true, false))).isTrue();
      assertThat(sound.readAllBytes()).asHexString().isEqualTo("00000020FF7F0180");
    }
  }

  @ParameterizedTest
  @CsvSource({"a.wav,", "a.wav, 20833.3", "a.wav, 5e9", "a.sigmf-meta, 0.5", "a.csv, 0"})
  void aRateThatTheFormatCannotHoldIsRefusedBeforeAnyWork(String name, Double rateHz) {
    SeriesWriter writer = SeriesWriter.to(folder.resolve(name));

    assertThatThrownBy(() -> writer.checkRate(rateHz)).hasMessageContainingAll(name, "rate");
    assertThatThrownBy(() -> writer.write(new Series("x", new double[2], rateHz)))
        .isInstanceOf(InputException.class);
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"=1+1 | \"'=1+1\"", "a,b | \"a,b\"", "12 | \"'12'\"", "rx | rx"})
  void aNameStaysTextInItsCell(String name, String cell) throws IOException {
    Path file = folder.resolve("a.csv");
    SeriesWriter.to(file).write(new Series(name, new double[] {1, 2}, null));

    assertThat(Files.readAllLines(file)).containsExactly(cell, "1.0", "2.0");
    assertThat(SampleFile.read(file).choose(null, "rx").values()).containsExactly(1, 2);
  }

  @Test
  void neitherHalfOfAnInputIsWrittenOver() {
    SeriesWriter writer = SeriesWriter.to(folder.resolve("a.sigmf-meta"));
    writer.write(new Series("x", new double[2], null));

    assertThatThrownBy(() -> writer.checkDistinct(folder.resolve("a.sigmf-data")))
        .hasMessageContaining("also an input");
  }

  @ParameterizedTest
  @CsvSource({"2.5e6, true", ", false"})
  void sigmfValidatesAgainstItsSchema(Double rateHz, boolean stated) throws IOException {
    JsonNode schema = new ObjectMapper().readTree(Bed.data("sigmf-schema.json").toFile());
    Path file = folder.resolve("a.sigmf-meta");
    SeriesWriter.to(file).write(new Series("rx", new double[] {1, 2}, rateHz));
    JsonNode meta = new ObjectMapper().readTree(file.toFile());

    var validator =
        JsonSchemaFactory.getInstance(SpecVersionDetector.detect(schema)).getSchema(schema);
    assertThat(validator.validate(meta)).isEmpty();
    assertThat(validator.validate(meta.get("global"))).isNotEmpty();
    assertThat(meta.get("global").has("core:sample_rate")).isEqualTo(stated);
  }
}
