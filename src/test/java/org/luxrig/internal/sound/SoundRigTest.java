package org.luxrig.internal.sound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.RigException;
import org.luxrig.calibration.Calibration;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.Glance;
import org.luxrig.link.Station;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.Role;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Signals;

/** The rig on a simulated analogue card, whose truth is known. */
class SoundRigTest {
  private final List<String> warnings = new ArrayList<>();
  private final Job job = Bed.job(1, warnings);
  private final AnalogueCard card = new AnalogueCard(1);

  @TempDir Path folder;

  private Rig open(RigFile file) {
    return new SoundRig(SoundSettings.read(file), card, job.progress());
  }

  private Rig open() {
    return open(RigFile.load("sound"));
  }

  private Station station() {
    return new Station("simulated", open(), 1, RigFile.load("sound").slackChips());
  }

  /** A burst that idles but for one full chip, the hundredth. */
  private static Playback pulse(int chips) {
    float[] levels = new float[chips];
    Arrays.fill(levels, 0.5f);
    levels[100] = 1;
    return new Playback(0, levels, 0.5, chips);
  }

  private static int lowest(float[] samples) {
    float least = Signals.min(samples);
    return IntStream.range(0, samples.length)
        .filter(n -> samples[n] == least)
        .findFirst()
        .orElseThrow();
  }

  private static double gainAt(double[] taps, double radians) {
    return Math.hypot(
        IntStream.range(0, taps.length).mapToDouble(n -> taps[n] * Math.cos(radians * n)).sum(),
        IntStream.range(0, taps.length).mapToDouble(n -> taps[n] * Math.sin(radians * n)).sum());
  }

  @ParameterizedTest
  @CsvSource({"100, 0.5, 50", "-300, -0.5, 60"})
  @Tag(Bed.LONG)
  void calibratesAndDecodesThroughEveryImpairment(double ppm, double gain, double mainsHz) {
    card.ppm = ppm;
    card.gain = gain;
    card.humHz = mainsHz;
    card.ledHz = 3000;

    CalibratedRig rig = CalibratedRig.calibrate(station(), job);
    SchemeSetup setup = rig.chooseReceiver(SchemeSetup.open("ook:line=4b6b,k=96", null));
    Tally tally = setup.counter(rig.link(setup)).count(new StopRule(1, 200), job, "").tally();

    Calibration found = rig.calibration();
    assertThat(found.measured().acquired().clockOffsetPpm()).isCloseTo(ppm, within(5.0));
    assertThat(Math.signum(found.response().passbandGain())).isEqualTo(Math.signum(gain));
    // At 1 kHz the high-passes do nothing. The LED's pole remains, and a sinc each for holding a
    // chip and for averaging over it. Readings span 1 where the card's samples span 2.
    double x = Math.PI / 12;
    assertThat(gainAt(found.response().taps(), 2 * x))
        .isCloseTo(
            Math.abs(gain) / 2 / Math.hypot(1, 1 / 3.0) * Math.pow(Math.sin(x) / x, 2),
            within(0.007));
    assertThat(tally.frames()).isGreaterThanOrEqualTo(200);
    assertThat(tally.frameErrors()).isZero();
    assertThat(warnings).isEmpty();
  }

  @Test
  void theBlinkTestSeesAnInvertedLedUnderHumThatIsStronger() {
    card.gain = -0.1;
    card.hum = 0.2;

    Glance glance = Glance.at(station(), job.random("glance", 0));

    // Slow blinks droop behind the high-passes, so less than their whole swing is left.
    assertThat(glance.swing()).isBetween(card.gain / 2, card.gain / 4);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aCaptureBeginsAtItsBurstAndWaitsNoLongerThanTheLatency() {
    Rig rig = open();
    for (int burst = 0; burst < 8; burst++) {
      float[] samples = rig.play(pulse(600)).samples();

      assertThat(samples).hasSize(2400);
      // The pulse begins 400 samples into the burst, and a millisecond is 48.
      assertThat(lowest(samples)).isBetween(400, 448);
      assertThat(card.recorded - card.delaySamples - 2400).isLessThan(0.25 * AnalogueCard.RATE_HZ);
    }
  }

  @ParameterizedTest
  @CsvSource({"0.4, 32", "0.4, -32", "0.4, 1024", "0.4, -9600", "0.03, 4096", "1.12, 4096"})
  void lostOrAddedSamplesBreakOnlyThatBurst(double atSeconds, int samples) {
    Rig rig = open();
    rig.play(pulse(200));
    card.faults.add(new AnalogueCard.Fault(atSeconds, samples));

    assertThatThrownBy(() -> rig.play(pulse(12_000)))
        .isInstanceOf(BrokenBurstException.class)
        .hasMessageContaining("an underrun or an overrun");
    assertThat(lowest(rig.play(pulse(12_000)).samples())).isBetween(400, 448);
  }

  private static Named<Consumer<AnalogueCard>> link(String name, Consumer<AnalogueCard> change) {
    return Named.of(name, change);
  }

  static Stream<Named<Consumer<AnalogueCard>>> innocentLinks() {
    return Stream.of(
        link("no noise", card -> card.noise = card.hum = 0),
        link("a slow LED", card -> card.ledHz = 300),
        link("a curved LED", card -> card.bend = 0.8),
        link("clipping", card -> card.gain = 8),
        link("strong noise", card -> card.noise = 0.25),
        link("strong hum", card -> card.hum = 0.5),
        link("a narrow card", card -> card.bandHz = 19_000),
        link("small capacitors", card -> card.outputCornerHz = card.inputCornerHz = 150));
  }

  @ParameterizedTest
  @MethodSource("innocentLinks")
  void anAnalogueFlawGetsNoWarningAndBreaksNoBurst(Consumer<AnalogueCard> flaw) {
    flaw.accept(card);
    Rig rig = open();

    IntStream.range(0, 4).forEach(burst -> rig.play(pulse(1000)));

    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.3, 2})
  void warnsOnceOfAutomaticGain(double releaseSeconds) {
    card.releaseSeconds = releaseSeconds;
    Rig rig = open();

    rig.play(pulse(200));
    rig.play(pulse(200));

    assertThat(warnings).singleElement().asString().contains("automatic gain control");
  }

  @ParameterizedTest
  @ValueSource(ints = {16_000, 32_000, 44_100})
  void namesTheRateOfAPoorResampler(int rateHz) {
    card.bandHz = 23_900;
    card.system = waveform -> AnalogueCard.through(rateHz, waveform);

    open().play(pulse(200));

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("resampling", "sample-rate = " + rateHz);
  }

  @Test
  void namesTheRateOfAGoodResamplerByItsCutOff() {
    card.bandHz = 7200;

    open().play(pulse(200));

    assertThat(warnings).singleElement().asString().contains("sample-rate = 16000");
  }

  @Test
  void aDarkLinkGetsAdviceAndItsTonesOnceThereIsLight() {
    card.gain = 0;
    card.releaseSeconds = 0.3;
    Rig rig = open();

    assertThat(rig.play(pulse(200)).samples()).hasSize(800);
    rig.play(pulse(200));
    assertThat(warnings).singleElement().asString().contains("does not reach the input");

    card.gain = 0.5;
    rig.play(pulse(200));
    rig.play(pulse(200));
    assertThat(warnings).hasSize(2).last().asString().contains("automatic gain control");
  }

  @Test
  void aStalledOutputIsNotTakenForDarkness() {
    card.stalled = true;

    assertThatThrownBy(() -> open().play(pulse(200)))
        .isInstanceOf(RigException.class)
        .hasMessageContaining("output has stalled");
  }

  @Test
  void nothingThatItPlaysSpansMoreThanMaxDrive() {
    card.system =
        waveform -> {
          assertThat(Signals.max(waveform) - Signals.min(waveform)).isBetween(0.14f, 0.300001f);
          return waveform;
        };

    open(RigFile.load("sound").with(Map.of("max-drive", 0.3)))
        .play(new Playback(0, new float[] {0, 0.3f, 0.3f, 0, 0.3f}, 0.15, 10));

    assertThat(card.starts).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {4, 4.8, 6.857})
  void pulsesKeepTheirAreaAndTheCardsBand(double samplesPerChip) {
    Random random = new Random(1);
    float[] levels = Vectors.of(500, n -> random.nextInt(2));
    int length = (int) (500 * samplesPerChip) + 8;

    float[] samples = PulseShape.of(levels, 0, samplesPerChip, length);

    assertThat(Signals.mean(samples) * length)
        .isCloseTo(Signals.mean(levels) * 500 * samplesPerChip, within(0.1));
    double beyond = 0;
    for (int bin = (int) (length * 20 / 48.0); bin <= length / 2; bin++) {
      double real = 0;
      double imaginary = 0;
      for (int n = 0; n < length; n++) {
        real += samples[n] * Math.cos(2 * Math.PI * bin * n / length);
        imaginary += samples[n] * Math.sin(2 * Math.PI * bin * n / length);
      }
      beyond += 2 * (real * real + imaginary * imaginary) / length;
    }
    assertThat(beyond / Vectors.energy(samples)).as("the part above 20 kHz").isLessThan(1e-4);
  }

  @Test
  void halvesOfASplitRigRunTheCueAtTheirMoments() {
    RigFile split = RigFile.load(Bed.rig(folder, "kind = 'split'; tx = 'sound'; rx = 'sound'"));
    List<Integer> seen = new ArrayList<>();

    open(split.half("tx", Role.TRANSMIT))
        .play(new Playback(0, new float[] {1, 1}, 0.5, 0, () -> seen.add(card.starts)));
    assertThat(Signals.max(card.played)).isEqualTo(0.5f);
    float[] samples =
        open(split.half("rx", Role.RECEIVE))
            .play(new Playback(0, new float[0], 0, 3000, () -> seen.add(card.recorded)))
            .samples();

    assertThat(seen.get(0)).as("waveforms started before the transmitter's cue").isZero();
    assertThat(seen.get(1)).as("samples before the receiver's cue").isBetween(1, 1000);
    assertThat(samples).hasSize(12_000);
    assertThat(card.played).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "symbol-rate = 30000 | carries 100 Hz to 24 kHz",
        "symbol-rate = 8000; samples-per-chip = 4 | follows from sample-rate",
        "input.channel = 3 | left, right",
        "output.devise = 1 | output.devise"
      })
  void aWrongKeyIsRefusedBeforeAnyDeviceIsTouched(String keys, String message) {
    assertThatThrownBy(() -> RigFile.load(Bed.rig(folder, "kind = 'sound'; " + keys)).prepare())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
