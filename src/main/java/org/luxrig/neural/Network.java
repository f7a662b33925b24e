package org.luxrig.neural;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.math3.stat.StatUtils;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.luxrig.InputException;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;

/**
 * A DL4J network of stock layers: its configuration, and its parameter vector in DL4J's order.
 * {@link Trainer} and {@link Classifier} compute on that vector directly.
 */
public final class Network {
  private static final String CONFIGURATION = "configuration.json";
  private static final String COEFFICIENTS = "coefficients.bin";

  private final MultiLayerConfiguration configuration;
  final List<Layout> layouts;
  final float[] parameters;

  private Network(MultiLayerConfiguration configuration, List<Layout> layouts, float[] parameters) {
    this.configuration = configuration;
    this.layouts = layouts;
    this.parameters = parameters;
  }

  /** The start of a configuration, with Xavier's weights from a seed and Adam's usual rate. */
  public static NeuralNetConfiguration.ListBuilder layers(long seed) {
    return layers(seed, Adam.DEFAULT_ADAM_LEARNING_RATE);
  }

  /** The same, with the rate at which plain DL4J would train it further. */
  public static NeuralNetConfiguration.ListBuilder layers(long seed, double learningRate) {
    return new NeuralNetConfiguration.Builder()
        // ND4J takes a seed of 0 to mean the time of day.
        .seed(seed == 0 ? 1 : seed)
        .weightInit(WeightInit.XAVIER)
        .activation(Activation.IDENTITY)
        .updater(new Adam(learningRate))
        .list();
  }

  /** What loads the network of a model of {@code scheme}, and so starts ND4J, when it is asked. */
  public static Supplier<Network> stored(
      Supplier<MultiLayerConfiguration> configuration, Map<String, byte[]> parts, String scheme) {
    return () -> {
      try {
        return load(configuration.get(), parts);
      } catch (RuntimeException e) {
        throw new InputException(
            "the network in the model file of "
                + scheme
                + " is damaged; copy the file again, or train it again",
            e);
      }
    };
  }

  /** A network as DL4J initialises it from the configuration's seed. */
  public static Network initial(MultiLayerConfiguration configuration) {
    MultiLayerNetwork stock = new MultiLayerNetwork(configuration.clone());
    stock.init();
    return new Network(configuration, Layout.of(configuration), stock.params().toFloatVector());
  }

  /**
   * Loads what {@link #parts()} stored. The caller states the architecture, so that no class named
   * in a file is ever instantiated.
   */
  public static Network load(MultiLayerConfiguration configuration, Map<String, byte[]> parts) {
    long expected =
        configuration.getConfs().stream()
            .mapToLong(c -> c.getLayer().initializer().numParams(c))
            .sum();
    float[] parameters = parameters(parts.getOrDefault(COEFFICIENTS, new byte[0]), expected);
    return new Network(configuration, Layout.of(configuration), parameters);
  }

  /**
   * Reads ND4J's two buffers, the shape and the values. Its own reader would allocate whatever
   * lengths they claim, outside the heap.
   */
  private static float[] parameters(byte[] stored, long expected) {
    try (DataInputStream stream = new DataInputStream(new ByteArrayInputStream(stored))) {
      stream.skipNBytes(Long.BYTES * bufferLength(stream, "LONG", Long.BYTES));
      long length = bufferLength(stream, "FLOAT", Float.BYTES);
      if (length != expected) {
        throw new IllegalArgumentException("it has " + length + " parameters, not " + expected);
      }
      float[] parameters = new float[(int) length];
      ByteBuffer.wrap(stream.readAllBytes()).asFloatBuffer().get(parameters);
      for (float parameter : parameters) {
        if (!Float.isFinite(parameter)) {
          throw new IllegalArgumentException("a parameter is " + parameter);
        }
      }
      return parameters;
    } catch (IOException e) {
      throw new IllegalArgumentException("its parameters are cut short", e);
    }
  }

  /** A buffer starts with how it was allocated, its length and its type. */
  private static long bufferLength(DataInputStream stream, String type, int bytes)
      throws IOException {
    stream.readUTF();
    long length = stream.readLong();
    if (!stream.readUTF().equals(type) || length < 0 || length > stream.available() / bytes) {
      throw new IllegalArgumentException("its parameters are not of the type and length claimed");
    }
    return length;
  }

  /** The entries of a zip file that DL4J's {@code ModelSerializer} restores. */
  public Map<String, byte[]> parts() {
    ByteArrayOutputStream coefficients = new ByteArrayOutputStream();
    try (DataOutputStream stream = new DataOutputStream(coefficients)) {
      Nd4j.write(Nd4j.createFromArray(parameters).reshape(1, parameters.length), stream);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Map.of(
        CONFIGURATION, configuration.toJson().getBytes(StandardCharsets.UTF_8),
        COEFFICIENTS, coefficients.toByteArray());
  }

  /** The same network, run by DL4J's own layers. */
  MultiLayerNetwork stock() {
    MultiLayerNetwork stock = new MultiLayerNetwork(configuration.clone());
    stock.init(Nd4j.createFromArray(parameters).reshape(1, parameters.length), true);
    return stock;
  }

  public Network copy() {
    return new Network(configuration, layouts, parameters.clone());
  }

  public int layers() {
    return layouts.size();
  }

  /**
   * Sets one unit of a dense layer, or one position of a convolution and with it the whole kernel.
   *
   * @param weights on the layer's inputs as they were before any batch normalisation
   */
  public void setUnit(int layer, int unit, double[] weights, double bias) {
    Layout.Affine affine = (Layout.Affine) layouts.get(layer);
    int row = unit * (affine.inputs() + 1);
    double constant = bias;
    for (int i = 0; i < affine.inputs(); i++) {
      double weight = i < weights.length ? weights[i] : 0;
      if (layer > 0 && layouts.get(layer - 1) instanceof Layout.Normalisation norm) {
        weight /= norm.scale(parameters, i);
        constant -= weight * norm.shift(parameters, i);
      }
      if (affine.places()[row + i] >= 0) {
        parameters[affine.places()[row + i]] = (float) weight;
      }
    }
    parameters[affine.places()[row + affine.inputs()]] = (float) constant;
  }

  /** Adds a constant to the bias of every unit of the last layer. */
  public void shiftOutputs(double shift) {
    Layout.Affine last = (Layout.Affine) layouts.get(layers() - 1);
    for (int unit = 1; unit <= last.outputs(); unit++) {
      parameters[last.places()[unit * (last.inputs() + 1) - 1]] += (float) shift;
    }
  }

  /** Sets a batch normalisation's stored statistics to those that these inputs give it. */
  public void settle(int layer, float[][] inputs) {
    Layout.Normalisation norm = (Layout.Normalisation) layouts.get(layer);
    float[][] rows = Classifier.upTo(this, layer).outputs(inputs);
    double[] column = new double[rows.length];
    for (int i = 0; i < norm.inputs(); i++) {
      int unit = i;
      Arrays.setAll(column, row -> rows[row][unit]);
      parameters[norm.mean() + i] = (float) StatUtils.mean(column);
      // The floor keeps a unit that is nearly always off from being amplified when it is not.
      norm.setVariance(parameters, i, Math.max(1e-2, StatUtils.populationVariance(column)));
    }
  }
}
