package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.luxrig.format.NativeFiles.CODES;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.zip.Deflater;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;

/** Cuts and corrupts each binary format, in a process whose heap is 512 MB. */
class DamagedNativeFilesTest {
  private static final int TRIALS = 200;
  private static final String PLACE =
      "(?s).*x\\.csv.*(byte \\d|damaged in |unpacks to|limit|memory|not an \\.xlsx).*";

  /** Shorter than this, a file may have lost its signature, and is judged as any other would be. */
  private static final int SIGNATURE_BYTES = 96;

  @ParameterizedTest
  @ValueSource(strings = {"cut", "corrupt", "oversized"})
  void givesTheRightSamplesOrARefusalWithThePlace(String damage) throws Exception {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");

    assertThat(
            Bed.output(
                java,
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName(),
                damage))
        .contains("passed");
  }

  public static void main(String[] arguments) {
    switch (arguments[0]) {
      case "cut" -> files().forEach(DamagedNativeFilesTest::cut);
      case "corrupt" -> files().forEach(DamagedNativeFilesTest::corrupt);
      default -> oversized().forEach(file -> assertThat(read(file, true)).isEmpty());
    }
    System.out.println("passed");
  }

  private static List<byte[]> files() {
    return List.of(
        NativeFiles.bin(
            "AG10",
            NativeFiles.waveform(false, "1", 0, 1),
            NativeFiles.waveform(false, "2", 0, 2, 3)),
        NativeFiles.bin("RG03", NativeFiles.waveform(true, "1", 0, 1)),
        NativeFiles.ds1000e(),
        NativeFiles.ds2000(3, 0),
        NativeFiles.ds1000z(3),
        NativeFiles.isf(NativeFiles.ISF, "i16", true, CODES),
        NativeFiles.wfm(1, true, "i16", 2),
        NativeFiles.wfm(3, false, "f32", 1),
        NativeFiles.trc("#9000000374", false, "i16"),
        NativeFiles.siglent(),
        NativeFiles.tdms(false, false),
        NativeFiles.tdms(true, true),
        NativeFiles.sigrok(),
        NativeFiles.npz(),
        NativeFiles.xlsx(NativeFiles.sheet("a|b", "1|5", "7|3", "2|4")));
  }

  /** Any failure but an InputException, which is exit code 2, fails the test. */
  private static Optional<List<double[]>> read(byte[] file, boolean needsPlace) {
    long began = System.nanoTime();
    try {
      return Optional.of(Saved.read(file).series().stream().map(Series::values).toList());
    } catch (InputException e) {
      assertThat(e.getMessage()).matches(needsPlace ? PLACE : "(?s).*x\\.csv.*");
      return Optional.empty();
    } finally {
      Bed.checkTiming(began, 5);
    }
  }

  private static void cut(byte[] file) {
    List<double[]> whole = read(file, true).orElseThrow();
    Random random = new Random(file.length);
    for (int trial = 1; trial <= TRIALS; trial++) {
      int length = trial <= 60 ? file.length - trial : random.nextInt(file.length);
      List<double[]> part =
          read(Arrays.copyOf(file, length), length >= SIGNATURE_BYTES).orElse(List.of());
      for (int i = 0; i < part.size(); i++) {
        // Only TDMS is written as it grows, so only it may give fewer samples.
        int samples = file[0] == 'T' ? part.get(i).length : whole.get(i).length;
        assertThat(part.get(i))
            .as("cut to %s", length)
            .isEqualTo(Arrays.copyOf(whole.get(i), samples));
      }
    }
  }

  /**
   * Without a checksum a changed gain or code is just another value, so there only ZIP is exact.
   */
  private static void corrupt(byte[] file) {
    List<double[]> whole = read(file, true).orElseThrow();
    double[] extremes = {0, -1, 1, Integer.MAX_VALUE, Integer.MIN_VALUE, 0x1p40, Long.MAX_VALUE};
    Random random = new Random(file.length);
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
      int at = random.nextInt(file[0] == 0 ? 0x110 : file.length);
      byte[] changed = file.clone();
      if (trial % 2 == 0) {
        changed[at] = (byte) (changed[at] ^ (1 << random.nextInt(8)));
      } else {
        double value = extremes[random.nextInt(extremes.length)];
        byte[] field =
            new Bytes(random.nextBoolean()).put(value > 0x1p32 ? "i64" : "i32", value).done();
        System.arraycopy(field, 0, changed, at, Math.min(field.length, file.length - at));
      }
      Optional<List<double[]>> read = read(changed, at >= SIGNATURE_BYTES);
      if (file[0] == 'P' && read.isPresent()) {
        assertThat(whole).as("changed at %s", at).containsAll(read.get());
      }
    }
  }

  private static List<byte[]> oversized() {
    Bytes metadata =
        NativeFiles.channel(new Bytes().put("u32", 1), "/'g'/'a'", 10, 0x1p40).put("u32", 0);
    byte[] sigrok =
        NativeFiles.zip(
            "version", "2", "metadata", "[device 1]\nunitsize=1\nprobe1=A\n", "logic-1-1", "");
    byte[] array = NativeFiles.zip("a.npy", "");
    byte[] book = NativeFiles.xlsx("");
    byte[] sheet = "<worksheet>".getBytes(StandardCharsets.UTF_8);
    String farCell = "<row><c r='XFD1'><v>1</v></c></row>";
    return List.of(
        Bytes.of(NativeFiles.bin("RG03", NativeFiles.waveform(true, "1", 0, 1)))
            .at(164)
            .put("i64", 0x1p42)
            .done(),
        Bytes.of(NativeFiles.ds1000e()).at(28).put("i32", -1).done(),
        Bytes.of(NativeFiles.ds2000(1, 1)).at(252).put("i32", -1).done(),
        Bytes.of(NativeFiles.ds1000z(1)).at(116).put("i32", -1).done(),
        new Bytes().text(NativeFiles.ISF + "#9999999998").put("i16", CODES).done(),
        Bytes.of(NativeFiles.wfm(3, false, "i16", 1)).at(72).put("i32", -1).done(),
        Bytes.of(NativeFiles.trc("", false, "i8"))
            .at(60)
            .put("i32", -1)
            .at(116)
            .put("i32", -1)
            .done(),
        Bytes.of(NativeFiles.siglent()).at(0xF4).put("i32", -1).done(),
        NativeFiles.segment(14, metadata, new Bytes().put("f64", CODES)),
        NativeFiles.zip("a.npy", NativeFiles.npy("<f8", "(1099511627776,)", new byte[64])),
        NativeFiles.xlsx("<worksheet>" + farCell.repeat(100_000) + "</worksheet>"),
        swollen(array, "a.npy", NativeFiles.npy("<f8", "(400000000,)", new byte[0]), -1),
        swollen(array, "a.npy", NativeFiles.npy("<f8", "(200000000,)", new byte[0]), -1),
        swollen(array, "a.npy", NativeFiles.npy("<f8", "(6,)", new byte[0]), -1),
        swollen(sigrok, "logic-1-1", new byte[1], -1),
        swollen(sigrok, "logic-1-1", new byte[1], 1000),
        swollen(book, "xl/1.xml", sheet, -1),
        swollen(book, "xl/1.xml", sheet, 1000));
  }

  /**
   * Gives an archive's entry a content of {@code start} and 3 GiB of spaces.
   *
   * @param claimed the size that the directory states, or -1 for the true one
   */
  private static byte[] swollen(byte[] archive, String name, byte[] start, int claimed) {
    byte[] spaces = new byte[1 << 20];
    Arrays.fill(spaces, (byte) ' ');
    byte[] block = deflated(spaces);
    ByteArrayOutputStream entry = new ByteArrayOutputStream();
    entry.writeBytes(new Bytes().text("PK\3\4").at(30).raw(deflated(start)).done());
    for (int i = 0; i < 3072; i++) {
      entry.writeBytes(block);
    }
    entry.writeBytes(new byte[] {3, 0});
    byte[] changed = archive.clone();
    ByteBuffer old = ByteBuffer.wrap(changed).order(ByteOrder.LITTLE_ENDIAN);
    int directory = old.getInt(archive.length - 6);
    int header = new String(archive, StandardCharsets.ISO_8859_1).lastIndexOf(name) - 46;
    old.putInt(header + 20, entry.size() - 30).putInt(header + 42, directory);
    old.putInt(header + 24, claimed >= 0 ? claimed : (int) ((3L << 30) + start.length));
    old.putInt(archive.length - 6, directory + entry.size());
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(changed, 0, directory);
    file.writeBytes(entry.toByteArray());
    file.write(changed, directory, archive.length - directory);
    return file.toByteArray();
  }

  /** Blocks that refer to nothing before them, so that they can be repeated. */
  private static byte[] deflated(byte[] content) {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    deflater.setInput(content);
    byte[] packed = new byte[1 << 14];
    int length = deflater.deflate(packed, 0, packed.length, Deflater.FULL_FLUSH);
    deflater.end();
    return Arrays.copyOf(packed, length);
  }
}
