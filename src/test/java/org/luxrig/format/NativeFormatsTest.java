package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.luxrig.format.NativeFiles.CODES;
import static org.luxrig.format.NativeFiles.line;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.InputException;
import org.luxrig.cli.Cli;

/** Each variant of each instrument's format, in files written from a description. */
class NativeFormatsTest {
  private static void check(Series series, String name, double rateHz, double... values) {
    assertThat(series.name()).isEqualTo(name);
    assertThat(series.sampleRateHz()).isEqualTo(rateHz);
    assertThat(series.values()).containsExactly(values, within(1e-9));
  }

  private static double[] twice(double[] values) {
    return DoubleStream.concat(Arrays.stream(values), Arrays.stream(values)).toArray();
  }

  private static void refuses(byte[] file, String... words) {
    assertThatThrownBy(() -> Saved.read(file))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"AG10", "RG01", "RG03"})
  void readsAnalogueLogicAndPeakWaveformsOfBinFiles(String version) {
    boolean wide = version.equals("RG03");
    SampleFile file =
        Saved.read(
            NativeFiles.bin(
                version,
                NativeFiles.waveform(wide, "", 0, 1),
                NativeFiles.waveform(wide, "EXT", 0, 6),
                NativeFiles.waveform(wide, "3", 0, 3, 2)));

    assertThat(file.series()).extracting(Series::unit).containsExactly("V", null, "V", "V", "V");
    check(file.series().get(0), "1", 1e6, CODES);
    check(file.series().get(1), "EXT", 1e6, CODES);
    check(file.series().get(2), "3 minimum", 1e6, CODES);
    check(file.series().get(3), "3 maximum", 1e6, line(1, 1));
    check(file.series().get(4), "3 midpoint", 1e6, line(1, 0.5));
    assertThat(file.warnings()).singleElement().asString().contains("minimum and a maximum");
  }

  @Test
  void joinsTheSegmentsOfABinFileAndLeavesOutItsSpectrum() {
    byte[] spectrum =
        Bytes.of(NativeFiles.waveform(false, "FFT", 0, 1)).at(48).put("i32", 6).done();
    SampleFile file =
        Saved.read(
            NativeFiles.bin(
                "AG10",
                NativeFiles.waveform(false, "1", 1, 1),
                spectrum,
                NativeFiles.waveform(false, "1", 2, 1)));

    assertThat(file.series()).hasSize(1);
    check(file.series().get(0), "1", 1e6, twice(CODES));
    assertThat(String.join("", file.warnings())).contains("2 segments", "leaves out FFT");
    refuses(NativeFiles.bin("AG10", spectrum), "spectrum", "CSV");
  }

  @Test
  void takesATableForATableThoughItStartsLikeASignature() {
    assertThat(Saved.read("AG10,b\n1,2\n5,3\n2,4\n").series()).hasSize(2);
  }

  @Test
  void scalesADs1000eAndDropsWhatRollModeLeftInvalid() {
    List<Series> series = Saved.read(NativeFiles.ds1000e()).series();
    byte[] rolled = Bytes.of(NativeFiles.ds1000e()).at(20).put("u32", 2).done();

    check(series.get(0), "CH1", 1e6, line(-0.2, 24));
    check(series.get(1), "CH2", 1e6, line(-0.2, 26));
    check(Saved.read(rolled).series().get(1), "CH2", 1e6, 25.4, 6);
  }

  @Test
  void readsTheMemoriesOfADs2000ApartOrInterleaved() {
    List<Series> apart = Saved.read(NativeFiles.ds2000(3, 0)).series();

    check(apart.get(0), "CH1", 1e6, line(0.2, -26.4));
    check(apart.get(1), "CH2", 1e6, line(0.2, -26.2));
    check(
        Saved.read(NativeFiles.ds2000(2, 1)).series().get(0),
        "CH2",
        1e6,
        -25.8,
        -25.6,
        -6.4,
        -6.2,
        -21,
        -20.8);
  }

  @Test
  void givesTheCodesOfADs1000zWithAWarning() {
    SampleFile three = Saved.read(NativeFiles.ds1000z(0b1011));

    check(three.series().get(0), "CH1", 1e6, 3, 7, 11);
    check(three.series().get(2), "CH4", 1e6, 0, 4, 8);
    check(Saved.read(NativeFiles.ds1000z(0b0110)).series().get(0), "CH2", 1e6, 1, 3, 5, 7, 9, 11);
    assertThat(three.warnings()).singleElement().asString().contains("codes", "CSV");
  }

  @Test
  void refusesVariantsWhoseScalingIsUnknown() {
    refuses(Bytes.of(NativeFiles.ds2000(1, 0)).at(4).text("DS4").done(), "Rigol", "as CSV");
    refuses(new Bytes().put("u32", 2).raw(NativeFiles.siglent()).done(), "Siglent", "as CSV");
    refuses(Bytes.of(NativeFiles.siglent()).put("u8", CODES).done(), "Siglent", "as CSV");
    refuses(
        Bytes.of(NativeFiles.trc("", false, "i8")).at(23).text("1_0").done(),
        "LECROY_1_0",
        "as CSV");
    refuses(Bytes.of(NativeFiles.wfm(3, false, "i8", 1)).at(9).text("4").done(), "version", "CSV");
    refuses(Bytes.of(NativeFiles.wfm(3, false, "i8", 1)).at(768).put("i32", 1).done(), "spectrum");
    refuses(
        NativeFiles.isf(NativeFiles.ISF.replace("YUNIT \"V", "XUNIT \"Hz"), "i16", true, CODES),
        "spectrum");
  }

  @ParameterizedTest
  @CsvSource({
    "i8,1,RI,MSB,-9",
    "u8,1,RP,MSB,200",
    "i16,2,RI,LSB,-9",
    "u16,2,RP,MSB,40000",
    "f32,4,FP,LSB,0.25"
  })
  void readsEachTypeOfIsfWithShortKeys(
      String type, int width, String kind, String order, double code) {
    String settings =
        ":WFMP:BYT_N %s;BN_F %s;BYT_O %s;XIN 1E-3;YMU 2;YOF 1;YZE 3;:CURV "
            .formatted(width, kind, order);

    check(
        Saved.read(NativeFiles.isf(settings, type, order.equals("MSB"), code, 1)).series().get(0),
        "trace",
        1e3,
        2 * code + 1,
        3);
  }

  @Test
  void readsSeveralWaveformsOfAnIsfAndSortsItsPairs() {
    String envelope = NativeFiles.ISF.replace("PT_FMT Y", "PT_FMT ENV").replace("Ch1", "Ch2");
    List<Series> series =
        Saved.read(
                NativeFiles.join(
                    NativeFiles.isf(NativeFiles.ISF, "i16", true, CODES),
                    NativeFiles.isf("\n" + envelope, "i16", true, CODES)))
            .series();

    check(series.get(0), "Ch1", 250e6, line(0.5, 0));
    check(series.get(1), "Ch2 minimum", 125e6, 1.5, 0, 4.5);
    check(series.get(2), "Ch2 maximum", 125e6, 50, 13.5, 32);
    check(series.get(3), "Ch2 midpoint", 125e6, 25.75, 6.75, 18.25);
  }

  @ParameterizedTest
  @CsvSource({"1,true,i16", "1,false,f32", "2,false,i32", "2,true,f64", "3,false,i8", "3,true,u8"})
  void readsEachVersionOfTektronixWfmAndJoinsItsFrames(int version, boolean big, String type) {
    SampleFile one = Saved.read(NativeFiles.wfm(version, big, type, 1));
    SampleFile two = Saved.read(NativeFiles.wfm(version, big, type, 2));

    check(one.series().get(0), "trace", 1e6, line(0.5, 1));
    check(two.series().get(0), "trace", 1e6, twice(line(0.5, 1)));
    assertThat(one.warnings()).isEmpty();
    assertThat(two.warnings()).singleElement().asString().contains("2 segments");
  }

  @ParameterizedTest
  @CsvSource({"'',true,i16", "'#9000000374',false,i16", "'C3:WF ALL,#9000000368',true,i8"})
  void readsLecroyInEitherOrderAndWidth(String prefix, boolean big, String type) {
    check(Saved.read(NativeFiles.trc(prefix, big, type)).series().get(0), "C3", 1e9, line(0.5, -1));
  }

  @Test
  void readsTheExtremaOfLecroy() {
    byte[] file =
        Bytes.of(NativeFiles.trc("", false, "i8"))
            .put("i8", line(1, -4))
            .at(316)
            .put("i16", 6)
            .done();

    check(Saved.read(file).series().get(2), "C3 midpoint", 1e9, line(0.5, -2));
  }

  @Test
  void readsTheEnabledChannelsOfSiglent() {
    SampleFile file = Saved.read(NativeFiles.siglent());

    check(file.series().get(0), "C2", 2e6, line(0.02, -2.56));
    check(file.series().get(1), "C4", 2e6, line(0.2, -26.6));
    assertThat(file.warnings()).singleElement().asString().contains("offset of C4");
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void readsTdmsInEitherOrderAndLayout(boolean big, boolean interleaved) {
    List<Series> series = Saved.read(NativeFiles.tdms(big, interleaved)).series();

    check(series.get(0), "a", 1e3, CODES);
    check(series.get(1), "b", 1e3, line(1, 1));
  }

  @Test
  void followsATdmsListAsItChangesAndReadsAnUnfinishedSegment() {
    Bytes withoutA = new Bytes().put("u32", 2).counted("/'g'/'a'").put("i32", -1, 0);
    withoutA.counted("/'g'/'note'").put("u32", 28, 0x20, 1).put("u64", 1, 6).put("u32", 0);
    Bytes onlyA = new Bytes().put("u32", 1).counted("/'g'/'a'").put("u32", 0, 0);
    byte[] last = NativeFiles.segment(14, onlyA, new Bytes().put("i16", -1, -2, -3).put("u8", 9));
    SampleFile file =
        Saved.read(
            NativeFiles.join(
                NativeFiles.tdms(false, false),
                NativeFiles.segment(10, withoutA, new Bytes().put("f64", 7, 8).counted("ok")),
                Bytes.of(last).at(12).put("i64", -1).done()));

    check(file.series().get(0), "a", 1e3, 3, 100, 27, 0, 64, 9, -1, -2, -3);
    check(file.series().get(1), "b", 1e3, 4, 101, 28, 1, 65, 10, 7, 8);
    assertThat(String.join("", file.warnings())).contains("within a segment", "leaves out note");
  }

  @Test
  void takesTheRateOfTdmsFromATimeChannel() {
    Bytes metadata = new Bytes().put("u32", 2);
    NativeFiles.string(
        NativeFiles.channel(metadata, "/'g'/'Time'", 3, 6).put("u32", 1), "unit_string", "ms");
    NativeFiles.channel(metadata, "/'g'/'it''s'", 5, 6).put("u32", 0);
    Bytes data = new Bytes().put("i32", 0, 2, 4, 6, 8, 10).put("u8", CODES);

    check(Saved.read(NativeFiles.segment(14, metadata, data)).series().get(0), "it's", 500, CODES);
  }

  /** A channel in the second half of rows of four bytes, with 1 + x², and then a second scale. */
  private static byte[] daqmx(String secondScale) {
    Bytes metadata = new Bytes().put("u32", 1).counted("/'g'/'ai0'").put("i32", 0x1269, -1, 1);
    metadata.put("u64", 3).put("u32", 1, 3, 0, 2, 0, 0, 1, 4, 12);
    NativeFiles.string(metadata, "NI_Scale[1]_Scale_Type", "Polynomial");
    NativeFiles.string(metadata, "NI_Scale[2]_Scale_Type", secondScale);
    Map.of(
            "wf_increment", 0.5,
            "NI_Number_Of_Scales", 3.0,
            "NI_Scale[1]_Polynomial_Coefficients_Size", 3.0,
            "NI_Scale[1]_Polynomial_Coefficients[0]", 1.0,
            "NI_Scale[1]_Polynomial_Coefficients[1]", 0.0,
            "NI_Scale[1]_Polynomial_Coefficients[2]", 1.0,
            "NI_Scale[1]_Polynomial_Input_Source", 0.0,
            "NI_Scale[2]_Linear_Slope", 10.0,
            "NI_Scale[2]_Linear_Y_Intercept", 0.5,
            "NI_Scale[2]_Linear_Input_Source", 1.0)
        .forEach((key, value) -> NativeFiles.number(metadata, key, value));
    return NativeFiles.segment(14 | 32 | 128, metadata, new Bytes().put("i16", 9, 1, 9, -2, 9, 3));
  }

  @Test
  void appliesTheScalesOfDaqmxOrRefusesThem() {
    check(Saved.read(daqmx("Linear")).series().get(0), "ai0", 2, 20.5, 50.5, 100.5);
    refuses(daqmx("Thermocouple"), "Thermocouple", "CSV");
  }

  @Test
  void joinsTheChunksOfSigrokInNumericOrder() {
    List<Series> series = Saved.read(NativeFiles.sigrok()).series();

    check(series.get(0), "A", 2.5e6, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1);
    check(series.get(1), "B", 2.5e6, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1);
    check(series.get(2), "V", 2.5e6, 0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5);
  }

  @Test
  void readsTheFirstVersionOfSigrokAndRefusesAMissingChunk() {
    String metadata = "[device 1]\nsamplerate=100\nunitsize=1\nprobe2=A\n";
    byte[] units = {2, 1, 3};

    check(
        Saved.read(NativeFiles.zip("version", "1", "metadata", metadata, "logic-1", units))
            .series()
            .get(0),
        "A",
        100,
        1,
        0,
        1);
    refuses(
        NativeFiles.zip(
            "version", "2", "metadata", metadata, "logic-1-1", units, "logic-1-3", units),
        "logic-1-2",
        "missing");
  }

  @Test
  void readsTheArraysOfAnNpzAndLeavesOutPickles() {
    byte[] pickle = NativeFiles.npy("|O", "(2,)", new byte[9]);
    byte[] matrix = NativeFiles.npy("|u1", "(3, 2)", new Bytes().put("u8", CODES).done());
    byte[] times = NativeFiles.npy("<f8", "(3,)", new Bytes().put("f64", 0, 0.1, 0.2).done());
    SampleFile file = Saved.read(NativeFiles.zip("o.npy", pickle, "m.npy", matrix, "t.npy", times));

    check(Saved.read(NativeFiles.npz()).series().get(0), "rx", 1e6, CODES);
    check(file.series().get(1), "m2", 10, 100, 0, 9);
    assertThat(file.warnings()).singleElement().asString().endsWith("leaves out o");
    refuses(NativeFiles.zip("o.npy", pickle), "o: not an array of real numbers");
    refuses(NativeFiles.zip("a.csv", "1\n2\n"), "unpack it");
  }

  @ParameterizedTest
  @CsvSource({
    "i8,-9",
    "u8,200",
    "i16,-9",
    "u16,40000",
    "i32,-9",
    "u32,3e9",
    "i64,-9",
    "u64,5e12",
    "f32,0.25",
    "f64,0.1"
  })
  void readsRawSamplesOfEachType(String type, double value) {
    ReadOptions options = ReadOptions.AUTO.withSampleType(type).withRate(5.0);
    byte[] little = new Bytes().put(type, value, 1, 2, 3).done();
    byte[] big = new Bytes(true).put(type, value, 1, 2, 3).done();
    List<Series> complex = Saved.read(big, options.withSampleType("c" + type + "be")).series();

    check(Saved.read(little, options).series().get(0), "samples", 5, value, 1, 2, 3);
    check(complex.get(0), "I", 5, value, 2);
    check(complex.get(1), "Q", 5, 1, 3);
  }

  @Test
  void appliesASampleTypeOnlyToFilesOfNoKnownFormat() {
    ReadOptions bytes = ReadOptions.AUTO.withSampleType("u8").withRate(1.0);
    SampleFile wide =
        Saved.read(new byte[] {-1, -1, -2, 0, 1, 0, 7}, bytes.withSampleType("i24be"));

    check(Saved.read("A01z", bytes).series().get(0), "samples", 1, 65, 48, 49, 122);
    check(Saved.read("tx\n1\n5\n2\n", bytes).series().get(0), "tx", 1, 1, 5, 2);
    check(Saved.read(NativeFiles.npz(), bytes).series().get(0), "rx", 1, CODES);
    check(wide.series().get(0), "samples", 1, -2, 256);
    assertThat(wide.warnings()).singleElement().asString().contains("within a sample");
  }

  @Test
  void takesTheSampleTypeFromTheCommandLine(@TempDir Path folder) throws IOException {
    String file = Files.write(folder.resolve("a"), new Bytes().put("f32", CODES).done()).toString();
    Cli without = Cli.run("inspect", file);
    Cli wrong = Cli.run("inspect", file, "--sample-type", "f16");

    assertThat(
            Cli.run("inspect", file, "--sample-type", "f32", "--json")
                .json()
                .at("/series/0/max")
                .asDouble())
        .isEqualTo(100);
    assertThat(List.of(without.code(), wrong.code())).containsOnly(2);
    assertThat(without.err()).contains("give --sample-type");
    assertThat(wrong.err()).contains("f16 is no type of sample");
  }

  @Test
  void takesTheSampleTypeFromAnExperiment(@TempDir Path folder) throws IOException {
    double[] sent = new Random(1).ints(1000, 0, 2).asDoubleStream().toArray();
    Random noise = new Random(2);
    Files.write(folder.resolve("tx"), new Bytes().put("f32", sent).done());
    Files.write(
        folder.resolve("rx"),
        new Bytes()
            .put("f32", Arrays.stream(sent).map(x -> x + 0.01 * noise.nextGaussian()).toArray())
            .done());
    String step =
        "[[step]]\n"
            + "do = 'calibrate'\n"
            + "tx = 'tx'\n"
            + "rx = 'rx'\n"
            + "rx-rate = '1M'\n"
            + "linear = true\n"
            + "sample-type = ";
    Path right = Files.writeString(folder.resolve("right.toml"), step + "'f32'");
    Path wrong = Files.writeString(folder.resolve("wrong.toml"), step + "'f16'");
    Cli run = Cli.run("run", right.toString(), "--out", folder.resolve("run").toString());

    assertThat(run.code()).as(run.err()).isZero();
    assertThat(Cli.run("run", wrong.toString(), "--check").err()).contains("wrong.toml:7", "f16");
  }

  @Test
  void readsAnEnvelopeOfTektronixWfmAndLeavesOutASummaryFrame() {
    byte[] envelope = Bytes.of(NativeFiles.wfm(3, false, "i16", 1)).at(244).put("i32", 1).done();
    byte[] summary = Bytes.of(NativeFiles.wfm(3, false, "i16", 2)).at(154).put("i16", 1).done();

    check(Saved.read(envelope).series().get(1), "trace maximum", 5e5, 51, 14.5, 33);
    check(Saved.read(summary).series().get(0), "trace", 1e6, line(0.5, 1));
  }
}
