package org.luxrig.scheme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.format.Storage;

/** A model file may come from anyone, so nothing in it is trusted. */
class ModelFileTest {
  private static byte[] modelWith(String name, UnaryOperator<byte[]> change) throws IOException {
    Map<String, byte[]> parts = new TreeMap<>();
    try (ZipInputStream zip = new ZipInputStream(Storage.open(Bed.resource("v1/adapted.model")))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        parts.put(entry.getName(), zip.readAllBytes());
      }
    }
    parts.put(name, change.apply(parts.get(name)));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /** Asking for the parts again loads the network. */
  private static Map<String, byte[]> load(byte[] model) {
    return ModelFile.parse("a.model", model).learned().parts();
  }

  @Test
  void pathsAndClassNamesInItAreNeverUsed(@TempDir Path folder) throws IOException {
    byte[] named = "{\"@class\": \"no.such.Layer\"}".getBytes(StandardCharsets.UTF_8);
    Map<String, byte[]> clean = load(Storage.read(Bed.resource("v1/adapted.model")));

    for (String name : List.of("configuration.json", "preprocessor.bin", folder + "/escaped")) {
      assertThat(load(modelWith(name, unused -> named)))
          .usingRecursiveComparison()
          .isEqualTo(clean);
    }
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"LONG", "FLOAT"})
  void aLengthThatTheCoefficientsClaimIsNotAllocated(String type) throws IOException {
    byte[] model =
        modelWith(
            "coefficients.bin",
            bytes -> {
              int typeAt =
                  new String(bytes, StandardCharsets.ISO_8859_1)
                      .indexOf("\0" + (char) type.length() + type);
              return ByteBuffer.wrap(bytes).putLong(typeAt - Long.BYTES, 1L << 40).array();
            });

    assertThatThrownBy(() -> load(model))
        .isInstanceOf(InputException.class)
        .rootCause()
        .hasMessageContaining("length claimed");
  }

  @Test
  void aParameterThatIsNotANumberIsRefused() throws IOException {
    byte[] model =
        modelWith(
            "coefficients.bin",
            bytes -> ByteBuffer.wrap(bytes).putFloat(bytes.length - 4, Float.NaN).array());

    assertThatThrownBy(() -> load(model)).hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @CsvSource({"luxrig.json, 5", "coefficients.bin, 257"})
  void anEntryThatUnpacksTooFarIsRefused(String name, int mebibytes) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(1);
      zip.putNextEntry(new ZipEntry(name));
      for (int i = 0; i < mebibytes; i++) {
        zip.write(new byte[1 << 20]);
      }
    }

    assertThatThrownBy(() -> load(bytes.toByteArray()))
        .hasMessageContaining("a.model: unpacks to more");
  }
}
