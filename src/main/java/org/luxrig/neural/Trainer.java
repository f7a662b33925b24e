package org.luxrig.neural;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;
import org.nd4j.linalg.learning.config.Adam;

/** Trains a network in place with Adam, by the same arithmetic as DL4J's own layers and updater. */
public final class Trainer {
  /** Which statistics batch normalisation uses. */
  public enum Statistics {
    /** Each batch's own, which also update the stored ones: for training from a random start. */
    OF_BATCH,
    /** The stored ones, which stay as they are: for fine-tuning. */
    STORED
  }

  private static final float BETA1 = (float) Adam.DEFAULT_ADAM_BETA1_MEAN_DECAY;
  private static final float BETA2 = (float) Adam.DEFAULT_ADAM_BETA2_VAR_DECAY;
  private static final float EPSILON = (float) Adam.DEFAULT_ADAM_EPSILON;

  /** Parameters that one thread updates at a time: few enough to stay in its cache. */
  private static final int UPDATE_PART = 1 << 15;

  private final BatchShards step;
  private final List<Kernel> kernels = new ArrayList<>();
  private final @Nullable SoftmaxKernel head;
  private final float[][][] activations;
  private final float[][][] gradients;
  private final float[] momentum;
  private final float[] power;
  private int updates;

  /**
   * Prepares steps on batches of one size.
   *
   * @param classifies whether the last layer feeds a softmax, for {@link #crossEntropy}
   */
  public Trainer(
      Network network, boolean classifies, int batchSize, Statistics statistics, Workers workers) {
    step = BatchShards.of(network, batchSize, workers);
    int count = network.layers() - (classifies ? 1 : 0);
    head = classifies ? new SoftmaxKernel((Layout.Affine) network.layouts.get(count), step) : null;
    activations = new float[count + 1][][];
    gradients = new float[count + 1][][];
    gradients[0] = new float[batchSize][network.layouts.get(0).inputs()];
    for (int i = 0; i < count; i++) {
      Layout layout = network.layouts.get(i);
      if (layout instanceof Layout.Rectifier
          && (i == 0 || !(network.layouts.get(i - 1) instanceof Layout.Normalisation))) {
        throw new IllegalArgumentException(
            "a rectifier is a layer of its own only behind a batch normalisation");
      }
      boolean rectified = i + 1 < count && network.layouts.get(i + 1) instanceof Layout.Rectifier;
      kernels.add(kernel(layout, step, statistics, rectified));
      activations[i + 1] = new float[batchSize][layout.outputs()];
      gradients[i + 1] = new float[batchSize][layout.outputs()];
    }
    momentum = new float[network.parameters.length];
    power = new float[network.parameters.length];
    Matrix.useCallingThreadOnly();
  }

  private static Kernel kernel(
      Layout layout, BatchShards step, Statistics statistics, boolean rectifiedNext) {
    if (layout instanceof Layout.Affine affine) {
      return new AffineKernel(affine, step);
    }
    if (layout instanceof Layout.Convolution convolution) {
      return new ConvolutionKernel(convolution, step);
    }
    if (layout instanceof Layout.Rectifier) {
      return new RectifierKernel();
    }
    if (layout instanceof Layout.Normalisation norm) {
      return new NormalisationKernel(norm, step, statistics == Statistics.OF_BATCH, rectifiedNext);
    }
    return new EmbeddingKernel((Layout.Embedding) layout, step);
  }

  /** Runs a batch up to the softmax layer, if there is one. The result is valid until the next. */
  public float[][] forward(float[][] inputs) {
    if (inputs.length != step.batchSize()) {
      throw new IllegalArgumentException(
          "a batch has " + step.batchSize() + " rows, not " + inputs.length);
    }
    activations[0] = inputs;
    for (int i = 0; i < kernels.size(); i++) {
      kernels.get(i).forward(activations[i], activations[i + 1]);
    }
    return activations[kernels.size()];
  }

  /** Takes the gradient at the result of {@link #forward} back to the parameters and the inputs. */
  public void backward(float[][] outputGradient) {
    float[][] gradient = outputGradient;
    for (int i = kernels.size() - 1; i >= 0; i--) {
      kernels.get(i).backward(activations[i], activations[i + 1], gradient, gradients[i]);
      gradient = gradients[i];
    }
  }

  /** Runs a classifier forward and backward, and returns the batch's mean cross-entropy. */
  public double crossEntropy(float[][] inputs, int[] labels) {
    float[][] last = gradients[kernels.size()];
    double loss =
        Objects.requireNonNull(head, "not a classifier").run(forward(inputs), labels, last);
    backward(last);
    return loss;
  }

  /**
   * Spares a dense first layer the work of the gradient at its inputs, where nothing comes before
   * it.
   */
  public void skipInputGradient() {
    if (kernels.get(0) instanceof AffineKernel) {
      gradients[0] = new float[0][];
    }
  }

  /** The gradient at the inputs, from the last backward pass. */
  public float[][] inputGradient() {
    return gradients[0];
  }

  /** The gradient at the parameters, summed since the last update. */
  float[] gradient() {
    return step.gradient();
  }

  /** Takes one Adam step. */
  public void update(double learningRate) {
    updates++;
    float rate =
        (float)
            (learningRate
                * Math.sqrt(1 - Math.pow(BETA2, updates))
                / (1 - Math.pow(BETA1, updates)));
    List<Span> parts = new Span(0, momentum.length).split(1 + momentum.length / UPDATE_PART);
    step.workers()
        .forEach(parts.size(), part -> update(parts.get(part).from(), parts.get(part).to(), rate));
  }

  private void update(int from, int to, float rate) {
    float[] parameters = step.parameters();
    float[] gradient = step.gradient();
    // The tiny terms keep idle parameters' averages from decaying into slow denormal numbers.
    for (int i = from; i < to; i++) {
      momentum[i] = BETA1 * momentum[i] + (1 - BETA1) * gradient[i] + 1e-30f;
    }
    for (int i = from; i < to; i++) {
      power[i] = BETA2 * power[i] + (1 - BETA2) * gradient[i] * gradient[i] + 1e-30f;
    }
    for (int i = from; i < to; i++) {
      parameters[i] -= rate * momentum[i] / ((float) Math.sqrt(power[i]) + EPSILON);
    }
    Arrays.fill(gradient, from, to, 0);
  }

  /** Shares other work on a batch's rows among this trainer's threads. */
  public void eachShard(Consumer<Span> task) {
    step.eachShard((shard, rows) -> task.accept(rows));
  }
}
