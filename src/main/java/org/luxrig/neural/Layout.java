package org.luxrig.neural;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.ActivationLayer;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.EmbeddingLayer;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.conf.preprocessor.FeedForwardToCnnPreProcessor;
import org.nd4j.linalg.activations.impl.ActivationReLU;

/** Where a stock DL4J layer keeps its numbers in the network's parameter vector. */
sealed interface Layout {
  int inputs();

  int outputs();

  /**
   * A dense or convolutional layer, as one matrix with a row for each output and the bias in the
   * last column. A convolution repeats its weights along a band.
   *
   * @param places for each element of the matrix, its place among the parameters, or -1 for a zero
   */
  record Affine(int inputs, int outputs, int[] places, boolean rectified) implements Layout {
    void gather(float[] parameters, float[] matrix) {
      for (int i = 0; i < places.length; i++) {
        matrix[i] = places[i] < 0 ? 0 : parameters[places[i]];
      }
    }
  }

  /**
   * A convolution along one dimension. DL4J stores its biases first, and then its weights by
   * output, input and tap.
   *
   * @param padding the zeros on each side of the input
   */
  record Convolution(
      int channelsIn,
      int channelsOut,
      int taps,
      int width,
      int padding,
      int first,
      boolean rectified)
      implements Layout {
    @Override
    public int inputs() {
      return channelsIn * width;
    }

    @Override
    public int outputs() {
      return channelsOut * outputWidth();
    }

    int outputWidth() {
      return width + 2 * padding - taps + 1;
    }

    /** The whole layer as one matrix, which repeats the weights along a band. */
    Affine band() {
      int columns = inputs() + 1;
      int[] places = new int[outputs() * columns];
      Arrays.setAll(
          places,
          i -> {
            int channel = i / columns / outputWidth();
            int column = i % columns;
            if (column == columns - 1) {
              return first + channel;
            }
            int tap = column % width - i / columns % outputWidth() + padding;
            int kernel = channel * channelsIn + column / width;
            return tap < 0 || tap >= taps ? -1 : first + channelsOut + kernel * taps + tap;
          });
      return new Affine(inputs(), outputs(), places, rectified);
    }

    /** What it does at one place. */
    Affine onePatch() {
      return new Convolution(channelsIn, channelsOut, taps, taps, 0, first, rectified).band();
    }
  }

  /** Batch normalisation, whose four vectors follow each other from {@code gamma}. */
  record Normalisation(int inputs, int gamma, double epsilon, double decay) implements Layout {
    @Override
    public int outputs() {
      return inputs;
    }

    int beta() {
      return gamma + inputs;
    }

    int mean() {
      return gamma + 2 * inputs;
    }

    /** DL4J stores the decimal logarithm of the standard deviation. */
    double variance(float[] parameters, int i) {
      return Math.pow(10, 2.0 * parameters[gamma + 3 * inputs + i]);
    }

    void setVariance(float[] parameters, int i, double variance) {
      parameters[gamma + 3 * inputs + i] = (float) (Math.log10(Math.max(1e-30, variance)) / 2);
    }

    /** With its stored statistics, the layer is {@code scale * x + shift}. */
    double scale(float[] parameters, int i) {
      return parameters[gamma + i] / Math.sqrt(variance(parameters, i) + epsilon);
    }

    double shift(float[] parameters, int i) {
      return parameters[beta() + i] - scale(parameters, i) * parameters[mean() + i];
    }
  }

  /** A rectifier alone. */
  record Rectifier(int inputs) implements Layout {
    @Override
    public int outputs() {
      return inputs;
    }
  }

  /** A dense layer whose input is one-hot, and is given as the index of its 1. */
  record Embedding(int classes, int outputs, int first) implements Layout {
    @Override
    public int inputs() {
      return 1;
    }

    int weight(int index, int output) {
      return first + output * classes + index;
    }

    int bias(int output) {
      return first + outputs * classes + output;
    }
  }

  /** Reads the layers of a configuration, and refuses those that have no kernel. */
  static List<Layout> of(MultiLayerConfiguration configuration) {
    List<Layout> layouts = new ArrayList<>();
    int first = 0;
    int width =
        configuration.getInputPreProcess(0) instanceof FeedForwardToCnnPreProcessor image
            ? (int) image.getInputWidth()
            : 0;
    for (NeuralNetConfiguration conf : configuration.getConfs()) {
      Layout layout =
          conf.getLayer() instanceof ActivationLayer alone
                  && alone.getActivationFn() instanceof ActivationReLU
              ? new Rectifier(layouts.get(layouts.size() - 1).outputs())
              : of(conf.getLayer(), first, width);
      width = layout instanceof Convolution convolution ? convolution.outputWidth() : width;
      // With one channel coming in, the band is hardly larger than the patches, and needs no
      // copies.
      layouts.add(
          layout instanceof Convolution convolution && convolution.channelsIn == 1
              ? convolution.band()
              : layout);
      first += (int) conf.getLayer().initializer().numParams(conf);
    }
    return List.copyOf(layouts);
  }

  private static Layout of(Layer layer, int first, int width) {
    if (layer instanceof FeedForwardLayer stock) {
      int inputs = (int) stock.getNIn();
      int outputs = (int) stock.getNOut();
      boolean rectified = stock.getActivationFn() instanceof ActivationReLU;
      if (layer instanceof BatchNormalization norm && norm.isUseLogStd()) {
        return new Normalisation(outputs, first, norm.getEps(), norm.getDecay());
      }
      if (layer instanceof EmbeddingLayer) {
        return new Embedding(inputs, outputs, first);
      }
      if (layer instanceof ConvolutionLayer conv) {
        int taps = conv.getKernelSize()[1];
        int padding = conv.getConvolutionMode() == ConvolutionMode.Same ? taps / 2 : 0;
        return new Convolution(inputs, outputs, taps, width, padding, first, rectified);
      }
      if (layer instanceof DenseLayer || layer instanceof OutputLayer) {
        int[] places = new int[outputs * (inputs + 1)];
        Arrays.setAll(
            places,
            i -> {
              int unit = i / (inputs + 1);
              int input = i % (inputs + 1);
              return first + (input < inputs ? unit * inputs + input : outputs * inputs + unit);
            });
        return new Affine(inputs, outputs, places, rectified);
      }
    }
    throw new IllegalArgumentException("no kernel runs a " + layer.getClass().getSimpleName());
  }
}
