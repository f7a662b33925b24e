package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.internal.response.FrequencyResponse;

/** Frequency responses as files, and as the taps that they stand for. A tilde is a line break. */
class FrequencyTablesTest {
  private static final double SYMBOL_RATE_HZ = 1e8;
  private static final double CORNER_HZ = 1e7;

  private final List<String> warnings = new ArrayList<>();

  private static SampleFile read(String text) {
    return Saved.read(text.replace('~', '\n'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Frequency (Hz),Gain (dB)~1000,-1~2000,-3~",
        "f/kHz;Pegel~1;-1,0~2;-3,0~",
        "Modulation frequency,Response~1000,-1~2000,-3~",
        "Frequency (khz),Gain~1 kHz,-1~2 kHz,-3~",
        "freq_mhz gain_db~0.001 -1~0.002 -3~",
        "Freq,Gain~kHz,dB~1,-1~2,-3~",
        "Frequency,Gain~1 kHz,-1 dB~2 kHz,-3 dB~",
        "Gain (dB),Frequency (kHz)~-1,1~-3,2~",
        "#, Frequency (Hz), Gain (dB), Phase (°)~1,1000,-1,5~2,2000,-3,9~",
        "Sample,Frequency in Hz,Gain in dB,Phase in °~1,1e3,-1,5~2,2e3,-3,9~",
        "!CSV A.01.01~BEGIN CH1_DATA~Freq(Hz),S21(DB),Delay (s)~1000,-1,5~2000,-3,9~END~",
        "Frequenz;Kanal A~(kHz);(dBu)~~1,0;-1~2,0;-3~",
        "Freq.\tV(out)~1e3\t(-1.0e0dB,5.0°)~2e3\t(-3.0e0dB,9.0°)~",
        "Freq.\tV(out)~Step Information: R=1~1e3\t-1.0,5.0~2e3\t-3.0,9.0~",
        "! one port~# khz s db r 50~1 -1 5 ! note~! between~2 -3 9~",
        "# R 75 RI Hz~1000 -1 5~2000 -3 9~"
      })
  void aFrequencyAxisIsNoSeries(String text) {
    SampleFile file = read(text);

    assertThat(file.frequenciesHz()).containsExactly(1000, 2000);
    assertThat(file.series().get(0).values()).containsExactly(-1, -3);
    assertThat(file.series()).allMatch(one -> one.sampleRateHz() == null);
    assertThatThrownBy(() -> file.choose("1", "rx"))
        .hasMessageContainingAll("frequency response", "--channel");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Frequency (Hz),v~50.1,1~49.9,2~50.0,3~",
        "x,f~0,1~1,2~2,4~",
        "Noise (dBm/Hz),v~1,1~2,2~4,3~",
        "frame,v~1,1~2,2~4,3~"
      })
  void otherColumnsAreNoFrequencyAxis(String text) {
    assertThat(read(text).frequenciesHz()).isNull();
  }

  @Test
  void arraysAreAResponseByTheirNames() {
    SourceFile source =
        new SourceFile(Path.of("x.mat"), Path.of("x.mat"), ReadOptions.AUTO, warnings);
    Series gain = new Series("H_dB", new double[] {0, -3}, null);
    Series frequencies = new Series("f_MHz", new double[] {1, 2}, null);
    Series capture = new Series("y", new double[] {1, 2, 3}, null);

    assertThat(TimeBase.ofArrays(source, "MAT", List.of(gain, frequencies)).frequenciesHz())
        .containsExactly(1e6, 2e6);
    assertThat(TimeBase.ofArrays(source, "MAT", List.of(frequencies, capture)).series())
        .containsExactly(capture);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# MHz S RI~1 0 0 21 0 12 0 0 0~2 0 0 22 0 12 0 0 0~! noise~1 2 0.5 30 0.2~2 2 0.5 9 0.2~",
        "# MHz S RI~1 0 0 21 0~12 0 0 0~2 0 0 22 0~12 0 0 0~",
        "# MHz S RI~1 0 0 12 0 0 0~21 0 0 0 0 0~0 0 0 0 0 0~2 0 0 1 0 0 0~22 0 0 0 0 0~0 0 0 0 0"
            + " 0~",
        "[Version] 2.0~# MHz S RI R 50~[Number of Ports] 2~[Two-Port Data Order]"
            + " 12_21~[Reference]~50 50~[Network Data]~1 0 0 12~0 21 0 0 0~2 0 0 12 0 22 0 0"
            + " 0~[End]~",
        "[Version] 2.0~# MHz S RI~[Number of Ports] 2~[Matrix Format] Lower~[Network Data]~1 0 0 21"
            + " 0 0 0~2 0 0 22 0 0 0~"
      })
  void findsS21InEachLayoutOfTouchstone(String text) {
    SampleFile file = read(text);

    assertThat(file.frequenciesHz()).containsExactly(1e6, 2e6);
    assertThat(file.series())
        .filteredOn(one -> one.name().equals("Re S21"))
        .singleElement()
        .satisfies(one -> assertThat(one.values()).containsExactly(21, 22));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'# Hz S MA~1 1 0~2 1~3 1 0~4 1 0~' | x.csv:2: 5 numbers",
        "'# Hz S MA~1 1 0~2 1 0~3 1~4 1 0~' | x.csv:4: this frequency",
        "'# Hz S MA~2 1 0~3 1 0~1 1 0~' | x.csv:4: the frequency falls",
        "Freq.\tV(a)~1\t(1.0dB,2.0°)~Step Information: R=2~1\t(1.0dB,2.0°)~ | x.csv:3: a second"
            + " run",
        "Frequency (Hz),a~1 V,2~2 V,3~ | the units in",
        "Frequency (Hz)~1~2~4~ | no real values"
      })
  void refusesADamagedResponse(String text, String message) {
    assertThatThrownBy(() -> read(text)).hasMessageContaining(message);
  }

  /**
   * Sweeps from 100 kHz. The row's format is given the frequency, the gain in dB, the phase in
   * degrees, the linear gain, the phase in radians, the real part and the imaginary part.
   */
  private static String sweep(String layout, double topHz, DoubleFunction<Complex> response) {
    int split = layout.lastIndexOf('~') + 1;
    return layout.substring(0, split)
        + Saved.rows(
            300,
            i -> {
              double hertz = 1e5 * Math.pow(topHz / 1e5, i / 299.0);
              Complex h = response.apply(hertz);
              return String.format(
                  Locale.ROOT,
                  layout.substring(split),
                  hertz,
                  20 * Math.log10(h.abs()),
                  Math.toDegrees(h.getArgument()),
                  h.abs(),
                  h.getArgument(),
                  h.getReal(),
                  h.getImaginary());
            });
  }

  private static Complex pole(double hertz) {
    return new Complex(1, hertz / CORNER_HZ).reciprocal();
  }

  private static Complex delay(double hertz, double chips) {
    return new Complex(0, -2 * Math.PI * hertz * chips / SYMBOL_RATE_HZ).exp();
  }

  private double[] taps(String text) {
    return FrequencyResponse.echoes(read(text), SYMBOL_RATE_HZ, warnings::add)
        .taps(SYMBOL_RATE_HZ)
        .taps();
  }

  /** The rise of a step response during each chip, with time in time constants. */
  private static double[] rises(DoubleUnaryOperator step) {
    double chip = 2 * Math.PI * CORNER_HZ / SYMBOL_RATE_HZ;
    return IntStream.range(0, 10)
        .mapToDouble(k -> step.applyAsDouble((k + 1) * chip) - step.applyAsDouble(k * chip))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Frequency (Hz),Gain (dB)~%s,%s",
        "f_Hz,magnitude,phase_rad~%1$s,%4$s,%5$s",
        "Frequency (Hz),Amplitude (Vpp),Gain (dB),Phase (°)~%s,2,%s,%s",
        "Frequency (Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB),Channel 2 Phase"
            + " (*)~%s,-7,%s,%s",
        "Frequency (Hz),Vin (V),Vout (V)~%1$s,%1$s,%4$s",
        "freq[Hz];re:Trc1_S21;im:Trc1_S21;~%1$s;%6$s;%7$s;",
        "# Hz S DB R 50~%s -20 0 %s %s -60 0 -20 0",
        "# Hz S MA R 50~%1$s 0.1 0 %4$s %3$s 0 0 0.1 0",
        "# Hz S RI R 50~%1$s 0.1 0 %6$s %7$s 0 0 0.1 0"
      })
  void aOnePoleLedBehindACableAndAnInverterHasGeometricTaps(String layout) {
    boolean drivenByFrequency = layout.contains("Vin");
    String text =
        sweep(
            layout,
            2e8,
            f -> pole(f).multiply(delay(f, 3.3)).multiply(drivenByFrequency ? f : -0.01));

    assertThat(Arrays.copyOf(taps(text), 10))
        .containsExactly(rises(t -> 1 - Math.exp(-t)), within(0.004));
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"2e8, 0", "2e7, 1"})
  void aTwoPoleLedGetsItsMinimumPhaseAndItsRollOff(double topHz, int warned) {
    String text = sweep("Frequency (Hz),Gain (dB)~%s,%s", topHz, f -> pole(f).multiply(pole(f)));

    assertThat(Arrays.copyOf(taps(text), 10))
        .containsExactly(rises(t -> 1 - (1 + t) * Math.exp(-t)), within(0.004));
    assertThat(warnings).hasSize(warned).allMatch(one -> one.contains("extrapolated"));
  }

  @Test
  void aMeasuredPhaseKeepsALateEchoStrongerThanTheFirst() {
    DoubleFunction<Complex> room = f -> pole(f / 8).multiply(delay(f, 3).add(0.5));

    double[] measured = taps(sweep("f (Hz),Gain (dB),Phase (deg)~%s,%s,%s", 2e8, room));
    double[] minimum = taps(sweep("f (Hz),Gain (dB)~%s,%s", 2e8, room));

    assertThat(sum(measured, 3, 6) / sum(measured, 0, 3)).isCloseTo(2, within(0.15));
    assertThat(sum(minimum, 2, 6) / sum(minimum, 0, 2)).isCloseTo(0.5, within(0.05));
  }

  @Test
  void noiseAndAcCouplingLeaveTheFirstTapsAsTheyAre() {
    Random random = new Random(1);
    String text =
        sweep(
            "f (Hz),Gain (dB),Phase (deg)~%s,%s,%s",
            3e8,
            f ->
                pole(f)
                    .divide(new Complex(1, -5e4 / f))
                    .multiply(delay(f, 7.6))
                    .add(
                        new Complex(random.nextGaussian(), random.nextGaussian()).multiply(0.003)));

    double[] taps = taps(text);

    assertThat(warnings).isEmpty();
    assertThat(Arrays.copyOf(taps, 10)).containsExactly(rises(t -> 1 - Math.exp(-t)), within(0.02));
  }

  private static double sum(double[] taps, int from, int to) {
    return Arrays.stream(Arrays.copyOf(taps, to), from, to).sum();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "f (kHz),Gain (dB)~1,0~100,-3~ | is measured from 1 kHz to 100 kHz",
        "f (GHz),Gain (dB)~1,0~100,-3~ | is measured from 1 GHz to 100 GHz",
        "f (MHz),red (dB),blue (dB)~1,0,0~100,-3,-9~ | no single gain",
        "f (MHz),magnitude~1,0~100,0~ | no gain above zero"
      })
  void refusesAResponseThatCannotGiveTaps(String text, String message) {
    assertThatThrownBy(() -> taps(text)).hasMessageContaining(message);
  }
}
