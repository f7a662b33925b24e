package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;
import org.luxrig.internal.signal.Vectors;

/**
 * A relaxation of FRAU through which a gradient can change which chips are lit. Each chip's level
 * is FRAU's, times a gate from 0 to 1. The gates of a block are sigmoids about one threshold, and
 * sum to the number of lit chips. At a temperature of 0 this is FRAU itself.
 */
record SoftFrau(Frau frau, double temperature) {
  private static final int NEWTON_STEPS = 6;

  private static float sigmoid(double x) {
    return (float) (1 / (1 + FastMath.exp(-x)));
  }

  /** The gate of each chip. */
  float[] gates(float[] input) {
    float[] gates = new float[input.length];
    int length = frau.blockLength();
    for (int first = 0; first < input.length; first += length) {
      float[] sorted = Arrays.copyOfRange(input, first, first + length);
      Arrays.sort(sorted);
      double threshold =
          (sorted[length - frau.active()] + sorted[length - frau.active() - 1]) / 2.0;
      for (int step = 0; step < NEWTON_STEPS; step++) {
        double excess = -frau.active();
        double slope = 1e-9;
        for (int i = first; i < first + length; i++) {
          gates[i] = sigmoid((input[i] - threshold) / temperature);
          excess += gates[i];
          slope += gates[i] * (1 - gates[i]);
        }
        if (Math.abs(excess) < 1e-4) {
          break;
        }
        threshold += temperature * Math.max(-1, Math.min(1, excess / slope));
      }
    }
    return gates;
  }

  float[] apply(float[] input, float[] gates) {
    return Vectors.of(input.length, i -> gates[i] * level(sigmoid(input[i])));
  }

  private double level(double sigmoid) {
    return frau.lambda() + (1 - frau.lambda()) * sigmoid;
  }

  /**
   * Converts a gradient at the output to that at the input.
   *
   * @param penalty the weight of a further cost, g(1 - g) for each gate g, for being half open
   */
  float[] pullBack(float[] input, float[] gates, float[] atOutput, double penalty) {
    float[] gradient = new float[input.length];
    float[] atGates = new float[input.length];
    for (int first = 0; first < input.length; first += frau.blockLength()) {
      int end = first + frau.blockLength();
      double weighted = 0;
      double slopes = 1e-12;
      for (int i = first; i < end; i++) {
        float sigmoid = sigmoid(input[i]);
        atGates[i] = (float) (atOutput[i] * level(sigmoid) + penalty * (1 - 2 * gates[i]));
        gradient[i] =
            (float) (atOutput[i] * gates[i] * (1 - frau.lambda()) * sigmoid * (1 - sigmoid));
        weighted += atGates[i] * gates[i] * (1 - gates[i]);
        slopes += gates[i] * (1 - gates[i]);
      }
      // The threshold follows the inputs, which takes the block's weighted mean out.
      for (int i = first; i < end; i++) {
        gradient[i] +=
            (float) ((atGates[i] - weighted / slopes) * gates[i] * (1 - gates[i]) / temperature);
      }
    }
    return gradient;
  }
}
