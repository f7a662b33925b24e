package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.adapt.Method;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.channel.LedCurve;
import org.luxrig.cli.Cli;
import org.luxrig.format.Series;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Model;
import org.luxrig.signal.Fir;

class CurveTest {
  private static final String SATURATING =
      "led.curve = [[0, 0], [0.2, 0.34], [0.4, 0.62], [0.6, 0.82], [0.8, 0.94], [1, 1]];"
          + " noise.snr-db = 19";

  @TempDir Path folder;

  /** Random drives through an LED, three taps and noise. */
  private static Calibration fit(DoubleUnaryOperator led, double noise, boolean smooth) {
    Random random = new Random(5);
    double[] tx = random.doubles(30_000, 2, 4).toArray();
    for (int n = 1; smooth && n < tx.length; n++) {
      tx[n] = Math.max(2, Math.min(4, 3 + 0.8 * (tx[n - 1] - 3) + 0.6 * (tx[n] - 3)));
    }
    double[] rx = new double[tx.length];
    for (int n = 2; n < tx.length; n++) {
      double light = 0;
      for (int lag = 0; lag < 3; lag++) {
        light += led.applyAsDouble((tx[n - lag] - 2) / 2) / (1 << lag);
      }
      rx[n] = 7 - light + noise * random.nextGaussian();
    }
    return new RecordedPair("tx", new Series("tx", tx, null), "rx", new Series("rx", rx, null))
        .calibrate(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fitsTheCurveTogetherWithTheTaps(boolean smooth) {
    DoubleUnaryOperator led = u -> Math.min(1, Math.max(0, (u - 0.2) / 0.6));
    Calibration calibration = fit(led, 0.02, smooth);
    LedCurve curve = calibration.channel().curve();
    for (double u = 0; u <= 1; u += 0.01) {
      assertThat(curve.at(u)).isCloseTo(led.applyAsDouble(u), within(0.012));
    }
    assertThat(Bed.errorDb(calibration.response().taps(), new double[] {-0.5, -0.25, -0.125}))
        .isLessThan(-38);
    assertThat(calibration.measured().noise().dark().value()).isCloseTo(4e-4, withinPercentage(12));
    assertThat(curve.isMonotonic()).isTrue();
    assertThat(calibration.usableDrive().low()).isCloseTo(2.4, within(0.07));
    assertThat(calibration.usableDrive().high()).isCloseTo(3.6, within(0.07));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.02, 0.5})
  void findsNoCurveInALinearLink(double noise) {
    assertThat(fit(u -> u, noise, false).curve().isStraight()).isTrue();
  }

  @Test
  void findsWhereAnOverdrivenLedDims() {
    Calibration calibration = fit(u -> Math.sin(2.2 * u), 0.02, false);
    assertThat(calibration.curve().isMonotonic()).isFalse();
    assertThat(calibration.usableDrive().high()).isBetween(2 + 2 * 0.6, 2 + Math.PI / 2.2);
    assertThat(calibration.measured().warnings())
        .anyMatch(warning -> warning.contains("not monotonic"));
  }

  @Test
  void readsASweepRowByRow() {
    double[] drives = IntStream.range(0, 1000).mapToDouble(n -> n / 20).toArray();
    Random random = new Random(1);
    double[] readings =
        Arrays.stream(drives)
            .map(drive -> 100 * Math.sqrt(drive / 49) + random.nextGaussian())
            .toArray();
    Calibration calibration =
        new RecordedPair("a", new Series("a", drives, null), "b", new Series("b", readings, null))
            .calibrate(0);
    assertThat(calibration.response().taps()).hasSize(1);
    assertThat(calibration.channel().curve().at(0.25)).isCloseTo(0.5, within(0.03));
  }

  @Property(seed = "1", tries = 200)
  void predistortionUndoesAnyCurve(@ForAll long seed) {
    Random random = new Random(seed);
    double[] lights = random.doubles(6, -0.2, 1.2).toArray();
    lights[0] = 0;
    lights[5] = 1;
    LedCurve curve = new LedCurve(new double[] {0, 0.1, 0.35, 0.5, 0.9, 1}, lights);
    double wanted = random.nextDouble();
    assertThat(curve.driveFor(wanted)).isBetween(0.0, 1.0);
    assertThat(curve.at(curve.driveFor(wanted))).isCloseTo(wanted, within(1e-9));
  }

  @Test
  void reportsAMeasuredLedAsNotMonotonic() throws IOException {
    String file = Bed.data("links/led-transfer.csv").toString();
    Cli run =
        Cli.run(
            "calibrate",
            "--tx",
            file,
            "--tx-series",
            "dac_input",
            "--rx",
            file,
            "--rx-series",
            "sensor_output",
            "--out",
            folder.resolve("led.json").toString(),
            "--json");
    assertThat(run.json().get("monotonic").asBoolean()).isFalse();
    assertThat(run.err()).contains("not monotonic");
    Calibration calibration = CalibrationFile.read(folder.resolve("led.json"));
    // The file's own means at these codes.
    Map.of(135, 906.1, 150, 2691.2, 155, 2371.6, 165, 4274.4, 180, 4632.2)
        .forEach(
            (code, mean) ->
                assertThat(
                        calibration.measured().offset()
                            + calibration.response().sum() * calibration.curve().at(code))
                    .isCloseTo(mean, within(30.0)));
  }

  @Test
  @Tag(Bed.LONG)
  void theSequenceDetectorBeatsTheEqualiserOnAMeasuredFibre() {
    Calibrate.Recording file =
        new Calibrate.Recording(Bed.data("links/fibre-pam2.mat"), null, null);
    assertThat(Calibrate.recordings(file, file, 0, Progress.SILENT).measured().nmseDb())
        .isLessThan(-18.5);
    Function<String, Tally> count =
        receiver ->
            MeasureRecorded.pair(Setup.open("ook", receiver), file, file, false, Bed.job(1))
                .rows()
                .get(0)
                .point()
                .tally();
    Tally best = count.apply("best");
    assertThat(best.bits()).isBetween(490_000L, 502_010L);
    assertThat(best.bitErrorRate().high()).isLessThan(0.003);
    // An equaliser fitted to these very samples by least squares, in NumPy, gets 0.0536.
    assertThat(count.apply("soft").bitErrorRate().value()).isGreaterThan(0.05);
  }

  private Point measure(Setup setup, CurveUse use) {
    return Measure.run(
            setup, new RigSpec(Bed.rig(folder, SATURATING), use), List.of(), 100, 6000, Bed.job(1))
        .rows()
        .get(0)
        .point();
  }

  @Test
  @Tag(Bed.LONG)
  void predistortionTransferAndTheFittedCurveEachBeatTheLinearReceiver() {
    Setup ml = Setup.open("vlcnet-factory-d6", "ml");
    double linear = measure(ml, CurveUse.IGNORE).tally().frameErrorRate().low();
    Point fitted = measure(ml, CurveUse.FIT);
    assertThat(fitted.tally().frameErrorRate().high()).isLessThan(linear);
    assertThat(fitted.onRig().predicted().frameErrorRate().value())
        .isBetween(
            fitted.tally().frameErrorRate().low() / 2, 2 * fitted.tally().frameErrorRate().high());
    assertThat(measure(ml, CurveUse.PREDISTORT).tally().frameErrorRate().high()).isLessThan(linear);
    Model adapted =
        Adapt.toRig(
                "vlcnet-factory-d6", Bed.rig(folder, SATURATING), Method.TRANSFER, 2000, Bed.job(2))
            .model();
    assertThat(
            measure(new Setup("adapted", adapted, "net"), CurveUse.FIT)
                .tally()
                .frameErrorRate()
                .high())
        .isLessThan(linear);
  }

  @Test
  void trainingAndSimulationUseACalibrationsCurve() {
    Path file = folder.resolve("bent.json");
    CalibrationFile.write(
        new Calibration(
            "bent",
            Fir.identity(),
            null,
            null,
            new LedCurve(new double[] {0, 0.5, 1}, new double[] {0, 0.95, 1})),
        file);
    ChannelSpec bent = ChannelSpec.of(file.toString());
    ChannelSpec straightened = new ChannelSpec(file.toString(), null, null, true);
    BiFunction<ChannelSpec, ChannelSpec, Double> errorRate =
        (trainedOn, usedOn) -> {
          Model model =
              Train.run(
                      "vlcnet:k=4,n=4,l=4,c=2,lambda=0.2",
                      trainedOn,
                      Train.Recipe.FAST,
                      List.of(),
                      1,
                      Bed.job(1))
                  .model();
          return Simulate.run(
                  new Setup("m", model, "ml"),
                  usedOn,
                  List.of(15.0),
                  new StopRule(200, 100_000),
                  Bed.job(1))
              .get(0)
              .tally()
              .frameErrorRate()
              .value();
        };
    double unprepared = errorRate.apply(straightened, bent);
    assertThat(errorRate.apply(bent, bent)).isLessThan(unprepared / 3);
    assertThat(errorRate.apply(straightened, straightened)).isLessThan(unprepared / 3);
  }
}
