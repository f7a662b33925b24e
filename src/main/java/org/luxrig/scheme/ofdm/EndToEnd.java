package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Training;

/** O-OFDMNet's transmitter, channel and receiver as one network (the paper's eq. 8 to 11). */
final class EndToEnd {
  private final NetSpec spec;
  private final Fourier fourier;
  private final Trainer sending;
  private final Trainer receiving;
  private final @Nullable DimmingShift dimming;

  /** Prepares to train two networks in place. */
  EndToEnd(NetSpec spec, Training.Drive drive, Trainer sending, Trainer receiving) {
    this.spec = spec;
    this.sending = sending;
    sending.skipInputGradient();
    this.receiving = receiving;
    fourier = new Fourier(spec.size());
    dimming = drive.holdsDimming() ? new DimmingShift(spec.prefix(), drive.dimming()) : null;
  }

  static double meanSquare(float[] chips) {
    return Vectors.energy(chips) / chips.length;
  }

  /** The output at which a transmitter with these outputs is clipped. */
  static double ceiling(NetSpec spec, float[] outputs) {
    return Double.isNaN(spec.clipDb())
        ? 1
        : Math.min(1, Math.sqrt(meanSquare(outputs)) * Math.pow(10, spec.clipDb() / 20));
  }

  /**
   * The gradient of the mean squared error for each subcarrier, which it adds to {@code loss[0]}.
   */
  static float[][] reconstruction(float[][] estimates, float[][] signals, double[] loss) {
    // The transform is unitary, so the error of the signal is that of the symbol.
    double share = 2.0 / signals.length / signals[0].length;
    float[][] gradient = new float[signals.length][signals[0].length];
    for (int row = 0; row < signals.length; row++) {
      float squares = 0;
      for (int i = 0; i < gradient[row].length; i++) {
        float miss = estimates[row][i] - signals[row][i];
        gradient[row][i] = (float) (2 * share) * miss;
        squares += miss * miss;
      }
      loss[0] += share * squares;
    }
    return gradient;
  }

  /** Takes one step on a batch, and returns its joint loss. */
  double step(
      DifferentiableLink link,
      float[] values,
      double peakWeight,
      double learningRate,
      UniformRandomProvider random) {
    int width = 2 * spec.size();
    float[][] signals = new float[values.length / width][];
    sending.eachShard(
        rows -> {
          float[] own = Arrays.copyOfRange(values, rows.from() * width, rows.to() * width);
          System.arraycopy(fourier.signals(own), 0, signals, rows.from(), rows.length());
        });
    float[][] logits = sending.forward(signals);
    float[][] gradient = new float[signals.length][spec.size()];
    double loss = lossAndGradient(link, logits, signals, peakWeight, random, gradient);
    sending.backward(gradient);
    sending.update(learningRate);
    receiving.update(learningRate);
    return loss;
  }

  /** Runs from the transmitter's logits on, and sets the gradient at those. */
  double lossAndGradient(
      DifferentiableLink link,
      float[][] logits,
      float[][] signals,
      double peakWeight,
      UniformRandomProvider random,
      float[][] gradient) {
    CyclicPrefix prefix = spec.prefix();
    float shift = dimming == null ? 0 : (float) dimming.solve(logits);
    float[] outputs = new float[logits.length * prefix.stride()];
    sending.eachShard(
        rows -> {
          float[] symbol = new float[spec.size()];
          for (int row = rows.from(); row < rows.to(); row++) {
            for (int n = 0; n < symbol.length; n++) {
              symbol[n] = NetModem.sigmoid(logits[row][n] + shift);
            }
            prefix.put(symbol, outputs, row);
          }
        });
    float ceiling = (float) ceiling(spec, outputs);
    float[] chips = new float[outputs.length];
    for (int n = 0; n < chips.length; n++) {
      chips[n] = Math.min(1, outputs[n] / ceiling);
    }
    double[] loss = new double[1];
    DifferentiableLink.Sent sent = link.send(chips, random);
    receiving.backward(reconstruction(receiving.forward(sent.windows()), signals, loss));
    float[] atChips = sent.pullBack().apply(receiving.inputGradient());
    float[] atOutputs = new float[outputs.length];
    if (peakWeight > 0) {
      loss[0] += peakWeight * addPeaks(outputs, peakWeight, atOutputs);
    }
    sending.eachShard(
        rows -> {
          for (int row = rows.from(), n = row * prefix.stride(); row < rows.to(); row++) {
            for (int i = -prefix.chips(); i < spec.size(); i++, n++) {
              float total = atOutputs[n] + (chips[n] < 1 ? atChips[n] / ceiling : 0);
              gradient[row][i < 0 ? i + spec.size() : i] += total * outputs[n] * (1 - outputs[n]);
            }
          }
        });
    if (dimming != null) {
      dimming.pullBack(logits, gradient);
    }
    return loss[0];
  }

  /** Returns the mean peak-to-average power, and adds its weighted gradient. */
  private double addPeaks(float[] outputs, double weight, float[] gradient) {
    int stride = spec.prefix().stride();
    int rows = outputs.length / stride;
    double meanSquare = meanSquare(outputs);
    double ratio = 0;
    for (int first = 0; first < outputs.length; first += stride) {
      int peak = first;
      for (int n = first; n < first + stride; n++) {
        peak = outputs[n] > outputs[peak] ? n : peak;
      }
      ratio += outputs[peak] * outputs[peak] / meanSquare / rows;
      gradient[peak] += (float) (weight * 2 * outputs[peak] / meanSquare / rows);
    }
    float perOutput = (float) (weight * 2 * ratio / meanSquare / outputs.length);
    for (int n = 0; n < outputs.length; n++) {
      gradient[n] -= perOutput * outputs[n];
    }
    return ratio;
  }
}
