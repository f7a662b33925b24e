package org.luxrig.scheme.ofdm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.scheme.Quality;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/** Works out a {@link Quality}. */
final class QualityAnalysis {
  private static final int PEAK_SYMBOLS = 4096;
  private static final int MOST_PEAK_CHIPS = 1 << 20;

  /** PAM has no symbols of many chips, so its peaks are taken over this many. */
  private static final int PAM_CHIPS = 64;

  private static final int POINTS = 1500;

  private QualityAnalysis() {}

  static Quality of(Residuals residuals) {
    Modem modem = residuals.modem();
    List<Carrier> carriers = modem.carriers();
    double[] errors = residuals.errors();
    Alphabet[] alphabets = residuals.alphabets();
    float[] values = residuals.estimated();
    double information =
        IntStream.range(0, values.length)
            .mapToDouble(i -> alphabets[i % alphabets.length].information(values[i]))
            .sum();
    // If subcarriers have different orders, the constellation of the commonest order is kept.
    Map<Integer, Long> orders =
        carriers.stream()
            .collect(Collectors.groupingBy(Carrier::bits, TreeMap::new, Collectors.counting()));
    int drawn = Collections.max(orders.entrySet(), Map.Entry.comparingByValue()).getKey();
    int[] points =
        IntStream.range(0, values.length / 2)
            .filter(i -> carriers.get(i % carriers.size()).bits() == drawn)
            .limit(POINTS)
            .toArray();
    List<Quality.Subcarrier> subcarriers = new ArrayList<>();
    for (int c = 0; c < errors.length; c++) {
      double snrDb = -10 * Math.log10(Math.max(1e-15, errors[c]));
      subcarriers.add(
          new Quality.Subcarrier(carriers.get(c).index(), carriers.get(c).bits(), snrDb));
    }
    subcarriers.sort(Comparator.comparingInt(Quality.Subcarrier::index));
    double[] real = IntStream.of(points).mapToDouble(i -> values[2 * i]).toArray();
    double[] imaginary = IntStream.of(points).mapToDouble(i -> values[2 * i + 1]).toArray();
    double evm = Math.sqrt(StatUtils.mean(errors));
    double perChip = information / residuals.symbols() / modem.size();
    return new Quality(evm, perChip, peaksDb(modem), subcarriers, new double[][] {real, imaginary});
  }

  /** Each symbol's largest power, over the mean power of all. */
  private static double[] peaksDb(Modem modem) {
    int stride = modem instanceof Pam ? PAM_CHIPS : modem.size() + modem.prefix();
    int count = Math.min(PEAK_SYMBOLS, MOST_PEAK_CHIPS / stride);
    int symbols = count * stride / (modem.size() + modem.prefix());
    float[] chips =
        modem.modulate(
            modem.map(RandomStreams.bits(RandomStreams.of(0, "peaks", 0), symbols * modem.bits())));
    double meanSquare =
        IntStream.range(0, chips.length)
            .mapToDouble(n -> chips[n] * chips[n])
            .average()
            .orElseThrow();
    return IntStream.range(0, count)
        .mapToDouble(i -> Signals.max(Arrays.copyOfRange(chips, i * stride, (i + 1) * stride)))
        .map(peak -> 10 * Math.log10(Math.pow(peak, 2) / meanSquare))
        .sorted()
        .toArray();
  }
}
