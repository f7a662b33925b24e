package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.luxrig.code.fec.Coding;
import org.luxrig.format.Quantities;
import org.luxrig.format.Settings;
import org.luxrig.scheme.Codings;
import org.luxrig.scheme.Scheme;

/** The keys that the specs of this package share. */
final class ModemSpec {
  static final String CLIP = "clip";

  private static final int MOST_BITS = 1 << 15;

  /** Codewords are added to a frame until at most this fraction of its symbols is filler. */
  private static final double FILLER = 0.02;

  private ModemSpec() {}

  /** Reads the order {@code m}, and returns its bits. */
  static int order(Settings spec, int usual, int most) {
    List<String> orders =
        IntStream.iterate(2, m -> m <= most, m -> 2 * m).mapToObj(Integer::toString).toList();
    return Integer.numberOfTrailingZeros(
        spec.has("m") ? Integer.parseInt(spec.choice("m", orders)) : usual);
  }

  /** Reads {@code clip}, or gives NaN. */
  static double clipDb(Settings spec) {
    return spec.has(CLIP) ? spec.number(CLIP, 0, 1, 30) : Double.NaN;
  }

  /** A key with a number, as part of a spec, unless that is NaN. */
  static String key(String name, double value) {
    return Double.isNaN(value) ? "" : "," + name + "=" + Quantities.digits(value, 12);
  }

  /**
   * Reads {@code fec} and {@code k}.
   *
   * @param uncodedBits the default where there is no code
   */
  static Coding coding(Settings spec, int symbolBits, int uncodedBits) {
    Coding one = Codings.read(spec, uncodedBits, MOST_BITS);
    ToDoubleFunction<Coding> filler =
        coding -> (double) Math.floorMod(-coding.codedBits(), symbolBits) / coding.codedBits();
    Coding best = one;
    for (int bits = 2 * one.dataBits();
        !spec.has("k") && filler.applyAsDouble(best) > FILLER && bits <= MOST_BITS;
        bits += one.dataBits()) {
      Coding more = Coding.of(one.name(), bits);
      best = filler.applyAsDouble(more) < filler.applyAsDouble(best) ? more : best;
    }
    return best;
  }

  static String keys(Coding coding) {
    return (coding.isNone() ? "" : ",fec=" + coding.name()) + ",k=" + coding.dataBits();
  }

  /** Reads the rest of the spec of an OFDM scheme, of which {@code head} has been read. */
  static Scheme finish(String head, double clipDb, Settings spec, Modem modem) {
    Coding coding = coding(spec, modem.bits(), modem.bits());
    spec.rejectUnknown();
    String tail = new CyclicPrefix(modem.size(), modem.prefix()) + key(CLIP, clipDb) + keys(coding);
    return new ModemScheme(head + "," + tail, modem, coding, false);
  }
}
