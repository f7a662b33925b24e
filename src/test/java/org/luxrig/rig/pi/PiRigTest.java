package org.luxrig.rig.pi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.RigException;
import org.luxrig.calibration.Calibration;
import org.luxrig.link.Link;
import org.luxrig.link.RigLink;
import org.luxrig.link.Sounding;
import org.luxrig.link.Station;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Signals;

class PiRigTest {
  private static final String PIN = "led.driver = 'gpio'; receiver.adc = 'mcp3208'";
  private static final String DAC = "led.driver = 'mcp4921'; receiver.adc = 'mcp3208'";
  private static final float[] NOTHING = {};

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private final ModelPi pi = new ModelPi().adc(12);

  private Rig open(String keys, Role role) {
    String half = Bed.rig(folder, "kind = 'pi'; " + keys);
    RigFile file =
        RigFile.load(Bed.rig(folder, "half = '" + Path.of(half).getFileName() + "'"))
            .half("half", role);
    file.prepare();
    return PiRig.open(Wiring.read(file), pi, pi, Bed.job(1, warnings).progress());
  }

  private Rig open(String keys) {
    if (keys.contains(DAC)) {
      pi.dac(false, 0);
    }
    return open(keys, Role.BOTH);
  }

  private static Playback steady(double level, int chips) {
    float[] levels = new float[chips];
    Arrays.fill(levels, (float) level);
    return new Playback(0, levels, level, chips);
  }

  @AfterEach
  void everythingIsFreed() {
    PiRig.closeAll();
    assertThat(pi.openPorts).isZero();
    assertThat(pi.armedSwitches).isZero();
  }

  /** The frames are those of the datasheets' figures for 8-bit SPI ports. */
  @ParameterizedTest
  @CsvSource({
    "mcp3008, 10, 0, 018000, 677, 1350000",
    "mcp3008, 10, 5, 01d000, 1023, 1350000",
    "mcp3208, 12, 3, 06c000, 2730, 1000000",
    "mcp3208, 12, 6, 078000, 1, 1000000"
  })
  void readsTheChannelOfEachAdc(
      String chip, int bits, int channel, String frame, int code, int clockHz) {
    pi.adc(bits).input = asked -> asked == channel ? (code + 0.5) / (1 << bits) : 0.3;
    Rig rig = open("receiver.adc = '" + chip + "'; receiver.channel = " + channel, Role.RECEIVE);

    assertThat(rig.play(new Playback(0, NOTHING, 0, 3)).samples())
        .hasSize(12)
        .containsOnly(code / ((1 << bits) - 1f));
    assertThat(pi.lastFrames).containsOnlyKeys("0.0").containsValue(frame);
    assertThat(pi.clocksHz).containsEntry("0.0", clockHz);
  }

  @ParameterizedTest
  @CsvSource({"mcp4921, a, 3400, 3000", "mcp4822, a, 3400, 3000", "mcp4822, b, b400, b000"})
  void eachDacHoldsTheIdleLevelUntilClosed(String chip, String output, String frame, String dark) {
    pi.dac(chip.equals("mcp4822"), output.equals("b") ? 1 : 0);
    Rig rig = open("led.driver = '" + chip + "'; led.channel = '" + output + "'", Role.TRANSMIT);

    assertThat(rig.play(new Playback(0, new float[] {1, 0}, 0.25, 0)).samples()).isEmpty();
    assertThat(pi.brightest).isEqualTo(4095 / 4096.0);
    assertThat(pi.drive.getAsDouble()).isEqualTo(0.25);
    assertThat(pi.lastFrames).hasSize(2).containsEntry("0.1", frame).containsEntry("at end", dark);
    rig.close();
    assertThat(pi.drive.getAsDouble()).isZero();
  }

  @Test
  void roundingStaysUnderTheCap() {
    open("max-drive = 0.5; " + DAC).play(steady(0.5, 2));

    assertThat(pi.brightest).isEqualTo(2047 / 4096.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.5, 0.77, 1})
  void aPinGivesAnyLevelOnAverageButIdlesOnlyOnOrOff(double level) {
    Capture capture = open(PIN).play(steady(level, 500));

    assertThat(Signals.mean(capture.samples()))
        .isCloseTo(ModelPi.DARK + ModelPi.GAIN * level, within(2.0 / 2000));
    assertThat(pi.drive.getAsDouble()).isEqualTo(Math.floor(level));
  }

  @Test
  void lateReadingsArePutBackOnTheGrid() {
    Rig rig = open(PIN);
    pi.jitterNanos = 30_000;
    long start = pi.nanos();
    pi.input = channel -> 0.5 + 0.4 * Math.sin(2 * Math.PI * 25e-9 * (pi.nanos() - start));
    Capture capture = rig.play(new Playback(0, NOTHING, 0, 1000));

    // The lead-in takes 34 us, and the chip samples 13 us into a frame. Taken as they came, the
    // readings would be out by 0.002 for each 30 us. A chord across the longest gap allowed,
    // 750 us, is out by 0.0007, and the ADC by 0.00025.
    for (int n = 0; n < 4000; n++) {
      assertThat((double) capture.samples()[n])
          .isCloseTo(0.5 + 0.4 * Math.sin(2 * Math.PI * 25 * (n / 4e3 + 47e-6)), within(0.001));
    }
    assertThat(capture.jitterSeconds())
        .isCloseTo(30e-6, withinPercentage(400 * Math.sqrt(2.0 / 4000)));
    assertThat(capture.achievedRateHz()).isCloseTo(4000, within(2.0));
  }

  @Test
  void cuesOnceBeforeTheFirstLevelOrAfterTheFirstReading() {
    Rig rig = open(PIN);
    List<Double> seen = new ArrayList<>();
    rig.play(new Playback(0, new float[] {1}, 0, 2, () -> seen.add(pi.brightest)));
    assertThat(seen).containsExactly(0.0);

    pi.input = channel -> seen.size() == 1 ? 0 : 1;
    assertThat(rig.play(new Playback(0, NOTHING, 0, 1, () -> seen.add(1.0))).samples())
        .containsExactly(0, 1, 1, 1);
    assertThat(seen).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20})
  void aStallOfOverHalfAChipBreaksTheBurstButNotTheRig(int listenChips) {
    Rig rig = open(DAC);
    Playback burst = new Playback(0, new float[20], 0.5, listenChips);
    int[] waits = {0};
    pi.onWait = () -> pi.pass(++waits[0] == 30 ? 550_000 : waits[0] == 60 ? 450_000 : 0);

    assertThatThrownBy(() -> rig.play(burst))
        .isInstanceOf(BrokenBurstException.class)
        .hasMessageContainingAll("500 us", "lower symbol-rate", "paused once");
    assertThat(warnings).isEmpty();
    assertThat(rig.play(burst).samples()).hasSize(4 * listenChips);
    assertThat(warnings).singleElement().asString().containsPattern("paused once for 4\\d\\d us");
  }

  @Test
  void refusesARateThatTheLoopWasMeasuredToMiss() {
    // 24 us and 4 us on the bus and 2 x 186 us in the kernel make 400 us, of which 80% is used.
    pi.overheadNanos = 186_000;

    assertThatThrownBy(() -> open(DAC))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("needs 4 kHz, which is above the 2 kHz that this Pi");
    assertThat(pi.brightest).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {PIN, DAC})
  void aFailedTransferIsAnErrorAndDarkensTheLed(String keys) {
    Rig rig = open(keys);
    pi.onWait = () -> pi.failingDevice = "0.0";

    assertThatThrownBy(() -> rig.play(steady(1, 5)))
        .isInstanceOf(RigException.class)
        .hasMessageStartingWith("/dev/spidev0.0: an SPI transfer failed");
    assertThat(pi.brightest).isGreaterThan(0.99);
    assertThat(pi.drive.getAsDouble()).isZero();
  }

  @Test
  void aDacThatCannotBeWrittenIsAnError() {
    pi.failingDevice = "0.1";

    assertThatThrownBy(() -> open(DAC))
        .isInstanceOf(RigException.class)
        .hasMessageStartingWith("/dev/spidev0.1: an SPI transfer failed");
  }

  @Test
  void aMissingNullBitShowsThatNoAdcAnswers() {
    pi.chips.remove("0.0");

    assertThatThrownBy(() -> open(PIN))
        .isInstanceOf(RigException.class)
        .hasMessageContaining("no MCP3208 answers");
  }

  @Test
  void aDataLineThatStaysLowIsToldFromDarkness() {
    pi.input = channel -> 0;
    Rig dark = open(PIN);
    assertThat(dark.play(steady(1, 5)).samples()).containsOnly(0);
    dark.close();
    pi.chips.put(
        "0.0",
        new ChipModel() {
          @Override
          public void select() {}

          @Override
          public boolean clock(boolean in) {
            return false;
          }

          @Override
          public void deselect() {}
        });

    assertThatThrownBy(() -> open(PIN).play(steady(1, 5)))
        .isInstanceOf(RigException.class)
        .hasMessageContaining("no MCP3208 answers");
    assertThat(pi.drive.getAsDouble()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {PIN, DAC})
  void theShutdownHookEndsABurstInTheDark(String keys) throws InterruptedException {
    Rig rig = open(keys);
    CountDownLatch playing = new CountDownLatch(1);
    pi.onWait =
        () -> {
          playing.countDown();
          LockSupport.parkNanos(1_000_000);
        };
    var burst = CompletableFuture.supplyAsync(() -> rig.play(steady(1, 10_000)));
    assertThat(playing.await(Bed.HANG_SECONDS, TimeUnit.SECONDS)).isTrue();
    PiRig.closeAll();

    assertThat(pi.drive.getAsDouble()).isZero();
    assertThatThrownBy(burst::join).hasCauseInstanceOf(RigException.class);
    assertThatThrownBy(() -> rig.play(steady(1, 1))).hasMessageContaining("closed");
  }

  @ParameterizedTest
  @ValueSource(strings = {PIN, DAC})
  void calibratesASlowLedAndCarriesOok(String keys) {
    pi.timeConstantNanos = 1e6;
    pi.jitterNanos = 10_000;
    pi.noise = 0.01;
    Station station = new Station("pi", open(keys), 1, 64);
    Calibration calibration = Sounding.of(station, Bed.job(1)).calibration(0);

    // A pole with a time constant of one chip leaves a tail that falls by e each chip.
    double[] taps = calibration.response().taps();
    int peak = 0;
    for (int i = 0; i < taps.length; i++) {
      peak = taps[i] > taps[peak] ? i : peak;
    }
    assertThat(taps[peak + 2] / taps[peak + 1]).isCloseTo(Math.exp(-1), within(0.02));
    assertThat(calibration.response().sum()).isCloseTo(ModelPi.GAIN, withinPercentage(3));

    Scheme ook = Schemes.open("ook");
    Link link = new RigLink(station, calibration.channel(), 0, ook);
    Tally tally =
        new ErrorCounter(ook, ook.receiver("soft", link.model()), link)
            .count(new StopRule(Long.MAX_VALUE, 600), Bed.job(1), "")
            .tally();
    assertThat(tally.frames()).isEqualTo(600);
    assertThat(tally.lostBursts()).isZero();
    assertThat(tally.bitErrors()).as("the eye is open by over ten deviations").isZero();
  }
}
