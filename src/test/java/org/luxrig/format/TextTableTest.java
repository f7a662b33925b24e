package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.InputException;
import org.luxrig.internal.table.CsvDialect;
import org.luxrig.internal.table.RowParser;
import org.luxrig.internal.table.RowShape;
import org.luxrig.internal.table.SizeLimits;

/**
 * Tables written from descriptions of instruments' layouts, and damaged ones. A tilde is a line
 * break.
 */
class TextTableTest {
  private static SampleFile read(String text) {
    return Saved.read(text.replace('~', '\n'));
  }

  private static Series last(SampleFile file) {
    return file.series().get(file.series().size() - 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LECROYWR8254,1234,Waveform~Segments,1,SegmentSize,3~Segment,TrigTime,TimeSinceSegment1~#1,03-Mar-2021"
            + " 12:00:01,0~Time,Ampl~-5e-4,0.25~0,-0.015~5e-4,3~",
        "Time [s],Channel 0~0.000000000,0.25~0.000500000,-0.015~0.001000000,3~",
        "\"Record Length\",3,\"Points\",0,0.25~\"Sample Interval\",5e-4,s,5e-4,-0.015~\"Trigger"
            + " Point\",0,\"Samples\",1e-3,3~",
        "CH1V,t0 =-1e-3s, tInc = 5e-4,~0.25,,~-0.015,,~3,,~",
        "# Sample rate: 2 kHz~0.25~-0.015~3~",
        "Sample Interval (us);500~Volt~0,25~-0,015~3~",
        "sep=;~Zeit;Kanal A~(ms);(V)~~0;0,25~0,5;-0,015~1;3~",
        "Temps (µs)\tTension~0\t0,25~500\t-0,015~1 000\t3~",
        "Время (мс),U~0,0.25~0.5,-0.015~1,3~",
        "时间,电压~0,0.25~0.0005,-0.015~0.001,3~",
        "Amser (ms),Foltedd~0,0.25~0.5,-0.015~1,3~",
        "TIME,CH1~0,0.25~0.0005,-0.015~0.001,3~",
        "time_us,v~0,0.25~500,-0.015~1000,3~",
        "v,Source (ms)~0.25,0~-0.015,0.5~3,1~",
        "t,v~0 ms,250 mV~0.5 ms,-15 mV~1 ms,3 V~",
        "0 ms 250 mV~500 us -15 mV~1 ms 3 V~",
        "time (ms),v (V)~0,250mV~500us,-15mV~1,3~",
        "time v~0 250m~500u -15m~1m 3~",
        "Time (ms)  Level (V)~0  0.25~0.5  -0.015~1  3~",
        ",time,v~0,0,0.25~1,0.0005,-0.015~2,0.001,3~",
        "time (ms);v~0;0.25~0,5;-0.015~1;3~",
        "x-axis,1~second,Volt~-5e-4,~0,0.25~5e-4,-0.015~1e-3,3~1.5e-3,~",
        "Time interval\t\t  :,500.00uS~~index,CH1_Voltage(V)~0,0.25~1,-0.015~2,3~",
        "Time (milliseconds),v (Volt)~0 ms,250 mV~0.5 ms,-15 mV~1 ms,3 V~",
        "time,v~0.0 mS,0.25 Volts~0.5 mS,-15 millivolts~1.0 mS,3 Volts~",
        "in s,C1 in V~0,0.25~5e-4,-0.015~1e-3,3~",
        "Frequenz;Kanal A~(ms);(V)~~0;0,25~0,5;-0,015~1;3~",
        "Frequency,Channel A~(us),(V)~~0,0.25~500,-0.015~1000,3~",
        "time,Frequency (Hz)~0,0.25~0.0005,-0.015~0.001,3~",
        "time,v;~0,0.25;~0.0005,-0.015;~0.001,3;~",
        "time\tv~0\t0.25,~0.0005\t-0.015,~0.001\t3,~",
        "fs;2000~0,25;~-0,015;~3;~",
        "ready~micros:0,A0:0.25~micros:500,A0:-0.015~micros:1000,A0:3~"
      })
  void findsTheTableAndItsRateFromTheStructure(String text) {
    Series series = read(text).choose(null, "rx");

    assertThat(series.values()).containsExactly(0.25, -0.015, 3);
    assertThat(series.sampleRateHz()).isEqualTo(2000);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251, Время (мс)",
    "GBK, 时间(ms)",
    "Shift_JIS, 時間(ms)",
    "windows-1250, Čas [ms]"
  })
  void knowsTheTimeInALegacyCodePage(String page, String name) {
    byte[] content = (name + ";U\n0;1\n2;5\n4;3\n").getBytes(Charset.forName(page));

    assertThat(Saved.read(content).choose(null, "rx").sampleRateHz()).isEqualTo(500);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "12:00:01.123 -> 512~12:00:01.123 -> 498~12:00:01.170 -> 730~",
        "12:00:01.000 -> Starting~12:00:01.123 -> A0:512~12:00:01.123 -> A0:498~12:00:01.170 ->"
            + " A0:730~12:00:01.170 -> A",
        "ets Jun  8 2016 00:22:57~rst:0x1 (POWERON_RESET),boot:0x13~load:0x3fff0018,len:4~Baud:"
            + " 9600~A0:512~A0:498~A0:730~",
        "\0\u00ff\u00fd~Logger v1.02~512~498~730~",
        "0:77~A0:512~A0:498~A0:730~A0:",
        "7~x: 3 y: 512~x: 9 y: 498~x: 4 y: 730~x: 4",
        "DATA:3,0,512;~DATA:9,0,498;~DATA:4,0,730;~",
        "a,b;~3,512;~9,498;~4,730;~",
        "12~3,512~9,498~4,730~4,",
        "Starting~3, 512~9, 498~41, 730~4"
      })
  void readsASerialMonitorsLog(String text) {
    Series series = last(read(text));

    assertThat(series.values()).containsExactly(512, 498, 730);
    assertThat(series.sampleRateHz()).isNull();
  }

  @Test
  void timesOfDayGiveARateAcrossMidnight() {
    String log =
        Saved.rows(
            200,
            i ->
                "%s.%s00 -> %s"
                    .formatted(
                        i < 100 ? "23:59:5" + i / 10 : "00:00:0" + (i - 100) / 10,
                        i % 10,
                        i * 37 % 100));

    assertThat(last(read(log)).sampleRateHz()).isEqualTo(10);
  }

  @Test
  void rowsCutWithinANumberAreLeftOutWithAWarning() {
    String log = Saved.rows(20, i -> (1000 + 10 * i) + " 2." + (500 + i * 7 % 10));

    SampleFile file = read(log.substring(2, log.length() - 3));

    assertThat(file.choose(null, "rx").values()).hasSize(18).startsWith(2.507).endsWith(2.506);
    assertThat(file.warnings()).filteredOn(warning -> warning.contains("cut")).hasSize(2);
  }

  @Test
  void anUnnamedColumnThatRisesEvenlyIsTheTime() {
    String log = Saved.rows(50, i -> 20 * i + "\t" + i * 37 % 11);

    assertThat(read(log).choose(null, "rx").sampleRateHz()).isNull();
    assertThat(last(Saved.read(log, new ReadOptions(null, "ms", null, null))).sampleRateHz())
        .isEqualTo(50);
    assertThat(Saved.read(log, new ReadOptions(null, null, "none", null)).series()).hasSize(2);
  }

  @Test
  void aRampOrADriveColumnStaysASeries() {
    assertThat(read(Saved.rows(50, i -> "" + i)).choose(null, "rx").values()).hasSize(50);
    assertThat(read(Saved.rows(50, i -> i + "\t" + Math.tanh(i / 20.0))).series()).hasSize(2);
    assertThat(read("code,light~" + Saved.rows(50, i -> i + "," + i * 37 % 11)).series())
        .hasSize(2);
    assertThat(read(Saved.rows(3000, i -> i % 2500 + "\t" + i * 37 % 11)).series()).hasSize(2);
    assertThat(read("width (ms),v~3,1~1,2~2,5~").series()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({"%.5f, 1e6", "%.6f, 2.5e6", "%.6f, 8e5", "%.2e, 1e6", "%.4e, 48000"})
  void roundedTimesGiveTheCleanRate(String format, double rateHz) {
    String text =
        "time,v~"
            + Saved.rows(5000, i -> String.format(Locale.ROOT, format + ",%d", i / rateHz, i % 7));

    assertThat(last(read(text)).sampleRateHz()).isEqualTo(rateHz);
  }

  @Test
  void timesThatGiveNoRateNeedOneStated() {
    String coarse = "time,v\n" + Saved.rows(100, i -> (i < 50 ? "0.00," : "0.01,") + i % 7);
    String lostRow = "time,v\n" + Saved.rows(5000, i -> (i < 3000 ? i : i + 1) + ".0," + i % 7);
    String lostRounded =
        "time,v\n" + Saved.rows(5000, i -> (i < 3000 ? i : i + 100) / 10 + ".0," + i % 7);

    assertThatThrownBy(() -> read(coarse)).hasMessageContainingAll("too coarsely", "--rate");
    for (String text : List.of(lostRow, lostRounded)) {
      assertThatThrownBy(() -> read(text))
          .hasMessageContainingAll("evenly at sample 3001", "--rate");
    }
    assertThat(last(Saved.read(coarse, ReadOptions.AUTO.withRate(1e4))).sampleRateHz())
        .isEqualTo(1e4);
    assertThat(last(Saved.read(lostRow, ReadOptions.AUTO.withRate(1.0))).values()).hasSize(5000);
    assertThat(last(read("Sample Interval,1e-4~" + coarse)).sampleRateHz()).isEqualTo(1e4);
  }

  @Test
  void aMarkThatMayGroupThousandsNeedsTheFlag() {
    String text = "a\tb\n998\t1\n1,002\t2\n";

    assertThatThrownBy(() -> read(text)).hasMessageContainingAll("1,002", "--decimal");
    assertThat(
            Saved.read(text, new ReadOptions(ReadOptions.Decimal.POINT, null, null, null))
                .choose("a", "rx")
                .values())
        .containsExactly(998, 1002);
    assertThat(
            Saved.read(text, new ReadOptions(ReadOptions.Decimal.COMMA, null, null, null))
                .choose("a", "rx")
                .values())
        .containsExactly(998, 1.002);
    assertThat(read("a;b~998;0,5~1.002;2~").choose("a", "rx").values()).containsExactly(998, 1002);
  }

  @Test
  void aDecimalCommaMayFirstAppearFarDown() {
    assertThat(last(read("a;b~" + "1;0~".repeat(3000) + "1;0,5~")).values())
        .hasSize(3001)
        .endsWith(0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "v~1~2~~4~5~ | x.csv:4: is empty",
        "~2~3~ | x.csv:1: is empty",
        "time,v~0,~1,~2,~3,~4,~ | only column of numbers",
        "v~~2~3~ | x.csv:2: is empty",
        "v~1~2~#VALUE!~ | x.csv:4: '#VALUE!'",
        "fs = 100~0 4~7 1~14 3~ | --time-column none",
        "0,5~2,25~ | --decimal comma",
        "Points,9~a,b~1,2~3,4~ | claims 9 samples, but it holds 2",
        "n,v~0,1.5~1,2~2,1~9,4~ | rows may be missing"
      })
  void nothingIsLeftOutOrAssumedInSilence(String text, String warning) {
    assertThat(read(text).warnings()).anyMatch(one -> one.contains(warning));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,b~1,2.5~3,~4,5~6,7~ | x.csv:3:",
        "a,b~1,2.5~3,4,5~4,5~6,7~ | x.csv:3:",
        "a,b~1,2.5~a,b~4,5~ | x.csv:3:",
        "v~about 0.25~1~2~ | x.csv:2:",
        "v~1 V~2 A~3 V~ | x.csv:3:",
        "v~1~\"\"~3~ | x.csv:3: this cell is empty",
        "v~\"\"~2~3~ | x.csv:2: this cell is empty",
        "time (min),v~0 s,1~30 s,2~ | the units in",
        "time\tv~0\t1~1\t2~Step Information: R=2~0\t1~1\t3~ | x.csv:4: a second run",
        "v~1 mV~2~3 mV~ | x.csv:3:",
        "A0:1~A0:2~A1:3~A0:4~ | x.csv:3:",
        "v~nan~NaN~inf~ | every sample is NaN",
        "'' | is empty"
      })
  void damageIsRefusedWithItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesWhatIsBeyondTheLimits() {
    byte[] noise = new byte[5000];
    new Random(1).nextBytes(noise);

    assertThatThrownBy(() -> Saved.read(noise)).hasMessageContaining("binary data");
    assertThatThrownBy(() -> read("1~" + "7".repeat(SizeLimits.LINE_CHARACTERS + 1)))
        .hasMessageContaining("x.csv:2: has more than 33,554,432 characters");
    assertThatThrownBy(() -> read("a,".repeat(5000) + ("~" + "1.5,".repeat(5000)).repeat(3)))
        .hasMessageContaining("4,096 columns");
  }

  @Test
  void levelsAboveBareNumbersAreNames() {
    assertThat(read("5V,3V~1.5,2~3,4~").choose("3V", "rx").values()).containsExactly(2, 4);
  }

  @Test
  void aLongRowIsASeries() {
    assertThat(read("0.5,1.5,".repeat(5000)).choose(null, "rx").values()).hasSize(10_000);
  }

  @Property(seed = "4", tries = 30)
  void aDamagedRowAnywhereIsNamedByItsLine(
      @ForAll @IntRange(min = 1, max = 8998) int row, @ForAll @IntRange(max = 3) int ending) {
    String text =
        ("t,v\n" + Saved.rows(9000, i -> i + (i == row ? ",1.2.3" : ",0.125")))
            .replace("\n", List.of("\n", "\r\n", "\r", "\r\r\n").get(ending));

    assertThatThrownBy(() -> Saved.read(text)).hasMessageContaining("x.csv:" + (row + 2) + ":");
  }

  @Property(seed = "5", tries = 3000)
  void thePlainParserAgreesWithTheGeneralOne(
      @ForAll @Size(max = 7)
          List<@Chars({'1', '2', '0', ',', ';', '.', '"', ' ', 'e', '-'}) Character> letters,
      @ForAll @Chars({',', ';', ' '}) char separator) {
    String line =
        letters.stream().map(String::valueOf).collect(Collectors.joining()) + separator + "5";
    RowShape shape =
        new RowShape(
            new CsvDialect(separator, separator == ';', false), new int[] {0, 1}, List.of("", ""));
    double[] fast = new double[2];
    double[] general = new double[2];

    if (new RowParser(shape, List.of()).parsePlain(line.toCharArray(), 0, line.length(), fast)) {
      assertThat(new RowParser(shape, List.of()).parse(line, general)).isTrue();
      assertThat(fast).containsExactly(general);
    }
  }
}
