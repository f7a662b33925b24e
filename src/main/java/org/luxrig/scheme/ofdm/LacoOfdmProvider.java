package org.luxrig.scheme.ofdm;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code laco-ofdm:m=4,layers=5}. */
public final class LacoOfdmProvider implements SchemeProvider {
  /**
   * Full drive lies this far above the root mean square, so that at most one chip in 30,000 is
   * clipped.
   */
  private static final double ONE_LAYER_DB = 15;

  private static final double LAYERS_DB = 13.5;

  @Override
  public String name() {
    return "laco-ofdm";
  }

  @Override
  public Scheme create(Settings spec) {
    return read(name(), spec, true);
  }

  static Scheme read(String family, Settings spec, boolean layered) {
    CyclicPrefix prefix = CyclicPrefix.read(spec, 8, 4096);
    int bits = ModemSpec.order(spec, layered ? 4 : 16, 256);
    int most = Integer.numberOfTrailingZeros(prefix.size()) - 1;
    int count = layered ? spec.integer("layers", Math.min(5, most), 1, most) : 1;
    List<List<Carrier>> layers = new ArrayList<>();
    for (int layer = 0; layer < count; layer++) {
      int spacing = 2 << layer;
      IntStream indices =
          IntStream.iterate(spacing / 2, i -> i < prefix.size() / 2, i -> i + spacing);
      layers.add(indices.mapToObj(index -> Carrier.qam(index, bits, 1)).toList());
    }
    double clipDb = ModemSpec.clipDb(spec);
    double peakDb = Double.isNaN(clipDb) ? (count == 1 ? ONE_LAYER_DB : LAYERS_DB) : clipDb;
    String head = family + ":m=" + (1 << bits) + (layered ? ",layers=" + count : "");
    return ModemSpec.finish(head, clipDb, spec, new OpticalOfdm(prefix, layers, 0, peakDb));
  }
}
