package org.luxrig.scheme.ofdm;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code dco-ofdm:m=4,bias=7}, or {@code dco-ofdm:load=room.json,ber=1e-3}. */
public final class DcoOfdmProvider implements SchemeProvider {
  private static final String BIAS = "bias";
  private static final String LOAD = "load";
  private static final String NOISE = "noise";
  private static final double LEAST_SIMULATED_BER = 1e-4;

  /** Full drive lies this many standard deviations above the bias, so it hardly ever clips. */
  private static final double HEADROOM = 4;

  private static final double[] TRIED_BIASES_DB = {5, 6, 7, 8, 9, 10, 11, 12};

  @Override
  public String name() {
    return "dco-ofdm";
  }

  @Override
  public Scheme create(Settings spec) {
    CyclicPrefix prefix = CyclicPrefix.read(spec, 8, 4096);
    if (spec.has(LOAD)) {
      return loaded(spec, prefix);
    }
    int bits = ModemSpec.order(spec, 4, 256);
    double biasDb = spec.number(BIAS, bits <= 2 ? 7 : 13, 0.5, 30);
    double clipDb = ModemSpec.clipDb(spec);
    List<Carrier> carriers =
        IntStream.range(1, prefix.size() / 2)
            .mapToObj(index -> Carrier.qam(index, bits, 1))
            .toList();
    String head = name() + ":m=" + (1 << bits) + ModemSpec.key(BIAS, biasDb);
    return ModemSpec.finish(head, clipDb, spec, modem(prefix, carriers, biasDb, clipDb, false));
  }

  /**
   * Builds the modem. Without a clipping level, full drive lies above the bias by the usual
   * headroom or by the bias itself.
   */
  private static OpticalOfdm modem(
      CyclicPrefix prefix, List<Carrier> carriers, double biasDb, double clipDb, boolean centred) {
    double bias = Math.sqrt(Math.pow(10, biasDb / 10) - 1);
    double peak = bias + (centred ? bias : HEADROOM);
    return new OpticalOfdm(
        prefix,
        List.of(carriers),
        bias,
        Double.isNaN(clipDb)
            ? 10 * Math.log10(peak * peak / OpticalOfdm.biasedMeanSquare(bias))
            : clipDb);
  }

  private Scheme loaded(Settings spec, CyclicPrefix prefix) {
    if (spec.has("m")) {
      throw spec.error(
          "m", "cannot stand beside load, which gives each subcarrier its own order; leave it out");
    }
    String file = spec.text(LOAD);
    Calibration calibration = Storage.isFile(file) ? CalibrationFile.read(Path.of(file)) : null;
    if (calibration == null || calibration.fit() == null) {
      throw spec.error(
          LOAD,
          "is " + file + ", but must be a file with measured noise, as 'luxrig calibrate' writes");
    }
    double target = spec.number("ber", 1e-3, 1e-9, 0.1);
    boolean simulated = spec.choice(NOISE, List.of("gaussian", "simulated")).equals("simulated");
    if (simulated && target < LEAST_SIMULATED_BER) {
      throw spec.error(
          NOISE,
          "cannot be simulated for a ber below 1e-4, whose errors are too rare; leave it out, and"
              + " raise the bias");
    }
    BitLoading loading = new BitLoading(prefix.size(), target);
    double clipDb = ModemSpec.clipDb(spec);
    double bestDb = Double.NaN;
    List<Carrier> best = List.of();
    for (double biasDb :
        spec.has(BIAS) ? new double[] {spec.number(BIAS, 0, 0.5, 30)} : TRIED_BIASES_DB) {
      Function<List<Carrier>, Modem> modemOf = some -> modem(prefix, some, biasDb, clipDb, true);
      List<Carrier> carriers =
          simulated
              ? loading.checkedOn(calibration.channel(), modemOf)
              : loading.on(calibration.channel(), modemOf);
      if (BitLoading.bits(carriers) >= BitLoading.bits(best)) {
        best = carriers;
        bestDb = biasDb;
      }
    }
    if (best.isEmpty()) {
      throw spec.error(
          LOAD,
          "names a link on which no subcarrier reaches that error rate; raise ber, or calibrate"
              + " with more light");
    }
    String head =
        name()
            + ":load="
            + file
            + ModemSpec.key("ber", target)
            + (simulated ? ",noise=simulated" : "")
            + ModemSpec.key(BIAS, bestDb);
    return ModemSpec.finish(head, clipDb, spec, modem(prefix, best, bestDb, clipDb, true));
  }
}
