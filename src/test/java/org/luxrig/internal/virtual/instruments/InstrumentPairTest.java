package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;

class InstrumentPairTest {
  private static final String KEYSIGHT = "keysight-33500";
  private static final String DS1000Z = "rigol-ds1000z";

  @TempDir Path folder;

  private record Bench(Console generator, Console scope, Observations seen) {}

  private Bench bench(String generator, String scope, String settings) {
    InstrumentPair pair = new InstrumentPair(Console.rig(folder, settings), generator, scope);
    return new Bench(new Console(pair.generator()), new Console(pair.scope()), pair.observations());
  }

  private Bench bench(String generator, String scope) {
    return bench(generator, scope, Console.WIRE);
  }

  /** The tolerance is half a code of the oscilloscope, and one of the generator. */
  @ParameterizedTest
  @CsvSource({
    "keysight-33500, keysight-infiniivision, 0.0021",
    "rigol-dg1000z, rigol-ds1000z, 0.0021",
    "rigol-dg1000z, rigol-dho, 0.0002",
    "siglent-sdg1000x, siglent-sds1000x, 0.0021",
    "tektronix-afg, tektronix-mso, 0.0002",
    "red-pitaya, red-pitaya, 0.0002",
    "red-pitaya, rigol-dho, 0.0002",
    "keysight-33500, red-pitaya, 0.0002"
  })
  void aBurstArrivesWithItsVoltsAndTimes(String generator, String scope, double tolerance) {
    Bench bench = bench(generator, scope);
    String fire = Recipes.load(generator, bench.generator);
    Recipes.arm(scope, bench.scope);
    assertThat(Recipes.isDone(scope, bench.scope)).isFalse();

    bench.generator.send(fire);

    assertThat(Recipes.isDone(scope, bench.scope)).isTrue();
    Recipes.read(scope, bench.scope).assertStairs(tolerance);
    assertThat(bench.seen.errors()).isEmpty();
    assertThat(bench.seen.uploads()).isOne();
    assertThat(bench.seen.isOutputOn()).isTrue();
    assertThat(bench.seen.hadAbandonedUpload() || bench.seen.hadEmptyUpload()).isFalse();
    assertThat(bench.seen.lowestVolts()).isCloseTo(0, within(1e-4));
    assertThat(bench.seen.highestVolts()).isCloseTo(1, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "keysight-33500 ! SOUR1:BURS:STAT OFF ! keysight-infiniivision ! :TRIG:SOUR CHAN3 | :SING |"
            + " :TRIG:FORC",
        "rigol-dg1000z ! :SOUR1:BURS OFF ! rigol-ds1000z ! :TRIG:EDGE:SOUR CHAN3 | :SING | :TFOR",
        "siglent-sdg1000x ! C1:BTWV STATE,OFF ! siglent-sds1000x ! TRSE EDGE,SR,C3,HT,OFF | ARM |"
            + " FRTR",
        "tektronix-afg ! SOUR1:BURS:STAT OFF ! tektronix-mso ! TRIG:A:EDGE:SOU CH3 | ACQ:STATE RUN"
            + " | TRIG FORC",
        "red-pitaya ! SOUR1:BURS:STAT CONTINUOUS | SOUR1:TRIG:INT ! red-pitaya ! ACQ:START |"
            + " ACQ:TRIG NOW"
      })
  void aForcedTriggerSeesALoopAtASeededPhase(
      String generator, String loop, String scope, String force) {
    List<double[]> records = new ArrayList<>();
    for (int run = 0; run < 2; run++) {
      Bench bench = bench(generator, scope);
      Recipes.load(generator, bench.generator);
      bench.generator.send(loop);
      Recipes.arm(scope, bench.scope);
      for (int shot = 0; shot < 2; shot++) {
        bench.scope.send(force);
        assertThat(Recipes.isDone(scope, bench.scope)).isTrue();
        Recipes.Trace trace = Recipes.read(scope, bench.scope);
        int cycle = (int) (Recipes.POINTS / Recipes.RATE_HZ / trace.periodSeconds());
        assertThat(StatUtils.mean(trace.volts(), 0, cycle))
            .isCloseTo(0.1 + 0.5 * 3.75 / 8, within(0.003));
        records.add(trace.volts());
      }
      assertThat(bench.seen.errors()).isEmpty();
    }
    assertThat(Arrays.equals(records.get(0), records.get(1))).isFalse();
    assertThat(Arrays.equals(records.get(1), records.get(3))).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "keysight-33500 ! VOLT 50 ! VOLT? ! 10",
        "keysight-33500 ! VOLT 2 | VOLT:OFFS 9 ! VOLT:OFFS? ! 4",
        "keysight-33500 ! volt 500 mVpp | output:load infinity ! source1:voltage? ! 1",
        "keysight-33500 ! VOLT:LIM:HIGH 0.4;STAT ON | VOLT 3 ! VOLT? ! 0.8",
        "keysight-33500 ! FUNC:ARB:SRAT 200e6;FILT OFF ! FUNC:ARB:SRAT? ! 62.5e6",
        "rigol-dg1000z ! :SOUR1:FUNC:ARB:SRAT 1e9 ! :FUNC:ARB:SRAT? ! 60e6",
        "tektronix-afg ! source1:frequency:fixed 40MHz ! FREQ? ! 25e6",
        "red-pitaya ! SOUR1:VOLT 0.8 | SOUR1:VOLT:OFFS 0.5 ! SOUR1:VOLT:OFFS? ! 0.2"
      })
  void aGeneratorClampsSilently(String model, String settings, String query, double expected) {
    Bench bench = bench(model, DS1000Z);
    bench.generator.send(settings);
    assertThat(bench.generator.number(query)).isCloseTo(expected, withinPercentage(1e-7));
    assertThat(bench.seen.errors()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "rigol-ds1000z ! :TIM:SCAL 0.0017 ! :TIM:SCAL? ! 0.002",
        "rigol-ds1000z ! :CHAN1:PROB 1 ! :CHAN1:SCAL? ! 0.1",
        "rigol-ds1000z ! :CHAN1:PROB 1 | :CHAN1:OFFS 7 ! :CHAN1:OFFS? ! 2",
        "rigol-ds1000z ! :ACQ:MDEP 1200000 | :CHAN2:DISP ON ! :ACQ:MDEP? ! 600000",
        "rigol-ds1000z ! :ACQ:MDEP 12000 | :STOP | :ACQ:MDEP 120000 ! :ACQ:MDEP? ! 12000",
        "rigol-ds1000z ! :ACQ:MDEP 24000000 | :TIM:SCAL 1e-5 ! :ACQ:SRAT? ! 1e9",
        "rigol-dho ! :ACQ:MDEP 10M | :TIM:SCAL 1e-5 ! :ACQ:MDEP? ! 125000",
        "keysight-infiniivision ! :CHAN1:SCAL 100 ! :CHANNEL1:SCALE? ! 5",
        "keysight-infiniivision ! :WAV:POIN:MODE RAW | :WAV:POIN MAX ! :WAV:POIN? ! 62500",
        "keysight-infiniivision ! :STOP | :WAV:POIN:MODE RAW | :WAV:POIN MAX ! :WAV:POIN? ! 4e6",
        "tektronix-mso ! HEAD 0 | HOR:SCA 1e-7 | HOR:RECO 1e6 ! HOR:RECO? ! 6250",
        "siglent-sds1000x ! CHDR OFF | TDIV 1MS | MSIZ 1.4M | C2:TRA ON ! SANU? C1 ! 700000"
      })
  void aScopeClampsSilently(String model, String settings, String query, double expected) {
    Bench bench = bench(KEYSIGHT, model);
    bench.scope.send(settings);
    assertThat(bench.scope.number(query)).isCloseTo(expected, withinPercentage(1e-7));
    assertThat(bench.seen.errors()).isEmpty();
  }

  @Test
  void aLoadOfFiftyOhmDoublesTheLevelsAndTheOffset() {
    Bench bench = bench(KEYSIGHT, DS1000Z);
    bench.generator.send("OUTP:LOAD 50 | VOLT 1 | VOLT:OFFS 0.75");
    assertThat(bench.seen.highestVolts()).isNegative();

    bench.generator.send("OUTP ON | *RST");

    assertThat(bench.seen.lowestVolts()).isCloseTo(0.5, within(1e-6));
    assertThat(bench.seen.highestVolts()).isCloseTo(2.5, within(1e-6));
    assertThat(bench.seen.isOutputOn()).isFalse();
  }

  @Test
  void anUnknownQueryGetsAnErrorAndNoReply() {
    Bench bench = bench(KEYSIGHT, "tektronix-mso");
    bench.generator.send("VOLTA? | VOLT:OFFS 0;VOLT 1");
    bench.scope.send("SYST:ERR?");

    assertThat(bench.generator.ask("SYST:ERR?;ERR?;ERR?"))
        .isEqualTo("-113,\"Undefined header\";-113,\"Undefined header\";+0,\"No error\"");
    assertThat(bench.scope.ask("*ESR?;ALLEV?")).isEqualTo("32;:ALLEV 113,\"Undefined header\"");
    assertThat(bench.seen.errors()).hasSize(3);
  }

  @Test
  void keysightRefusesAReusedNameAndAFullMemory() {
    Console generator = bench(KEYSIGHT, DS1000Z).generator;
    String upload = "DATA:ARB:DAC a, 0, 1, 2, 3, 4, 5, 6, 7";
    generator.send(upload + " | " + upload);
    assertThat(generator.ask("SYST:ERR?")).startsWith("+786");
    generator.send("DATA:ARB:DAC b," + Console.asBlock("\0".repeat(1 << 21)));
    assertThat(generator.ask("SYST:ERR?")).startsWith("-223");
    generator.send("DATA:VOL:CLE | " + upload);
    assertThat(generator.ask("SYST:ERR?")).startsWith("+0");
  }

  @Test
  void rigolChecksItsPacketsAndLosesTheCommandAfterTheLast() {
    Bench bench = bench("rigol-dg1000z", DS1000Z);
    IntFunction<String> points = count -> Console.asBlock("\0".repeat(2 * count));
    String upload = ":DATA:DAC16 VOLATILE,";
    bench.generator.send(
        upload + "END," + points.apply(7) + " | " + upload + "END," + points.apply(16_385));
    assertThat(bench.seen.errors()).hasSize(2);

    bench.generator.send(upload + "END," + points.apply(8) + " | :VOLT 1");
    assertThat(bench.generator.number(":VOLT?")).isEqualTo(5);
    assertThat(bench.seen.hadAbandonedUpload()).isFalse();

    bench.generator.send(upload + "CON," + points.apply(8) + " | :VOLT 1");
    assertThat(bench.generator.number(":VOLT?")).isEqualTo(1);
    assertThat(bench.seen.hadAbandonedUpload()).isTrue();
    assertThat(bench.seen.uploads()).isOne();
  }

  @Test
  void siglentEchoesHeadersAndQueuesASpuriousError() {
    Bench bench = bench("siglent-sdg1000x", "siglent-sds1000x");
    bench.generator.send("C1:SRATE MODE,TARB,VALUE,50e6 | C1:ARWV NAME,missing");

    assertThat(bench.generator.ask("C1:OUTP?")).isEqualTo("C1:OUTP OFF,LOAD,HZ,PLRT,NOR");
    assertThat(bench.generator.ask("C1:SRATE?")).isEqualTo("C1:SRATE MODE,TARB,VALUE,30000000Sa/s");
    assertThat(bench.generator.ask("C1:ARWV?")).doesNotContain("missing");
    assertThat(bench.generator.ask("SYST:ERR?")).startsWith("-108");
    assertThat(bench.seen.errors()).isEmpty();
    assertThat(bench.scope.raw("C1:WF? DAT2"))
        .startsWith("C1:WF DAT2,#9000014000")
        .endsWith("\n\n");

    bench.generator.send("C1:WVDT WVNM,a,WAVEDATA,");
    assertThat(bench.seen.hadEmptyUpload()).isTrue();
  }

  @Test
  void redPitayaTakesExactlyOneBufferAndIsOneInstrument() {
    Bench bench = bench("red-pitaya", "red-pitaya");
    bench.generator.send("SOUR1:TRAC:DATA:DATA " + "0,".repeat(16_382) + "0");

    assertThat(bench.scope.raw("SYST:ERR?\r\n")).startsWith("-222").endsWith("\r\n");
    assertThat(bench.seen.uploads()).isZero();
    bench.scope.send("ACQ:DATA:FORMAT BIN | ACQ:START | ACQ:TRIG NOW");
    assertThat(bench.scope.block("ACQ:SOUR1:DATA?").getFloat(4 * 16_383))
        .isCloseTo(0.1f, within(1e-4f));
  }

  @Test
  void rigolGivesItsMemoryOnlyWhenStoppedAndInPieces() {
    Bench bench = bench(KEYSIGHT, DS1000Z);
    bench.scope.send(":TIM:SCAL 0.001 | :ACQ:MDEP 1200000 | :WAV:MODE RAW | :WAV:STOP 250000");
    assertThat(bench.scope.block(":WAV:DATA?").limit()).isEqualTo(1200);
    bench.scope.send(":STOP");
    ByteBuffer codes = bench.scope.block(":WAV:DATA?");
    assertThat(codes.limit()).isEqualTo(250_000);
    // The dark reading of 0.1 V shows as 1 V, since the probe factor starts at 10.
    assertThat((codes.get(0) & 0xFF) - 127).isEqualTo(25);
    assertThat(bench.scope.raw(":WAV:STOP 250001;DATA?")).isEqualTo("#9000000000\n");
    assertThat(bench.scope.ask(":SING;:TRIG:STAT?;STAT?")).isEqualTo("STOP;WAIT");
  }

  @Test
  void theDhoIsBusyOnceAfterASetting() {
    assertThat(bench(KEYSIGHT, "rigol-dho").scope.ask(":RUN;*OPC?;*OPC?")).isEqualTo("0;1");
  }

  @Test
  void codesClipAtTheRails() {
    Console scope = bench(KEYSIGHT, "keysight-infiniivision").scope;
    scope.send(":CHAN1:SCAL 0.01");
    assertThat(scope.block(":WAV:DATA?").get(0) & 0xFF).isEqualTo(255);
    scope.send(":CHAN1:OFFS 1");
    assertThat(scope.block(":WAV:DATA?").get(0)).isEqualTo((byte) 1);
  }

  @Test
  void anEdgeTriggerNeedsTheSignalToCrossItsLevel() {
    Bench bench = bench(KEYSIGHT, DS1000Z);
    String fire = Recipes.load(KEYSIGHT, bench.generator);
    Recipes.arm(DS1000Z, bench.scope);
    bench.scope.send(":TRIG:EDGE:SOUR CHAN1 | :TRIG:EDGE:LEV 0.7");
    bench.generator.send(fire);
    assertThat(Recipes.isDone(DS1000Z, bench.scope)).isFalse();

    bench.scope.send(":TRIG:EDGE:LEV 0.35 | :TRIG:EDGE:SLOP NEG");
    bench.generator.send(fire);

    assertThat(Recipes.isDone(DS1000Z, bench.scope)).isTrue();
    Recipes.Trace trace = Recipes.read(DS1000Z, bench.scope);
    assertThat(trace.at(-1e-6)).isCloseTo(0.6, within(0.003));
    assertThat(trace.at(1e-6)).isCloseTo(0.1, within(0.003));
  }

  @Test
  void theRoomChangesAfterSoManyBursts() {
    String later = Bed.rig(folder, Console.WIRE.replace("gain = 0.5", "gain = 0.25"));
    Bench bench =
        bench(
            KEYSIGHT,
            DS1000Z,
            Console.WIRE + "; later.after-bursts = 2; later.rig = '" + later + "'");
    String fire = Recipes.load(KEYSIGHT, bench.generator);
    for (double peak : new double[] {0.6, 0.6, 0.35}) {
      Recipes.arm(DS1000Z, bench.scope);
      bench.generator.send(fire);
      assertThat(StatUtils.max(Recipes.read(DS1000Z, bench.scope).volts()))
          .isCloseTo(peak, within(0.003));
    }
  }

  @Test
  void aFastReceiverClockStretchesTheBurst() {
    Bench bench = bench(KEYSIGHT, DS1000Z, Console.WIRE + "; receiver.clock-offset-ppm = 10000");
    String fire = Recipes.load(KEYSIGHT, bench.generator);
    Recipes.arm(DS1000Z, bench.scope);
    bench.generator.send(fire);

    Recipes.Trace trace = Recipes.read(DS1000Z, bench.scope);
    double edgeSeconds = 1.01 * 6 * Recipes.STAIR_POINTS / Recipes.RATE_HZ;
    assertThat(trace.at(edgeSeconds - 1e-6)).isLessThan(0.2);
    assertThat(trace.at(edgeSeconds + 1e-6)).isGreaterThan(0.5);
  }
}
