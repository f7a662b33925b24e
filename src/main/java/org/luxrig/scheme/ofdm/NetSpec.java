package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.ActivationLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.luxrig.code.fec.Coding;
import org.luxrig.format.Settings;
import org.luxrig.internal.descent.Layers;
import org.luxrig.neural.Network;
import org.nd4j.linalg.activations.Activation;

/**
 * The size of an O-OFDMNet, and its networks in stock DL4J layers (the paper's Tables III and IV).
 *
 * @param bits on each subcarrier
 * @param clipDb how far above the root mean square the chips are clipped, or NaN
 */
record NetSpec(CyclicPrefix prefix, int bits, double clipDb, Coding coding) {
  /** A dense layer, its batch normalisation and its rectifier. */
  static final int BLOCK = 3;

  static NetSpec parse(Settings spec) {
    CyclicPrefix prefix = CyclicPrefix.read(spec, 8, 256);
    int bits = ModemSpec.order(spec, 2, 4);
    int symbolBits = prefix.size() * bits;
    NetSpec size =
        new NetSpec(
            prefix, bits, ModemSpec.clipDb(spec), ModemSpec.coding(spec, symbolBits, symbolBits));
    spec.rejectUnknown();
    return size;
  }

  int size() {
    return prefix.size();
  }

  int units() {
    return 4 * bits * size();
  }

  List<Carrier> carriers() {
    return IntStream.range(0, size()).mapToObj(index -> Carrier.qam(index, bits, 1)).toList();
  }

  /** The complex-to-real converter. */
  MultiLayerConfiguration transmitter(long seed) {
    return converter(2 * size(), 1, size(), Activation.SIGMOID, seed);
  }

  /** The real-to-complex converter. */
  MultiLayerConfiguration receiver(long seed) {
    return converter(size(), bits, 2 * size(), Activation.IDENTITY, seed);
  }

  private MultiLayerConfiguration converter(
      int inputs, int blocks, int outputs, Activation last, long seed) {
    NeuralNetConfiguration.ListBuilder layers = Network.layers(seed);
    for (int block = 0; block < blocks; block++) {
      layers
          .layer(new DenseLayer.Builder().nIn(block == 0 ? inputs : units()).nOut(units()).build())
          .layer(Layers.normalisation(units()))
          .layer(new ActivationLayer(Activation.RELU));
    }
    return layers.layer(Layers.output(units(), outputs, last)).build();
  }

  @Override
  public String toString() {
    return "oofdmnet:m="
        + (1 << bits)
        + ","
        + prefix
        + ModemSpec.key(ModemSpec.CLIP, clipDb)
        + ModemSpec.keys(coding);
  }
}
