package org.luxrig.scheme.ofdm;

import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Network;

/**
 * Random first weights for O-OFDMNet, in which each hidden unit is connected to one subcarrier and
 * one chip. From dense random weights, descent first finds the best linear code. With two bits a
 * chip that code loses half of the bits, and descent does not leave it. Nothing here knows of PAM
 * or of the channel's taps, and descent changes every weight.
 */
final class SparseStart {
  private final NetSpec spec;
  private final Fourier fourier;
  private final NormalizedGaussianSampler gaussian;

  /** Hidden units for each subcarrier. */
  private final int group;

  SparseStart(NetSpec spec, UniformRandomProvider random) {
    this.spec = spec;
    fourier = new Fourier(spec.size());
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    group = spec.units() / spec.size();
  }

  Network transmitter() {
    Network network = Network.initial(spec.transmitter(1));
    for (int unit = 0; unit < spec.units(); unit++) {
      network.setUnit(0, unit, Vectors.toDoubles(fourier.signal(randomAt(unit / group, 2, 1))), 0);
    }
    for (int chip = 0; chip < spec.size(); chip++) {
      network.setUnit(NetSpec.BLOCK, chip, Vectors.toDoubles(randomAt(chip, group, 0.5)), 0);
    }
    return network;
  }

  /** Its first layer reads each chip so many samples into the window. */
  Network receiver(int lag) {
    Network network = Network.initial(spec.receiver(1));
    float[][] columns = new float[spec.units()][];
    for (int unit = 0; unit < spec.units(); unit++) {
      network.setUnit(
          0,
          unit,
          Vectors.toDoubles(randomAt(Math.floorMod(unit / group + lag, spec.size()), 1, 1)),
          0);
      for (int block = 1; block < spec.bits(); block++) {
        network.setUnit(
            block * NetSpec.BLOCK, unit, Vectors.toDoubles(randomAt(unit / group, group, 1)), 0);
      }
      columns[unit] = fourier.signal(randomAt(unit / group, 2, 0.1));
    }
    for (int output = 0; output < 2 * spec.size(); output++) {
      int own = output;
      network.setUnit(
          network.layers() - 1,
          output,
          Stream.of(columns).mapToDouble(column -> column[own]).toArray(),
          0);
    }
    return network;
  }

  /** Weights for so many inputs of each subcarrier, which are 0 but for those of one. */
  private float[] randomAt(int subcarrier, int inputs, double deviation) {
    return Vectors.of(
        inputs * spec.size(), i -> i / inputs == subcarrier ? deviation * gaussian.sample() : 0);
  }
}
