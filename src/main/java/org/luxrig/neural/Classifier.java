package org.luxrig.neural;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.signal.Span;

/**
 * Runs a trained network, with each batch normalisation folded into a neighbouring layer. It works
 * on a tile of inputs at a time, and is thread-safe.
 */
public final class Classifier {
  /** The weights are read once for each tile, so a tile is as tall as the cache allows. */
  private static final int TILE_FLOATS = 1 << 19;

  private static final int LEAST_TILE = 64;
  private static final int MOST_TILE = 256;

  /** Rows that lie a power of two apart would compete for the same places in the cache. */
  private static final int SKEW = 16;

  private static final ThreadLocal<FloatBuffer[]> SCRATCH =
      ThreadLocal.withInitial(() -> new FloatBuffer[] {Matrix.allocate(0), Matrix.allocate(0)});

  private record Stage(Panels panels, boolean rectified) {
    Stage(Matrix weights, boolean rectified) {
      this(new Panels(weights), rectified);
    }

    Matrix weights() {
      return panels.weights();
    }

    void apply(Matrix in, int count, FloatBuffer scratch, Visitor visitor) {
      float[] row = new float[weights().rows];
      Matrix out = new Matrix(count, row.length + SKEW, scratch);
      panels.multiply(in, count, out);
      for (int i = 0; i < count; i++) {
        out.get(i, row);
        if (rectified) {
          Rows.rectify(row);
        }
        visitor.accept(i, row);
      }
    }
  }

  /** Does the last layer for a tile. */
  @FunctionalInterface
  private interface Ending {
    void take(Matrix in, Span rows, FloatBuffer scratch);
  }

  /** Sees the output for one input. The array is reused for the next. */
  @FunctionalInterface
  public interface Visitor {
    void accept(int input, float[] output);
  }

  private final List<Stage> stages;
  private final int widest;
  private final int tile;

  private Classifier(List<Stage> stages) {
    this.stages = stages;
    widest =
        SKEW
            + stages.stream()
                .mapToInt(s -> Math.max(s.weights().rows, s.weights().columns))
                .max()
                .orElseThrow();
    tile = Math.max(LEAST_TILE, Math.min(MOST_TILE, TILE_FLOATS / widest));
    Matrix.useCallingThreadOnly();
  }

  /** One linear layer. Each row holds the weights of a class and then its bias. */
  public static Classifier linear(float[][] rows) {
    Matrix weights = new Matrix(rows.length, rows[0].length);
    for (int row = 0; row < rows.length; row++) {
      weights.put(row, rows[row]);
    }
    return new Classifier(List.of(new Stage(weights, false)));
  }

  public static Classifier of(Network network) {
    return upTo(network, network.layers());
  }

  /** The first {@code layers} layers, of which the last is no normalisation. */
  public static Classifier upTo(Network network, int layers) {
    List<Stage> stages = new ArrayList<>();
    for (int layer = 0; layer < layers; layer++) {
      Layout layout = network.layouts.get(layer);
      if ((layout instanceof Layout.Convolution convolution ? convolution.band() : layout)
          instanceof Layout.Affine affine) {
        float[] flat = new float[affine.places().length];
        affine.gather(network.parameters, flat);
        if (layer > 0 && network.layouts.get(layer - 1) instanceof Layout.Normalisation norm) {
          fold(flat, norm, network.parameters);
        }
        boolean rectifiedLater =
            layer + 2 < layers && network.layouts.get(layer + 2) instanceof Layout.Rectifier;
        if (rectifiedLater) {
          foldOutputs(
              flat, (Layout.Normalisation) network.layouts.get(layer + 1), network.parameters);
        }
        Matrix weights = new Matrix(affine.outputs(), affine.inputs() + 1);
        weights.put(0, flat);
        stages.add(new Stage(weights, affine.rectified() || rectifiedLater));
      }
    }
    return new Classifier(stages);
  }

  private static void fold(float[] weights, Layout.Normalisation norm, float[] parameters) {
    int inputs = norm.inputs();
    double[] scales =
        IntStream.range(0, inputs).mapToDouble(i -> norm.scale(parameters, i)).toArray();
    double[] shifts =
        IntStream.range(0, inputs).mapToDouble(i -> norm.shift(parameters, i)).toArray();
    for (int row = 0; row < weights.length; row += inputs + 1) {
      double bias = weights[row + inputs];
      for (int i = 0; i < inputs; i++) {
        bias += weights[row + i] * shifts[i];
        weights[row + i] = (float) (weights[row + i] * scales[i]);
      }
      weights[row + inputs] = (float) bias;
    }
  }

  /** A normalisation before a rectifier goes into the layer before it instead. */
  private static void foldOutputs(float[] weights, Layout.Normalisation norm, float[] parameters) {
    int columns = weights.length / norm.inputs();
    for (int unit = 0; unit < norm.inputs(); unit++) {
      float scale = (float) norm.scale(parameters, unit);
      for (int i = unit * columns; i < (unit + 1) * columns; i++) {
        weights[i] *= scale;
      }
      weights[(unit + 1) * columns - 1] += (float) norm.shift(parameters, unit);
    }
  }

  /**
   * This network between two linear maps, which cost nothing once they are folded into its weights.
   */
  public Classifier between(UnaryOperator<float[]> before, UnaryOperator<float[]> after) {
    List<Stage> joined = new ArrayList<>(stages);
    int last = joined.size() - 1;
    joined.set(0, new Stage(joined.get(0).weights().behind(before), joined.get(0).rectified));
    joined.set(last, new Stage(joined.get(last).weights().followedBy(after), false));
    return new Classifier(joined);
  }

  /** The class with the highest score, for each input. */
  public int[] classify(float[][] inputs) {
    int[] classes = new int[inputs.length];
    Panels last = stages.get(stages.size() - 1).panels;
    if (last.areEven()) {
      float[][] work = new float[2][Math.min(tile, inputs.length) * last.width()];
      eachTile(
          inputs,
          (in, rows, scratch) -> {
            int[] largest = last.largest(in, rows.length(), scratch, work[0], work[1]);
            System.arraycopy(largest, 0, classes, rows.from(), rows.length());
          });
    } else {
      run(inputs, (input, scores) -> classes[input] = Rows.argmax(scores));
    }
    return classes;
  }

  /** The mean cross-entropy of the softmax, in nats. */
  public double loss(float[][] inputs, int[] labels) {
    double[] losses = new double[inputs.length];
    run(inputs, (input, scores) -> losses[input] = Rows.softmax(scores, labels[input], 1));
    return StatUtils.mean(losses);
  }

  public float[][] outputs(float[][] inputs) {
    float[][] outputs = new float[inputs.length][];
    run(inputs, (input, output) -> outputs[input] = output.clone());
    return outputs;
  }

  /** Shows the last layer's output for each input to a visitor, in order. */
  public void run(float[][] inputs, Visitor visitor) {
    Stage last = stages.get(stages.size() - 1);
    eachTile(
        inputs,
        (in, rows, scratch) ->
            last.apply(
                in,
                rows.length(),
                scratch,
                (i, output) -> visitor.accept(rows.from() + i, output)));
  }

  /** Takes each tile of inputs through all layers but the last. */
  private void eachTile(float[][] inputs, Ending ending) {
    FloatBuffer[] scratch = SCRATCH.get();
    if (scratch[0].capacity() < tile * widest) {
      Arrays.setAll(scratch, i -> Matrix.allocate(tile * widest));
    }
    for (int first = 0; first < inputs.length; first += tile) {
      int count = Math.min(tile, inputs.length - first);
      Matrix in = new Matrix(tile, stages.get(0).weights().columns, scratch[0]);
      for (int i = 0; i < count; i++) {
        in.putWithOne(i, inputs[first + i]);
      }
      for (Stage stage : stages.subList(0, stages.size() - 1)) {
        Matrix next = new Matrix(tile, stage.weights().rows + 1, scratch[0]);
        stage.apply(in, count, scratch[1], next::putWithOne);
        in = next;
      }
      ending.take(in, new Span(first, first + count), scratch[1]);
    }
  }
}
