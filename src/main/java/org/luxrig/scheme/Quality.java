package org.luxrig.scheme;

import java.util.Arrays;
import java.util.List;
import org.luxrig.format.Json;

/**
 * Signal quality of a scheme with a constellation: EVM, mutual information and peak-to-average
 * power ratio (PAPR).
 *
 * @param evm the root-mean-square error of a symbol, over the root-mean-square symbol
 * @param mutualInformation bits for each chip outside the prefix (Luong et al. 2022, eq. 17)
 * @param peaksDb the PAPRs of many OFDM symbols, in rising order
 * @param constellation the real and imaginary parts of some received symbols of one order
 */
public record Quality(
    double evm,
    double mutualInformation,
    double[] peaksDb,
    List<Subcarrier> subcarriers,
    double[][] constellation) {
  /** One subcarrier that carries data. */
  public record Subcarrier(int index, int bits, double snrDb) {}

  /** The PAPR that this fraction of the symbols exceeds. */
  public double paprDb(double part) {
    return peaksDb[(int) Math.min(peaksDb.length - 1, (1 - part) * peaksDb.length)];
  }

  /** The JSON fields that are added to a point. */
  public Json toJson() {
    double[] parts = {0.9, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002};
    return new Json()
        .put("evm", evm)
        .put("mutualInformation", mutualInformation)
        .put("paprDb", paprDb(0.1))
        .put("paprCcdf", parts)
        .put("paprCcdfDb", Arrays.stream(parts).map(this::paprDb).toArray())
        .put("subcarriers", subcarriers.stream().map(Subcarrier::index).toList())
        .put("subcarrierBits", subcarriers.stream().map(Subcarrier::bits).toList())
        .put("subcarrierSnrDb", subcarriers.stream().map(Subcarrier::snrDb).toList());
  }
}
