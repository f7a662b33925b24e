package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.internal.virtual.instruments.InstrumentPair;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;

/** The tables [motion], [blockage] and [dropped-samples], on a rig at 1 MBd. */
class ChangingLinkTest {
  private static final int HOLD = 4;
  private static final double GAIN = 0.5;
  private static final double OFFSET = 0.25;
  private static final String TABULATED = "";

  /** A limit that is never reached makes the rig use time steps, and changes nothing else. */
  private static final String STEPPED =
      "receiver.saturation = 100; receiver.saturation-shape = 'clip'; ";

  private static final String QUIET = "noise.snr-db = 200; ";
  private static final String DIRECT = "room.taps = [1.0]; ";
  private static final String BLACK_WALLS =
      "room.size = [4, 4, 3]; room.led = [2, 2, 3]; room.receiver = [2, 2, 1];"
          + " room.reflectivity = 0; ";
  private static final String EVERYTHING =
      DIRECT
          + "receiver.clock-offset-ppm = 300; receiver.delay = '3.3 us'; board.memory = 512;"
          + " motion.towards = [1, 0.5]; motion.period = '1.7 ms'; motion.fade = 0.4;"
          + " blockage.at = '0.3 ms'; blockage.every = '0.9 ms'; blockage.duration = '0.2 ms';"
          + " dropped-samples.at = '0.1 ms'; dropped-samples.every = '0.45 ms';"
          + " dropped-samples.count = [5, -3, 700]";

  @TempDir Path folder;

  private RigFile file(String settings) {
    return RigFile.load(
        Bed.rig(
            folder,
            "symbol-rate = 1e6; samples-per-chip = 4; receiver.adc-bits = 16; receiver.gain = 0.5;"
                + " receiver.offset = 0.25; "
                + settings));
  }

  private Rig open(String settings) {
    return file(settings).open(Progress.SILENT);
  }

  private float[] capture(String settings, Playback burst) {
    try (Rig rig = open(settings)) {
      return rig.play(burst).samples();
    }
  }

  private static Playback fullLight(int chips) {
    float[] levels = new float[chips];
    Arrays.fill(levels, 1);
    return new Playback(1, levels, 1, chips);
  }

  private static Playback data(int id, int chips, int listenChips) {
    Random random = new Random(id);
    float[] levels = new float[chips];
    for (int i = 0; i < chips; i++) {
      levels[i] = random.nextInt(2);
    }
    return new Playback(id, levels, 0.5, listenChips);
  }

  private static double light(float sample) {
    return (sample - OFFSET) / GAIN;
  }

  private static double millis(int sample) {
    return (sample + 0.5) / HOLD / 1000;
  }

  private static void assertLight(float[] samples, DoubleUnaryOperator atMillis, double error) {
    for (int n = 0; n < samples.length; n++) {
      assertThat(light(samples[n])).isCloseTo(atMillis.applyAsDouble(millis(n)), within(error));
    }
  }

  private static double raisedCosine(double cycles) {
    return Math.pow(Math.sin(Math.PI * cycles), 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void lightAlongAPathFollowsTheInverseSquareAndCosineLaws(String chain) {
    String path = "motion.path = [[2, 2], [2.6, 2], [2.6, 2.4]]; motion.speed = '1 km/s'";
    assertLight(
        capture(chain + QUIET + BLACK_WALLS + path, fullLight(2500)),
        millis -> {
          double along = 1 - Math.abs(millis % 2 - 1);
          double aside = Math.hypot(Math.min(along, 0.6), Math.max(0, along - 0.6));
          double distance = Math.hypot(aside, 2);
          return Math.pow(2 / distance, 2) * 4 / (distance * distance);
        },
        2e-3);
  }

  @Test
  void aPlaceOutsideTheFieldOfViewIsDark() {
    String narrow = QUIET + BLACK_WALLS + "room.field-of-view = 5; motion.speed = 1000; ";
    float[] entering = capture(narrow + "motion.path = [[2.5, 2], [2, 2]]", fullLight(500));
    assertThat(light(entering[400])).isCloseTo(0, within(1e-4));
    assertThat(light(entering[1999])).isCloseTo(1, within(1e-3));
    assertLight(capture(narrow + "motion.path = [[0, 0], [0.1, 0]]", fullLight(50)), t -> 0, 1e-4);
  }

  @Test
  void aPathWithoutAGeometryStartsAsIfTheBenchHadPutTheReceiverThere() {
    Playback burst = data(1, 300, 300);
    try (Rig placed = file(DIRECT).withReceiverAt(1, 2).open(Progress.SILENT)) {
      assertThat(capture(DIRECT + "motion.path = [[1, 2], [1.1, 2]]; motion.speed = 0", burst))
          .isEqualTo(placed.play(burst).samples());
    }
  }

  @Test
  void aReceiverMovedByHandIgnoresMotion() {
    Playback burst = data(1, 300, 300);
    String motion = "motion.towards = [1, 1]; motion.period = '0.1 ms'; motion.fade = 1";
    try (Rig still = file(DIRECT).withReceiverAt(1, 2).open(Progress.SILENT);
        Rig moving = file(DIRECT + motion).withReceiverAt(1, 2).open(Progress.SILENT)) {
      assertThat(moving.play(burst).samples()).isEqualTo(still.play(burst).samples());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void theResponseSwingsAndFadesAsARaisedCosine(String chain) {
    Playback burst = data(2, 1500, 1500);
    float[] samples =
        capture(
            chain
                + QUIET
                + DIRECT
                + "motion.towards = [2, 0, 0, 0, 0, 2]; motion.period = '1 ms'; motion.fade = 0.3;"
                + " motion.fade-phase = 90",
            burst);
    for (int n = 5 * HOLD; n < samples.length; n++) {
      double now = burst.levels()[n / HOLD];
      double other = (now + burst.levels()[n / HOLD - 5]) / 2;
      double mixed = now + raisedCosine(millis(n)) * (other - now);
      assertThat(light(samples[n]))
          .isCloseTo(mixed * (1 - 0.3 * raisedCosine(millis(n) + 0.25)), within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void aShadowClosesAndOpensAndLeavesAmbientLight(String chain) {
    String shadow =
        "ambient.level = 0.2; blockage.at = '1.2 ms'; blockage.every = '1 ms';"
            + " blockage.duration = '0.5 ms'; blockage.depth = 0.8";
    assertLight(
        capture(chain + QUIET + DIRECT + shadow, fullLight(3000)),
        millis -> {
          double inside = 0.25 - Math.min(Math.abs(millis - 1.45), Math.abs(millis - 2.45));
          return 1.2 - 0.8 * raisedCosine(Math.max(0, Math.min(0.05, inside)) / 0.1);
        },
        1e-4);
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void aBlockedLedLeavesTheNoiseOfOneThatIsOff(String chain) {
    String noisy = chain + DIRECT + "noise.snr-db = 30; noise.zeta = 2; ambient.level = 0.1; ";
    assertThat(
            capture(
                noisy + "blockage.at = 0; blockage.duration = 1; blockage.edge = 0",
                fullLight(500)))
        .isEqualTo(capture(noisy, new Playback(1, new float[500], 0, 500)));
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void exactlyTheScheduledSamplesAreLostOrRepeatedOnABoardWithLittleMemory(String chain) {
    String rig =
        chain
            + "room.taps = [1, 0.3]; board.memory = 512; receiver.delay = '2 us';"
            + " noise.tone.level-db = 0; noise.tone.frequency = '90 kHz'; ";
    float[] whole = capture(rig, data(3, 3000, 4000));
    String drops =
        "dropped-samples.at = '0.1 ms'; dropped-samples.every = '0.8 ms';"
            + " dropped-samples.count = [3, -300, 2001]";
    float[] samples = capture(rig + drops, data(3, 3000, 3400));

    List<Integer> kept = new ArrayList<>();
    int[][] runs = {{0, 408}, {411, 3608}, {3308, 6808}, {8809, 10008}, {10011, 16000}};
    for (int[] run : runs) {
      IntStream.range(run[0], run[1]).forEach(kept::add);
    }
    assertThat(samples).hasSize(3400 * HOLD);
    for (int n = 0; n < samples.length; n++) {
      assertThat(samples[n]).isEqualTo(whole[kept.get(n)]);
    }
  }

  @Test
  void aDropBetweenTwoBurstsFallsInTheSecondAlone() {
    try (Rig whole = open(DIRECT);
        Rig rig = open(DIRECT + "dropped-samples.at = '0.1 ms'; dropped-samples.count = 5")) {
      Playback burst = data(1, 100, 150);
      float[] expected = whole.play(burst).samples();
      assertThat(rig.play(burst).samples()).isEqualTo(expected);
      assertThat(rig.play(burst).samples()).startsWith(Arrays.copyOfRange(expected, 5, 600));
      assertThat(rig.play(burst).samples()).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {TABULATED, STEPPED})
  void settingTheClockRepeatsABurstOfAnUninterruptedSeries(String chain) {
    try (Rig series = open(chain + EVERYTHING);
        Rig resumed = open(chain + EVERYTHING)) {
      List<float[]> bursts = new ArrayList<>();
      for (int id = 0; id < 6; id++) {
        bursts.add(series.play(data(id, 777, 900)).samples());
      }
      for (int id = 5; id >= 0; id--) {
        resumed.setClock((777 * id + 0.3) * 1e-6);
        assertThat(resumed.play(data(id, 777, 900)).samples()).isEqualTo(bursts.get(id));
      }
      assertThat(resumed.play(data(0, 777, 900)).samples()).isNotEqualTo(bursts.get(0));
      assertThatThrownBy(() -> resumed.setClock(-1)).isInstanceOf(IllegalArgumentException.class);
    }
  }

  @Test
  void theLaterRigTakesOverTheClock() throws IOException {
    String fade = QUIET + DIRECT + "motion.period = '1 ms'; motion.fade = ";
    Files.copy(Path.of(file(fade + "0.8").settings().source()), folder.resolve("deep.toml"));
    try (Rig rig = open(fade + "0.2; later.rig = 'deep.toml'; later.after-bursts = 1")) {
      assertLight(rig.play(fullLight(300)).samples(), t -> 1 - 0.2 * raisedCosine(t), 1e-4);
      assertLight(rig.play(fullLight(300)).samples(), t -> 1 - 0.8 * raisedCosine(t + 0.3), 1e-4);
    }
  }

  @Test
  void aServedBoardChangesAsOneInThisProcessDoes() {
    Bed.needPseudoTerminals();
    Path link = folder.resolve("board");
    try (BoardServer server = Lamp.withoutWatchdog(file(EVERYTHING), link);
        Rig local = open(EVERYTHING);
        Rig remote = RigFile.load("serial:" + link).open(Progress.SILENT)) {
      for (int id = 0; id < 3; id++) {
        Playback burst = data(id, 777, 900);
        assertThat(remote.play(burst).samples()).isEqualTo(local.play(burst).samples());
      }
      assertThat(server.isLit()).isTrue();
    }
  }

  @Test
  void aLearnedRoomCanBeBlockedButNotMoved() throws IOException {
    Files.copy(Bed.resource("v3/calibration.json"), folder.resolve("room.json"));
    String learned = QUIET + "room.calibration = 'room.json'; ";
    float[] lit = capture(learned, fullLight(600));
    float[] off = capture(learned, new Playback(1, new float[600], 0, 600));
    float[] blocked =
        capture(
            learned + "blockage.at = '0.2 ms'; blockage.duration = 1; blockage.edge = 0",
            fullLight(600));
    assertThat(lit[2000] - off[2000]).isGreaterThan(0.1f);
    assertThat(blocked[799]).isCloseTo(lit[799], within(1e-4f));
    assertThat(blocked[2000]).isCloseTo(off[2000], within(1e-4f));
    assertThatThrownBy(() -> open(learned + "motion.towards = [1]; motion.period = 1"))
        .hasMessageContainingAll("motion.towards", "learned model");
  }

  @Test
  void theShippedWalkIsLitUntilTheHandBlocksIt() {
    try (Rig rig = RigFile.load("virtual-walk").open(Progress.SILENT)) {
      // The far end of the path is 2.91 m along it, and 1.5 m from beneath the LED.
      rig.setClock(2.91 / 1.2);
      double farEnd = meanSwing(rig);
      assertThat(farEnd).isGreaterThan(0.25 * Math.pow(2.15 / Math.hypot(2.15, 1.5), 4));
      rig.setClock(3.05);
      assertThat(meanSwing(rig)).isCloseTo(0, within(1e-4));
    }
  }

  /** Two bursts of one id have the same noise and flicker, which their difference removes. */
  private static double meanSwing(Rig rig) {
    float[] on = rig.play(fullLight(100)).samples();
    float[] off = rig.play(new Playback(1, new float[100], 0, 100)).samples();
    return IntStream.range(0, on.length).mapToDouble(n -> on[n] - off[n]).average().orElseThrow();
  }

  @Test
  void virtualInstrumentsRefuseALinkThatChanges() {
    for (RigFile file :
        List.of(
            RigFile.load("virtual-swing"),
            RigFile.load(Bed.rig(folder, "later.rig = 'virtual-swing'")))) {
      assertThatThrownBy(() -> new InstrumentPair(file, "red-pitaya", "red-pitaya"))
          .isInstanceOf(InputException.class)
          .hasMessageContainingAll("virtual-swing.toml:", "remove [motion]");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          motion.path = [[1, 1], [2, 2]] | motion.speed is missing
          motion.path = [[1, 1], [1, 1]]; motion.speed = 1 | goes nowhere
          motion.path = [[1, 1], [6, 1]]; motion.speed = 1 | outside the room
          motion.path = [[1, 1], [2, 2]]; motion.towards = [1] | in one way
          motion.speed = 1 | has no path
          motion.period = 1 | has nothing to repeat
          motion.fade = 0.3 | motion.period is missing
          motion.fade = 2; motion.period = 1 | from 0 to 1
          motion.fade-phase = 90 | has no fade
          motion.towards = 'attic'; motion.period = 1 | factory-d1
          motion.towards = [0, 0]; motion.period = 1 | are all zero
          motion.sped = 1 | motion.speed
          blockage.duration = 1 | blockage.at is missing
          blockage.at = 0; blockage.duration = 2; blockage.every = 1 | would overlap
          blockage.at = 0; blockage.duration = 2; blockage.edge = 1.5 | more than half
          dropped-samples.at = 0 | dropped-samples.count is missing
          dropped-samples.at = 0; dropped-samples.count = [1, 2.5] | a whole number
          dropped-samples.at = 0; dropped-samples.every = '2 us'; dropped-samples.count = 9 | no samples
          """)
  void badSettingsAreRefusedWithTheirPlace(String settings, String complaint) {
    assertThatThrownBy(() -> file(settings).prepare())
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(".toml", complaint);
  }
}
