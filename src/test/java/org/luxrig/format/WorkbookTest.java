package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.InputException;

class WorkbookTest {
  private static SampleFile read(String... rows) {
    return Saved.read(NativeFiles.xlsx(NativeFiles.sheet(rows)));
  }

  @Test
  void readsASheetAsItsTableOfText() {
    SampleFile file =
        read(
            "Run 4, bench; left",
            "",
            "<c r='B3' t='s'><v>0</v></c>||Light, left (V)",
            "|0|1.5E-3",
            "|2|<c t='s'><v>1</v></c>",
            "|4|<c><f>1+1</f><v>2</v></c>");

    assertThat(file.series()).extracting(Series::name).containsExactly("Light, left (V)");
    assertThat(file.series().get(0).values()).containsExactly(0.0015, 7, 2);
    assertThat(file.series().get(0).sampleRateHz()).isEqualTo(500);
  }

  @Test
  void takesTheRateFromASettingAboveTheTable() {
    assertThat(read("Sample rate|2000", "a|b", "1|5", "7|3", "2|4").series())
        .extracting(Series::sampleRateHz)
        .containsExactly(2000.0, 2000.0);
  }

  @Test
  void neverTakesANumbersPointForAMarkOfThousands() {
    byte[] book = NativeFiles.xlsx(NativeFiles.sheet("a|b", "998|0,5", "1.002|1,25", "3|2,5"));
    ReadOptions comma = new ReadOptions(ReadOptions.Decimal.COMMA, null, null, null);

    for (SampleFile file : List.of(Saved.read(book), Saved.read(book, comma))) {
      assertThat(file.series().get(0).values()).containsExactly(998, 1.002, 3);
      assertThat(file.series().get(1).values()).containsExactly(0.5, 1.25, 2.5);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 45000.5})
  void readsTimesOfDayAsSuchAndNotAsSeconds(double start) {
    String[] rows = new String[41];
    Arrays.setAll(
        rows,
        n ->
            n == 0
                ? "Time|v"
                : "<c s='1'><v>" + (start + 2.0 * n / 86_400) + "</v></c>|" + (n % 3));

    assertThat(read(rows).series()).extracting(Series::sampleRateHz).containsExactly(0.5);
  }

  @Test
  void readsAFrequencyResponseAndLeavesOutSamplesBesideIt() {
    String bode = NativeFiles.sheet("Frequency (kHz)|Gain (dB)", "1|0", "10|-1", "100|-9");
    SampleFile file = Saved.read(NativeFiles.xlsx(bode, NativeFiles.sheet("v", "1", "5", "2")));

    assertThat(file.frequenciesHz()).containsExactly(1e3, 1e4, 1e5);
    assertThat(file.series()).extracting(Series::name).containsExactly("Gain (dB)");
    assertThat(file.warnings()).singleElement().asString().contains("[S2]", "left out");
  }

  @Test
  void namesTheRowOfAnErrorCell() {
    assertThatThrownBy(
            () -> read("a|b", "1|2", "7|3", "<c t='e'><v>#N/A</v></c>|4", "2|9", "5|1", "3|3"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("x.csv:4:");
  }

  @Test
  void namesSeriesByTheirSheetsAndSaysWhichSheetIsLeftOut() {
    String good = NativeFiles.sheet("v", "1", "5", "2");
    String damaged = NativeFiles.sheet("a|b", "1|2", "7|3", "oops|4", "2|9", "5|1", "3|3");
    SampleFile file = Saved.read(NativeFiles.xlsx(good, NativeFiles.sheet("Notes"), damaged, good));

    assertThat(file.series()).extracting(Series::name).containsExactly("S1.v", "S4.v");
    assertThat(file.warnings()).singleElement().asString().contains("x.csv[S3]:4:", "left out");
    assertThat(
            Saved.read(
                    NativeFiles.xlsx(
                        NativeFiles.sheet(), NativeFiles.sheet("Made in 2020 by us"), good))
                .series())
        .extracting(Series::name)
        .containsExactly("v");
  }

  @Test
  void resolvesNoOutsideEntity(@TempDir Path folder) throws IOException {
    Path outside = Files.writeString(folder.resolve("outside"), "424242");
    try (ServerSocketChannel server = ServerSocketChannel.open()) {
      server
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
          .configureBlocking(false);
      String address = "http://127.0.0.1:" + server.socket().getLocalPort() + "/a.dtd";
      for (String declaration :
          List.of(
              "[<!ENTITY e SYSTEM '" + outside.toUri() + "'>]",
              "SYSTEM '" + address + "'",
              "[<!ENTITY % p SYSTEM '" + address + "'> %p;]")) {
        byte[] book =
            NativeFiles.xlsx(
                "<!DOCTYPE worksheet " + declaration + ">" + NativeFiles.sheet("1", "&e;", "2"));

        assertThatThrownBy(() -> Saved.read(book))
            .isInstanceOf(InputException.class)
            .hasMessageContainingAll("xl/1.xml", "document type");
      }
      assertThat(server.accept()).isNull();
    }
  }
}
