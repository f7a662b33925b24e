package org.luxrig.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;

/** Files that real instruments and programs saved. The values come from the data set's notes. */
class PublicNativeFilesTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          rigol-ds1102e.wfm,CH1,8192,2.5e6,4.32,-1.2,1.504717,
          rigol-ds1102e.wfm,CH2,8192,2.5e6,0,5.2,2.746045,
          rigol-ds2072a.wfm,CH2,14000,2e6,-1.36,1.52,0.1228457,
          rigol-ds1054z.wfm,CH1,60256,2.5e7,170,170,140.3023,codes
          rigol-ds1054z.wfm,CH2,60256,2.5e7,155,155,144.4298,codes
          rigol-dho824.bin,CH1,10000,2.5e6,0.10866,0.05095333,0.151007,
          rigol-dho824.bin,CH2,10000,2.5e6,0.0007933333,0.00114,0.0007817253,
          rigol-mso5000.bin,1,1000,2e5,0.6975504,3.100224,1.625757,
          rigol-mso5000.bin,4,1000,2e5,0.78904,3.077256,1.577764,
          keysight.bin,1,4000,2e9,0.1809044,0.1809044,-0.0662312,
          keysight.bin,2,4000,2e9,1.517588,-1.577889,-0.02685426,
          keysight-digital.bin,1,20000,1e9,-2.763819,-3.165829,-1.428322,
          keysight-digital.bin,EXT,20000,1e9,0,0,0.47825,
          tektronix.isf,Ch2,10000,2.5e9,0.1,-0.1,2.63532,
          tektronix-envelope.isf,Math midpoint,5000,5e5,-0.04050781,0.02800781,0.006552312,pairs
          tektronix.wfm,1,50000,2.5e10,-0.148,0.144,-0.0029832,
          lecroy.trc,1,502,1e9,-0.02395904,0.07203712,0.0070198,
          lecroy-sequence.trc,1,10040,1e9,0.008039679,0.0400384,0.00869304,20 segments
          siglent.bin,C1,200000,1e9,-1.88,-1.28,-1.829333,
          labview-big-endian.tdms,Amplitude sweep,3500,1000,0,5.067987,0.02640481,
          labview-big-endian.tdms,Phase sweep,3500,1000,0,0.8446644,0.007030651,
          labview.tdms,Untitled,128,1000,0,-0.04906767,0,
          gnuradio-float32.bin,1,50000,,1.000002,-0.6086059,-0.0001171376,
          sigrok-infrared.sr,IR,20000,2e4,1,1,0.93215,
          sigrok-analog.sr,D7,100,1e6,0,1,0.72,
          sigrok-analog.sr,A0,100,1e6,-10,10,0,
          sigrok-analog.sr,A3,100,1e6,0,-1,-0.3,
          numpy-stored.npz,AX,5456,,0.0305365,0.02574646,0.03578581,
          numpy-stored.npz,MZ,5456,,-381.375,-374.375,-373.8775,
          numpy-deflated.npz,V,80,,0.0003730486,0.1157287,0.05867269,
          numpy-deflated.npz,I,80,,0.0001,0.03,0.01505,
          led-flux.xlsx,Forward Current,7,,50,350,200,
          led-flux.xlsx,Relative Luminous flux,7,,0.55,2.7,1.7,
          led-current.xlsx,dc bias voltage,15,,23,30,26.49667,
          led-current.xlsx,current,15,,3.3,188.3,83.5,
          """)
  void givesTheRightValues(
      String name,
      String series,
      int samples,
      @Nullable Double rateHz,
      double first,
      double last,
      double mean,
      @Nullable String warning) {
    ReadOptions options =
        ReadOptions.AUTO.withSampleType(name.startsWith("gnuradio") ? "f32" : null);
    SampleFile file = SampleFile.read(Bed.data("instruments/" + name), options);
    double[] values = file.choose(series, "rx").values();

    assertThat(values).hasSize(samples);
    assertThat(file.choose(series, "rx").sampleRateHz()).isEqualTo(rateHz);
    agrees(values[0], first);
    agrees(values[samples - 1], last);
    agrees(Arrays.stream(values).sum() / samples, mean);
    if (warning != null) {
      assertThat(file.warnings()).singleElement().asString().contains(warning);
    } else if (!name.endsWith(".xlsx")) {
      assertThat(file.warnings()).isEmpty();
    }
  }

  private static void agrees(double value, double toSevenDigits) {
    assertThat(value).isCloseTo(toSevenDigits, within(1e-6 * Math.abs(toSevenDigits) + 1e-12));
  }
}
