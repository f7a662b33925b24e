package org.luxrig.rig.virtual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.lab.Calibrate;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;

/** Rig files with physical parts, as a user opens them. */
class HarshRigTest {
  @Test
  void aBurstDependsOnTheSeedAndItsIdAloneAndIsNotClipped() {
    float[] levels = new float[100_000];
    Random random = new Random(1);
    for (int i = 0; i < levels.length; i++) {
      levels[i] = random.nextInt(2);
    }
    try (Rig rig = RigFile.load("virtual-harsh").open(Progress.SILENT)) {
      Capture first = rig.play(new Playback(7, levels, 0.5, levels.length));
      Capture other = rig.play(new Playback(8, levels, 0.5, levels.length));
      Capture again = rig.play(new Playback(7, levels, 0.5, levels.length));

      assertThat(again.samples()).isEqualTo(first.samples()).isNotEqualTo(other.samples());
      assertThat(first.clippedPart()).isZero();
    }
  }

  @Test
  @Tag(Bed.LONG)
  void calibrationFindsItsBurstsAndItsClock() {
    assertThat(Calibrate.rig("virtual-harsh", 0, Bed.job(1)).measured().acquired().clockOffsetPpm())
        .isBetween(40.0, 80.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "led.model = 'laser' | :3: led.model is laser, but must be one of pole, rate-equation",
        "led.model = 'rate-equation' | :3: led.model is a rate equation, which needs a speed; add",
        "led.auger-loss = 0.1 | :3: led.auger-loss belongs to a rate equation; add",
        "[led]; model = 'rate-equation'; bandwidth = 1e9 | :5: led.bandwidth is above 20 times",
        "[led]; model = 'rate-equation'; curve = [[0, 0], [1, 1]] | :5: led.curve cannot stand",
        "[led]; model = 'rate-equation'; bandwidth = 1e6; defect-loss = 0.8 | :6: led.defect-loss"
            + " leaves no current",
        "receiver.saturation = 0 | :3: receiver.saturation is 0, but must be",
        "receiver.saturation-shape = 'clip' | :3: receiver.saturation-shape has no level",
        "receiver.output-bandwidth = 10 | :3: receiver.output-bandwidth is 10, but must be",
        "noise.thermal = 'after' | must be one of before-amplifier, behind-amplifier",
        "noise.low-frequency.corner = 100 | noise.low-frequency.level-db is missing; add it",
        "noise.tone.level-db = 7 | noise.tone.frequency is missing; add it",
        "noise.tone.frequncy = 1e5 | noise.tone.frequency",
        "[noise.tone]; level-db = 7; frequency = 2e6 | :5: noise.tone.frequency is not below half",
        "[noise.impulses]; level-db = 7; rate = 1e3; duration = 1e-3 | :5: noise.impulses.rate"
            + " times"
      })
  void namesWhatIsWrongWithAPart(String settings, String message, @TempDir Path folder) {
    String rig = Bed.rig(folder, "symbol-rate = 1e6; samples-per-chip = 4; " + settings);

    assertThatThrownBy(() -> RigFile.load(rig).prepare())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
