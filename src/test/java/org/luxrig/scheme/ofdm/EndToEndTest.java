package org.luxrig.scheme.ofdm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Settings;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.lab.Calibrate;
import org.luxrig.neural.Network;
import org.luxrig.neural.Stock;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/** The joint loss has the gradient that finite differences give. */
class EndToEndTest {
  private static final NetSpec SPEC = NetSpec.parse(Settings.spec("oofdmnet:n=8,cp=2"));
  private static final int ROWS = 400;
  private static final double STEP = 0.01;

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, 0.3})
  void throughACurveTapsAndShotNoise(double dimming) {
    ChannelFamily family =
        ChannelFamily.of(Fir.causal(1, 0.5, 0.3, 0.2), 1)
            .withCurve(new LedCurve(new double[] {0, 0.02, 1}, new double[] {0, 0.3, 1}));
    assertGradient(
        new ThroughTaps(
            SPEC.prefix(), new TrainingChannel(family, 1, 3, Double.NaN), Bed.job(1).workers()),
        dimming);
  }

  @Test
  @Tag(Bed.LONG)
  void throughALearnedModelAndItsAdapterAtEitherLimit() {
    Channel harsh = Calibrate.rig("virtual-harsh", 0, Bed.job(1)).channel();
    assertThat(harsh.learned()).isNotNull();
    Random random = new Random(2);
    FineEqualiser adapter =
        ThroughLearnedModel.adapter(
            harsh,
            Vectors.of(20_000, n -> random.nextDouble()),
            Fir.identity(),
            RandomStreams.of(1, "adapter", 0));
    for (double fixedMeanSquare : new double[] {Double.NaN, 0.4}) {
      TrainingChannel noise =
          new TrainingChannel(ChannelFamily.around(harsh), 1, 15, fixedMeanSquare);
      assertGradient(
          new ThroughLearnedModel(
              SPEC.prefix(), noise, adapter, Fir.identity(), Bed.job(1).workers()),
          Double.NaN);
    }
  }

  private static Trainer trainer(MultiLayerConfiguration layers) {
    return new Trainer(
        Network.initial(layers), false, ROWS, Trainer.Statistics.STORED, Bed.job(1).workers());
  }

  private static void assertGradient(DifferentiableLink link, double dimming) {
    EndToEnd system =
        new EndToEnd(
            SPEC,
            new Training.Drive(false, dimming),
            trainer(SPEC.transmitter(1)),
            trainer(SPEC.receiver(2)));
    Random random = new Random(1);
    float[][] logits = Stock.gaussian(ROWS, 8, random);
    float[][] signals = Stock.gaussian(ROWS, 16, random);
    ToDoubleBiFunction<float[][], float[][]> loss =
        (at, gradient) ->
            system.lossAndGradient(
                link, at, signals, 0.05, RandomStreams.of(1, "noise", 0), gradient);
    float[][] gradient = new float[ROWS][8];
    loss.applyAsDouble(logits, gradient);
    float[] flat = Stock.flat(gradient);
    // Along the gradient itself, and along a shift of all logits, which changes the power.
    for (float[] along : List.of(Signals.scaled(flat, ROWS, 0), Signals.scaled(flat, 0, 1))) {
      DoubleUnaryOperator moved =
          step -> loss.applyAsDouble(moved(logits, step, along), new float[ROWS][8]);
      double slope = (moved.applyAsDouble(STEP) - moved.applyAsDouble(-STEP)) / (2 * STEP);
      // A held dimming undoes the shift, so there both are 0 but for rounding.
      double rounding = Double.isNaN(dimming) ? 0 : 1e-4;
      assertThat(IntStream.range(0, flat.length).mapToDouble(i -> flat[i] * along[i]).sum())
          .isCloseTo(slope, within(0.02 * Math.abs(slope) + rounding));
    }
  }

  private static float[][] moved(float[][] logits, double step, float[] along) {
    float[][] moved = new float[ROWS][];
    Arrays.setAll(
        moved,
        row -> Signals.plus(logits[row], step, Arrays.copyOfRange(along, 8 * row, 8 * row + 8)));
    return moved;
  }
}
