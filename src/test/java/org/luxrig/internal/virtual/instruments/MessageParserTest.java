package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageParserTest {
  private static final String[] WORDS = {"SOUR1", "volt", "Offset", "DATA", "C1", "DAC16"};

  @TempDir Path folder;

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static String bytes(Random random, int count) {
    StringBuilder bytes = new StringBuilder();
    for (int i = 0; i < count; i++) {
      bytes.append(
          random.nextBoolean()
              ? pick(random, "\n", "\r", ";", ",", "\"", "#", " ")
              : (char) random.nextInt(256));
    }
    return bytes.toString();
  }

  @Test
  void anyCommandsSurviveBeingWrittenAsOneMessage() {
    Random random = new Random(1);
    for (int trial = 0; trial < 3000; trial++) {
      List<Command> commands = new ArrayList<>();
      StringJoiner message =
          new StringJoiner(pick(random, ";", " ; "), "", pick(random, "", "\n", "\r\n"));
      String branch = "";
      for (int left = random.nextInt(5); left >= 0; left--) {
        boolean relative = random.nextBoolean();
        String written =
            (random.nextBoolean() ? pick(random, WORDS) + ":" : "") + pick(random, WORDS);
        String header = (relative ? branch : "") + written;
        branch = header.replaceFirst("[^:]*$", "");
        List<String> parameters = new ArrayList<>();
        StringJoiner list = new StringJoiner(pick(random, ",", " , "), " ", "").setEmptyValue("");
        for (int count = random.nextInt(4); count > 0; count--) {
          String parameter =
              pick(
                  random,
                  "-1.5e-3 V",
                  "MAX",
                  "a;b, #15",
                  Console.asBlock(bytes(random, random.nextInt(30))));
          parameters.add(parameter);
          list.add(parameter.startsWith("a") ? '"' + parameter + '"' : parameter);
        }
        boolean isQuery = random.nextBoolean();
        commands.add(new Command(header, isQuery, parameters));
        message.add((relative ? "" : ":") + written + (isQuery ? "?" : "") + list);
      }
      assertThat(MessageParser.parse(message.toString(), Syntax.SCPI)).isEqualTo(commands);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "20mV, V, 0.02",
    "1.5VPP, V, 1.5",
    "2 MHz, HZ, 2e6",
    "5MS, S, 0.005",
    "1.4M, '', 1.4e6",
    "+.5E1, V, 5"
  })
  void numbersCarryUnits(String text, String unit, double expected) {
    assertThat(new Command("X", false, List.of(text)).number(0, unit))
        .isCloseTo(expected, withinPercentage(1e-9));
  }

  /** The headers are those of the model's own recipe, so that the parameters reach its code. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "keysight-33500 ! keysight-infiniivision ! VOLT VOLT:OFFS VOLT:HIGH OUTP OUTP:LOAD FREQ"
            + " FUNC FUNC:ARB:SRAT DATA:ARB:DAC *TRG ! CHAN1:SCAL CHAN1:OFFS CHAN1:PROB TIM:SCAL"
            + " TIM:POS WAV:POIN WAV:PRE WAV:DATA",
        "rigol-dg1000z ! rigol-ds1000z ! DATA:DAC16 BURS:NCYC OUTP VOLT ! CHAN1:SCAL TIM:SCAL"
            + " TIM:OFFS ACQ:MDEP WAV:STAR WAV:STOP WAV:PRE WAV:DATA SING TRIG:LEV",
        "siglent-sdg1000x ! siglent-sds1000x ! C1:OUTP C1:BSWV C1:WVDT WVDT C1:ARWV C1:BTWV ! TDIV"
            + " TRDL MSIZ WFSU TRSE C1:WF SARA C1:VDIV",
        "tektronix-afg ! tektronix-mso ! DATA DATA:DEF FREQ ! HOR:SCA HOR:RECO HOR:SAMPLER HOR:POS"
            + " DAT:STAR DAT:WID WFMO:XZERO WFMO:PT_OFF",
        "red-pitaya ! red-pitaya ! SOUR1:TRAC:DATA:DATA SOUR1:VOLT SOUR1:FREQ:FIX ! ACQ:DEC"
            + " ACQ:TRIG:DLY ACQ:TRIG:LEV ACQ:TRIG"
      })
  void nonsenseOnlyEverQueuesErrors(
      String generator, String scope, String generatorHeaders, String scopeHeaders) {
    InstrumentPair pair = new InstrumentPair(Console.rig(folder, Console.WIRE), generator, scope);
    Random random = new Random(2);
    for (int trial = 0; trial < 1000; trial++) {
      boolean first = random.nextBoolean();
      StringJoiner message =
          new StringJoiner(
              ",",
              pick(random, (first ? generatorHeaders : scopeHeaders).split(" ", -1))
                  + pick(random, " ", "? "),
              "");
      for (int count = random.nextInt(4); count > 0; count--) {
        message.add(
            pick(
                random,
                "0",
                "1",
                "-1",
                "1e999",
                "1e-999",
                "MIN",
                "MAX",
                "",
                "#15",
                "#9999999999",
                "EMEM",
                bytes(random, 6)));
      }
      Console console = new Console(first ? pair.generator() : pair.scope());
      console.raw(message.toString());
      assertThat(console.ask("*IDN?")).contains(",");
    }
  }
}
