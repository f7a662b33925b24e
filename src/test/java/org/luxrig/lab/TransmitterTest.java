package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.FrontEnds;
import org.luxrig.InputException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/** Training VLCnet's transmitter, on codebooks that are small enough for a test. */
class TransmitterTest {
  private static final String SPEC = "vlcnet:k=7,n=10,l=5,c=2,lambda=0.6";

  @TempDir Path folder;

  private static Codebook words(Model model) {
    return Codebook.of(model).orElseThrow();
  }

  private static Train train(Train.Recipe recipe, Training.Drive drive, long frames) {
    return Train.run(
        SPEC, ChannelSpec.of("factory-d6"), recipe, drive, List.of(), frames, Bed.job(1));
  }

  /** The front end is written apart from luxrig, and the errors are counted on its samples. */
  @Test
  @Tag(Bed.LONG)
  void wordsTrainedOnACalibrationBeatThoseOfAnotherRoomOnTheLinkItself() throws IOException {
    FrontEndCaptures captures = new FrontEndCaptures(folder);
    FrontEnds kind = FrontEnds.ALL;
    Path other = folder.resolve("other.model");
    ModelFile.write(train(Train.Recipe.FAST, Training.Drive.ENERGY, 1).model(), other);
    Path trained = captures.trained(SPEC, captures.calibration(kind, 1.2, 40_000), "--frames", 1);
    ToDoubleBiFunction<Path, String> rate =
        (model, receiver) ->
            Assertions.assertDoesNotThrow(
                    () ->
                        FrontEndCaptures.measure(
                            model,
                            captures.of("" + model, 6000, kind, 1.2, 2),
                            "--receiver",
                            receiver))
                .get("fer")
                .asDouble();
    double before = rate.applyAsDouble(other, "ml");
    assertThat(before).isGreaterThan(200.0 / 6000);
    assertThat(rate.applyAsDouble(trained, "ml")).isLessThan(before / 10);
    assertThat(rate.applyAsDouble(trained, "net")).isLessThan(before / 5);
  }

  @ParameterizedTest
  @CsvSource({"FAST, true, 0.27", "FAST, false, 0.37", "LEARNED, true, 0.3"})
  void aDimmingIsHeldWithinFrausLimits(Train.Recipe recipe, boolean peak, double dimming) {
    long frames = recipe == Train.Recipe.FAST ? 1 : 20_000;
    Codebook codebook = words(train(recipe, new Training.Drive(peak, dimming), frames).model());
    assertThat(codebook.dimming()).isCloseTo(dimming, within(1e-5));
    for (float[] word : codebook.words()) {
      for (int first = 0; first < word.length; first += 5) {
        assertThat(
                Arrays.stream(Vectors.toDoubles(word), first, first + 5)
                    .filter(level -> level != 0))
            .hasSize(2)
            .allMatch(level -> level >= 0.6 && level <= 1);
      }
    }
  }

  /** FRAU's mean level lies between cλ/l and c/l (the thesis' eq. 3.8). */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.24, 0.4, 0.5})
  void aDimmingThatFrauCannotReachIsRefusedWithItsRange(double dimming) {
    assertThatThrownBy(() -> train(Train.Recipe.FAST, new Training.Drive(true, dimming), 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("from 0.2432 to 0.3968");
  }

  /** The union bound on the frame error rate in factory-d6, at a fixed noise variance. */
  private static double unionBound(Codebook codebook, double variance) {
    float[][] lights =
        Arrays.stream(codebook.words())
            .map(word -> Fir.causal(Bed.D6).apply(Arrays.copyOf(word, 20)))
            .toArray(float[][]::new);
    double sum = 0;
    for (int i = 0; i < lights.length; i++) {
      for (int j = 0; j < i; j++) {
        sum +=
            2
                * Bed.tail(
                    Math.sqrt(
                        Vectors.energy(Signals.plus(lights[i], -1, lights[j])) / 4 / variance));
      }
    }
    return sum / lights.length;
  }

  @Test
  @Tag(Bed.LONG)
  void eachLimitWinsOnItsOwnTerms() {
    Codebook energy = words(train(Train.Recipe.FAST, Training.Drive.ENERGY, 1).model());
    Codebook peak =
        words(train(Train.Recipe.FAST, new Training.Drive(true, Double.NaN), 1).model());
    double variance = 0.01;
    double brighter =
        new ChipStatistics(peak, 7).meanSquare() / new ChipStatistics(energy, 7).meanSquare();
    assertThat(unionBound(peak, variance)).isLessThan(unionBound(energy, variance));
    assertThat(unionBound(peak, variance * brighter)).isGreaterThan(unionBound(energy, variance));
  }

  @Test
  @Tag(Bed.LONG)
  void descentFromARandomStartComesWithinADecibelOfTheDesign() {
    Model fast = train(Train.Recipe.FAST, Training.Drive.ENERGY, 1).model();
    Model learned = train(Train.Recipe.LEARNED, Training.Drive.ENERGY, 0).model();
    assertThat(errorRate(learned, 13)).isLessThan(errorRate(fast, 12));
    assertThat(learned.history().get(0).provenance())
        .extracting(Provenance::method)
        .containsExactly(Provenance.Method.DESCENT, Provenance.Method.DESCENT);
    assertThat(fast.history().get(0).provenance())
        .containsExactly(
            Provenance.designed(Provenance.Part.TRANSMITTER),
            Provenance.solved(Provenance.Part.RECEIVER));
  }

  private double errorRate(Model model, double ebN0Db) {
    Path file = folder.resolve("simulated.model");
    ModelFile.write(model, file);
    return Assertions.assertDoesNotThrow(
            () ->
                Runs.cli(
                        "simulate",
                        file,
                        "--channel",
                        "factory-d6",
                        "--ebn0",
                        ebN0Db,
                        "--min-errors",
                        300,
                        "--json")
                    .json())
        .at("/points/0/fer")
        .asDouble();
  }
}
