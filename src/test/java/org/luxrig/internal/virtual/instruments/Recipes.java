package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Each maker's commands and formulae for playing a burst and recording it, from its manuals. */
final class Recipes {
  static final double RATE_HZ = 1e6;
  static final int POINTS = 16_384;
  static final int STAIR_POINTS = 2048;

  /** Each lasts 2.048 ms. */
  private static final double[] STAIRS = {0.25, 1, 0, 0.5, 0.75, 0.125, 0.875, 0.25};

  private static final double[] LEVELS =
      IntStream.range(0, POINTS).mapToDouble(i -> STAIRS[i / STAIR_POINTS]).toArray();

  private Recipes() {}

  /** Volts, evenly spaced in seconds from the trigger. */
  record Trace(double startSeconds, double periodSeconds, double[] volts) {
    static Trace of(double start, double period, int count, IntToDoubleFunction volts) {
      return new Trace(start, period, IntStream.range(0, count).mapToDouble(volts).toArray());
    }

    double at(double seconds) {
      return volts[(int) ((seconds - startSeconds) / periodSeconds)];
    }

    /**
     * Checks both ends of every stair through {@link Console#WIRE}, and the rest before and after.
     */
    void assertStairs(double tolerance) {
      for (int stair = -1; stair <= STAIRS.length; stair++) {
        double expected = 0.1 + 0.5 * STAIRS[Math.floorMod(stair, STAIRS.length)];
        for (double point :
            new double[] {
              stair < 0 ? 1000 : 25, stair == STAIRS.length ? 1000 : STAIR_POINTS - 25
            }) {
          assertThat(at((stair * STAIR_POINTS + point) / RATE_HZ))
              .as("stair %d", stair)
              .isCloseTo(expected, within(tolerance));
        }
      }
    }
  }

  /** Loads the stairs from 0 to 1 V, switches the output on, and returns the command that fires. */
  static String load(String model, Console generator) {
    String levels =
        " | SOUR1:VOLT 1 | SOUR1:VOLT:OFFS 0.5 | SOUR1:BURS:MODE TRIG | SOUR1:BURS:NCYC 1";
    switch (model) {
      case "keysight-33500" -> {
        generator.send("OUTP1 OFF | OUTP1:LOAD INF | SOUR1:DATA:VOL:CLE | FORM:BORD SWAP");
        generator.raw(
            "SOUR1:DATA:ARB:DAC stairs," + block(-32_767, 32_767, ByteOrder.LITTLE_ENDIAN));
        generator.send(
            "SOUR1:FUNC:ARB stairs | SOUR1:FUNC ARB | SOUR1:FUNC:ARB:FILT OFF | SOUR1:FUNC:ARB:SRAT"
                + " 1e6"
                + levels
                + " | SOUR1:VOLT:LIM:HIGH 1 | SOUR1:VOLT:LIM:LOW 0 | SOUR1:VOLT:LIM:STAT ON"
                + " | TRIG1:SOUR BUS | SOUR1:BURS:STAT ON | OUTP1 ON");
        return "*TRG";
      }
      case "rigol-dg1000z" -> {
        generator.send(":OUTP1 OFF | :OUTP1:IMP INF | :SOUR1:FUNC:ARB:MODE SRAT");
        String bytes = Console.words(LEVELS, 0, 16_383, ByteOrder.LITTLE_ENDIAN);
        generator.raw(
            ":SOUR1:DATA:DAC16 VOLATILE,CON," + Console.asBlock(bytes.substring(0, POINTS)));
        generator.raw(":SOUR1:DATA:DAC16 VOLATILE,END," + Console.asBlock(bytes.substring(POINTS)));
        generator.ask("*OPC?");
        generator.send(
            ":SOUR1:FUNC:ARB:SRAT 1e6"
                + levels
                + " | :SOUR1:BURS:TRIG:SOUR MAN | :SOUR1:BURS:IDLE FPT | :SOUR1:BURS ON | :OUTP1"
                + " ON");
        return ":SOUR1:BURS:TRIG:IMM";
      }
      case "siglent-sdg1000x" -> {
        generator.send("C1:OUTP OFF | C1:OUTP LOAD,HZ");
        generator.raw(
            "C1:WVDT WVNM,stairs,WAVEDATA,"
                + Console.words(LEVELS, -32_768, 32_767, ByteOrder.LITTLE_ENDIAN));
        generator.send(
            "C1:ARWV NAME,stairs | C1:BSWV AMP,1 | C1:BSWV OFST,0.5 | C1:SRATE MODE,TARB"
                + " | C1:SRATE VALUE,1e6 | C1:BTWV STATE,ON | C1:BTWV GATE_NCYC,NCYC"
                + " | C1:BTWV TRSR,MAN | C1:BTWV TIME,1 | C1:OUTP ON");
        return "C1:BTWV MTRIG";
      }
      case "tektronix-afg" -> {
        generator.send("OUTP1:STAT OFF | OUTP1:IMP INF | DATA:DEF EMEM,16384");
        generator.raw("DATA:DATA EMEM," + block(0, 16_382, ByteOrder.BIG_ENDIAN));
        generator.send(
            "SOUR1:FUNC:SHAP EMEM | SOUR1:FREQ 61.03515625"
                + levels.replace("VOLT 1", "VOLT:AMPL 1.0VPP")
                + " | SOUR1:VOLT:LIM:HIGH 1 | SOUR1:VOLT:LIM:LOW 0 | TRIG:SOUR EXT"
                + " | SOUR1:BURS:STAT ON | OUTP1:STAT ON");
        return "*TRG";
      }
      default -> {
        generator.send(
            "GEN:RST | SOUR1:FUNC ARBITRARY | SOUR1:TRAC:DATA:DATA "
                + DoubleStream.of(LEVELS)
                    .mapToObj(level -> Double.toString(2 * level - 1))
                    .collect(Collectors.joining(","))
                + " | SOUR1:FREQ:FIX 61.03515625 | SOUR1:VOLT 0.25 | SOUR1:VOLT:OFFS 0.25"
                + " | SOUR1:BURS:STAT BURST | SOUR1:BURS:NCYC 1 | SOUR1:BURS:NOR 1"
                + " | SOUR1:INITValue 0.125 | SOUR1:BURS:LASTValue 0.125 | OUTPUT1:STATE ON");
        return "SOUR1:TRIG:INT";
      }
    }
  }

  private static String block(int least, int most, ByteOrder order) {
    return Console.asBlock(Console.words(LEVELS, least, most, order));
  }

  /** Arms on the sync at channel 2, for a record from at least 2 ms before to 18 ms after. */
  static void arm(String model, Console scope) {
    String channel =
        ":RUN | :CHAN1:DISP ON | :CHAN1:PROB 1 | :CHAN1:COUP DC | :CHAN1:SCAL 0.1 | :TIM:SCAL"
            + " 0.002";
    scope.send(
        switch (model) {
          case "rigol-ds1000z", "rigol-dho" ->
              channel
                  + " | :CHAN1:OFFS -0.35 | :TIM:OFFS 0.008 | :ACQ:MDEP 100k | :TRIG:MODE EDGE"
                  + " | :TRIG:EDGE:SOUR CHAN2 | :TRIG:EDGE:SLOP POS | :TRIG:EDGE:LEV 1.5 | :SING";
          case "keysight-infiniivision" ->
              channel
                  + " | :CHAN1:OFFS 0.35 | :TIM:POS 0.008 | :TRIG:SOUR EXT | :TRIG:SLOP POS"
                  + " | :TRIG:LEV 1.5 | :SING";
          case "tektronix-mso" ->
              "HEAD 0 | SEL:CH1 ON | CH1:COUP DC | CH1:POS 0 | CH1:SCA 0.1 | CH1:OFFS 0.35"
                  + " | HOR:MODE MAN | HOR:MODE:SAMPLER 1e6 | HOR:MODE:RECO 20000 | HOR:DEL:MOD OFF"
                  + " | HOR:POS 10 | ACQ:MOD SAM | TRIG:A:TYP EDGE | TRIG:A:MOD NORM"
                  + " | TRIG:A:EDGE:SOU CH2 | TRIG:A:EDGE:SLO RIS | TRIG:A:LEV:CH2 1.5"
                  + " | ACQ:STOPA SEQ | ACQ:STATE RUN";
          case "siglent-sds1000x" ->
              "CHDR OFF | TRMD AUTO | C1:TRA ON | C1:ATTN 1 | C1:CPL D1M | C1:VDIV 100MV"
                  + " | C1:OFST -0.35V | TDIV 5MS | TRDL 0 | MSIZ 140K | TRSE EDGE,SR,C2,HT,OFF"
                  + " | C2:TRSL POS | C2:TRLV 1.5 | TRMD SINGLE";
          default ->
              "ACQ:RST | ACQ:DEC 512 | ACQ:SOUR1:GAIN LV | ACQ:DATA:UNITS VOLTS | ACQ:TRIG:LEV 0.5"
                  + " | ACQ:TRIG:DLY 4096 | ACQ:START | ACQ:TRIG AWG_PE";
        });
  }

  static boolean isDone(String model, Console scope) {
    return switch (model) {
      case "rigol-ds1000z", "rigol-dho" ->
          scope.ask(":TRIG:STAT?;:TRIG:STAT?;:TRIG:STAT?").endsWith("STOP");
      case "keysight-infiniivision" -> ((int) scope.number(":OPER:COND?") & 8) == 0;
      case "tektronix-mso" -> scope.ask("ACQ:STATE?").equals("0");
      case "siglent-sds1000x" -> scope.ask("SAST?").equals("Stop");
      default ->
          scope.ask("ACQ:TRIG:STAT?").equals("TD") && scope.ask("ACQ:TRIG:FILL?").equals("1");
    };
  }

  static Trace read(String model, Console scope) {
    return switch (model) {
      case "rigol-ds1000z", "rigol-dho" -> readRigol(scope, model.equals("rigol-dho"));
      case "keysight-infiniivision" -> {
        scope.send(
            ":WAV:SOUR CHAN1 | :WAV:POIN:MODE RAW | :WAV:POIN 100000 | :WAV:FORM WORD | :WAV:UNS 1"
                + " | :WAV:BYT MSBF");
        double[] pre = scope.numbers(":WAV:PRE?");
        ByteBuffer codes = scope.block(":WAV:DATA?");
        yield Trace.of(
            pre[5], pre[4], (int) pre[2], i -> (codes.getChar(2 * i) - pre[9]) * pre[7] + pre[8]);
      }
      case "tektronix-mso" -> {
        scope.send("DAT:SOU CH1 | DAT:ENC RIB | DAT:WID 2 | DAT:STAR 1 | DAT:STOP 20000");
        double[] scale =
            Stream.of("YOFF", "YMULT", "YZERO", "PT_OFF", "XINCR", "XZERO", "NR_PT")
                .mapToDouble(name -> scope.number("WFMO:" + name + "?"))
                .toArray();
        ByteBuffer codes = scope.block("CURV?");
        yield Trace.of(
            scale[5] - scale[3] * scale[4],
            scale[4],
            (int) scale[6],
            i -> (codes.getShort(2 * i) - scale[0]) * scale[1] + scale[2]);
      }
      case "siglent-sds1000x" -> {
        scope.send("WFSU SP,1,NP,0,FP,0");
        ByteBuffer codes = scope.block("C1:WF? DAT2");
        yield Trace.of(
            -7 * scope.number("TDIV?"),
            1 / scope.number("SARA?"),
            (int) scope.number("SANU? C1"),
            i -> codes.get(i) * 0.1 / 25 + 0.35);
      }
      default -> new Trace(-4096 * 512 / 125e6, 512 / 125e6, scope.numbers("ACQ:SOUR1:DATA?"));
    };
  }

  private static Trace readRigol(Console scope, boolean words) {
    scope.send(
        ":WAV:SOUR CHAN1 | :WAV:MODE RAW | :WAV:STAR 1 | :WAV:STOP 120000 | :WAV:FORM "
            + (words ? "WORD" : "BYTE"));
    double[] pre = scope.numbers(":WAV:PRE?");
    ByteBuffer codes = scope.block(":WAV:DATA?").order(ByteOrder.LITTLE_ENDIAN);
    return Trace.of(
        pre[5],
        pre[4],
        (int) pre[2],
        i -> ((words ? codes.getChar(2 * i) : codes.get(i) & 0xFF) - pre[8] - pre[9]) * pre[7]);
  }
}
