package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Matrix;

class BinaryFormatsTest {
  @TempDir Path folder;

  /** Two channels, as the JDK writes them. */
  private static byte[] wav(AudioFormat.Encoding encoding, int bits, String hex)
      throws IOException {
    byte[] data = HexFormat.of().parseHex(hex);
    AudioFormat format = new AudioFormat(encoding, 44100, bits, 2, bits / 4, 44100, false);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    AudioSystem.write(
        new AudioInputStream(new ByteArrayInputStream(data), format, data.length / (bits / 4)),
        AudioFileFormat.Type.WAVE,
        file);
    return file.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "PCM_UNSIGNED, 8, 00ff0080, 255, 128",
    "PCM_SIGNED, 16, 0000feff00000001, -2, 256",
    "PCM_SIGNED, 24, 000000feffff000000000001, -2, 65536",
    "PCM_SIGNED, 32, 00000000feffffff0000000000000001, -2, 16777216",
    "PCM_FLOAT, 32, 000000000000003f00000000000080bf, 0.5, -1"
  })
  void readsWavAsItIsStored(String encoding, int bits, String hex, double first, double second)
      throws IOException {
    Series right =
        Saved.read(wav(new AudioFormat.Encoding(encoding), bits, hex)).choose("channel2", "rx");

    assertThat(right.values()).containsExactly(first, second);
    assertThat(right.sampleRateHz()).isEqualTo(44100);
  }

  @Test
  void aWavThatClaimsMoreIsReadWithAWarning() throws IOException {
    byte[] file = wav(AudioFormat.Encoding.PCM_SIGNED, 16, "0100020003000400");
    ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).putInt(40, 2_000_000_000);

    assertThat(Saved.read(file).warnings())
        .singleElement()
        .asString()
        .contains("claims 500000000 samples, but it holds 2");
  }

  @Test
  void rf64TakesItsLengthFromItsOwnChunk() throws IOException {
    byte[] plain = wav(AudioFormat.Encoding.PCM_SIGNED, 16, "010002000300040005000600");
    ByteBuffer file = ByteBuffer.allocate(plain.length + 36).order(ByteOrder.LITTLE_ENDIAN);
    file.put("RF64....WAVEds64".getBytes(StandardCharsets.US_ASCII))
        .putInt(28)
        .putLong(0)
        .putLong(8)
        .putLong(2)
        .putInt(0);
    file.put(plain, 12, plain.length - 12).putInt(76, -1);

    assertThat(Saved.read(file.array()).choose("1", "rx").values()).containsExactly(1, 3);
  }

  private Path sigmf(String global, String hex) {
    Storage.write(folder.resolve("a.sigmf-data"), HexFormat.of().parseHex(hex));
    Storage.write(
        folder.resolve("a.sigmf-meta"), ("{'global': {" + global + "}}").replace('\'', '"'));
    return folder.resolve("a.sigmf-meta");
  }

  @Test
  void complexSigmfGivesIAndQ() {
    SampleFile file =
        SampleFile.read(
            sigmf("'core:datatype': 'ci16_be', 'core:sha512': '00'", "0001fffe0003010077"));

    assertThat(file.choose("I", "rx").values()).containsExactly(1, 3);
    assertThat(file.choose("Q", "rx").values()).containsExactly(-2, 256);
    assertThat(String.join("\n", file.warnings())).contains("ends within a sample", "core:sha512");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'core:datatype': 'rf16_le' | core:datatype must be",
        "'core:datatype': 'ru8', 'core:num_channels': 2000000000 | 4,096 columns",
        "'core:datatype': 'ru8', 'core:num_channels': 0 | core:num_channels must be",
        "'core:datatype': 'ru8', 'core:sample_rate': -1 | core:sample_rate must be",
        "'core:datatype' | not valid JSON"
      })
  void refusesWrongSigmfMetadata(String global, String message) {
    assertThatThrownBy(() -> SampleFile.read(sigmf(global, "01020304")))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"fs, 2000", "Fs, 2000", "sampleRate, 2000", "Tinterval, 5e-4", "dt, 5e-4"})
  void aScalarGivesTheRateInEitherMatVersion(String name, double value) throws IOException {
    Path five = folder.resolve("five.mat");
    Matrix samples = Mat5.newMatrix(1, 3);
    samples.setDouble(1, 7);
    Mat5.writeToFile(
        Mat5.newMatFile().addArray("A", samples).addArray(name, Mat5.newScalar(value)),
        five.toFile());
    Path plain = folder.resolve("plain.h5");
    try (WritableHdfFile file = HdfFile.write(plain)) {
      file.putGroup("scope").putDataset("A", new int[][] {{0, 7, 0}});
      file.putDataset(name, new double[][] {{value}});
    }

    for (SampleFile file :
        List.of(
            SampleFile.read(five),
            Mat73Reader.read(new SourceFile(plain, plain, ReadOptions.AUTO, new ArrayList<>())))) {
      assertThat(file.choose(null, "rx").values()).containsExactly(0, 7, 0);
      assertThat(file.choose(null, "rx").sampleRateHz()).isEqualTo(2000);
    }
  }

  @Test
  void sizesThatHeadersClaimAreNotTrusted() {
    byte[] npy =
        new String(Storage.read(Bed.resource("samples/f8.npy")), StandardCharsets.ISO_8859_1)
            .replace("(3, 2), }           ", "(300000000000, 2), }")
            .getBytes(StandardCharsets.ISO_8859_1);
    Path file = folder.resolve("a.mat");
    SeriesWriter.to(file).write(new Series("x", new double[] {1, 2}, null));
    ByteBuffer rows =
        ByteBuffer.wrap(Storage.read(file))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(160, 2_000_000_000);
    ByteBuffer bytes =
        ByteBuffer.wrap(Storage.read(file))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(188, 2_000_000_000);

    assertThatThrownBy(() -> Saved.read(npy)).hasMessageContaining("cut short");
    assertThatThrownBy(() -> Saved.read(rows.array())).hasMessageContaining("250,000,000 samples");
    assertThatThrownBy(() -> Saved.read(bytes.array())).hasMessageContaining("damaged");
  }

  @Test
  void aCompressedVariableIsRefusedBeforeItIsInflated() throws IOException {
    Path file = folder.resolve("a.mat");
    SeriesWriter.to(file).write(new Series("x", new double[100_000], null));
    byte[] plain =
        ByteBuffer.wrap(Storage.read(file))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(160, 300_000_000)
            .array();
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (DeflaterOutputStream stream = new DeflaterOutputStream(packed)) {
      stream.write(plain, 128, plain.length - 128);
    }
    ByteBuffer content = ByteBuffer.allocate(136 + packed.size()).order(ByteOrder.LITTLE_ENDIAN);
    content.put(plain, 0, 128).putInt(15).putInt(packed.size()).put(packed.toByteArray());

    assertThatThrownBy(() -> Saved.read(content.array()))
        .hasMessageContaining("250,000,000 samples");
  }

  @Test
  void whatCannotFitTheHeapIsToldHowToRaiseIt() {
    assertThatThrownBy(
            () -> SizeLimits.check(Path.of("deep.npy"), SizeLimits.SAMPLES, SizeLimits.SERIES))
        .hasMessageContainingAll("deep.npy", "LUXRIG_OPTS=-Xmx");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.wav", "a.npy", "a.mat"})
  void aFileDamagedAnywhereIsReadOrRefusedByName(String name) {
    Path file = folder.resolve(name);
    SeriesWriter.to(file).write(new Series("x", new double[] {1, 0, -1}, 8000.0));
    byte[] whole = Storage.read(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] changed = whole.clone();
      changed[at] = (byte) (at % 2 == 0 ? 0 : 0xF1);
      for (byte[] content : List.of(changed, Arrays.copyOf(whole, at))) {
        try {
          assertThat(Saved.read(content).series()).isNotEmpty();
        } catch (InputException e) {
          assertThat(e).hasMessageContaining("x.csv");
        }
      }
    }
  }
}
