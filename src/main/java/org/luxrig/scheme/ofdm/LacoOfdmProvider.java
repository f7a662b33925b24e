package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.SchemeProvider;

/** Reads {@code laco-ofdm:m=4,layers=5}. */
public final class LacoOfdmProvider implements SchemeProvider {
  /**
   * Full drive lies so far above the root mean square that a chip in 30,000 or fewer is clipped.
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
    Prefix prefix = Prefix.read(spec, 8, 4096);
    int bits = ModemSpec.order(spec, layered ? 4 : 16, 256);
    int most = Integer.numberOfTrailingZeros(prefix.size()) - 1;
    int count = layered ? spec.integer("layers", Math.min(5, most), 1, most) : 1;
    List<List<Carrier>> layers =
        IntStream.range(0, count)
            .mapToObj(
                layer ->
                    IntStream.iterate(
                            1 << layer,
                            index -> index < prefix.size() / 2,
                            index -> index + (2 << layer))
                        .mapToObj(index -> Carrier.qam(index, bits, 1))
                        .toList())
            .toList();
    double clipDb = ModemSpec.clipDb(spec);
    return ModemSpec.finish(
        family
            + ":m="
            + (1 << bits)
            + (layered ? ",layers=" + count : "")
            + ","
            + prefix
            + ModemSpec.key(ModemSpec.CLIP, clipDb),
        spec,
        new OpticalOfdm(
            prefix,
            layers,
            0,
            Double.isNaN(clipDb) ? (count == 1 ? ONE_LAYER_DB : LAYERS_DB) : clipDb));
  }
}
