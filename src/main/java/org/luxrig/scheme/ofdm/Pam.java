package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.signal.Fir;

/**
 * Pulse amplitude modulation: Gray-coded levels from dark to full drive, one for each chip,
 * received with an MMSE equaliser.
 */
record Pam(List<Carrier> carriers) implements Modem {
  /** The receiver with no equaliser, which is the baseline of Luong et al. */
  static final String RAW = "raw";

  static Pam of(int bits) {
    return new Pam(List.of(Carrier.of(0, bits, 0, 1)));
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public int prefix() {
    return 0;
  }

  private float swing() {
    return -2 * carriers.get(0).real().levels()[0];
  }

  @Override
  public float[] modulate(float[] values) {
    float[] chips = new float[values.length / 2];
    float swing = swing();
    for (int n = 0; n < chips.length; n++) {
      chips[n] = 0.5f + values[2 * n] / swing;
    }
    return chips;
  }

  @Override
  public Optional<Function<Frames, float[]>> sequenceDetector(LinkModel link) {
    return ChipLevels.of(this).map(levels -> levels.detector(link));
  }

  private static UnaryOperator<Frames> equaliser(
      String receiver, LinkModel link, ModemScheme scheme) {
    ChipStatistics chips = ChipStatistics.of(scheme);
    if (receiver.equals(RAW)) {
      Fir response = link.channel().response();
      int peak = -response.alignedTo(Fir.identity()).firstLag() + response.firstLag();
      return new MmseAdapter(
              new Fir(new double[] {1 / response.at(peak)}, peak), response, Fir.identity())
          .forChips(chips);
    }
    return Detectors.isLearned(link)
        ? MmseAdapter.following(link, Fir.identity(), scheme)
        : MmseAdapter.equaliser(link.channel(), chips).forChips(chips);
  }

  @Override
  public Function<Frames, float[]> demodulator(
      String receiver, LinkModel link, ModemScheme scheme) {
    UnaryOperator<Frames> equaliser = equaliser(receiver, link, scheme);
    int length = link.framing().frameChips();
    float swing = swing();
    return frames -> {
      float[] levels = equaliser.apply(frames).samples();
      float[] values = new float[2 * frames.count() * length];
      for (int n = 0; n < values.length / 2; n++) {
        values[2 * n] = (levels[frames.starts()[n / length] + n % length] - 0.5f) * swing;
      }
      return values;
    };
  }
}
