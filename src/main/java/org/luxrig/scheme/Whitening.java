package org.luxrig.scheme;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.luxrig.channel.Channel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A noise-whitening filter in front of a sequence detector. A real link's noise is seldom white,
 * since an amplifier's distortion follows the signal, and a detector that assumes white noise loses
 * much. The noise's spectrum is estimated from the residual of a first detection, so it needs
 * neither pilots nor a calibration.
 *
 * @param link the link including the filter
 */
record Whitening(Fir filter, LinkModel link) {
  private static final int ORDER = 4;
  private static final int MOST_CHIPS = 8192;
  private static final int LEAST_CHIPS = 1024;

  /** Above this chip error rate the residual is coloured by wrong decisions, not by the noise. */
  private static final double MOST_ERRORS = 0.02;

  /** A filter is used only if it leaves less than this fraction of the noise power. */
  private static final double MOST_NOISE_LEFT = 0.8;

  /** The whitening filter for some frames, if their noise is clearly coloured. */
  static Optional<Whitening> of(SequenceDetector detector, LinkModel link, Frames all) {
    int length = link.framing().frameChips();
    int count = Math.min(all.count(), 1 + MOST_CHIPS / link.framing().stride());
    if (count * length < LEAST_CHIPS) {
      return Optional.empty();
    }
    int[] starts = Arrays.copyOf(all.starts(), count);
    float[] samples =
        Arrays.copyOf(
            all.samples(),
            Math.min(all.samples().length, starts[count - 1] + 2 * link.framing().stride()));
    float[] odds =
        detector.detectInWhiteNoise(
            new Frames(samples, starts, link.framing()), new float[count * length]);
    float[] decided = new float[samples.length];
    Arrays.fill(decided, (float) link.framing().apparentIdleLevel());
    double errors = 0;
    for (int i = 0; i < odds.length; i++) {
      decided[starts[i / length] + i % length] = odds[i] > 0 ? 1 : 0;
      errors += 1 / (1 + Math.exp(Math.abs(odds[i])));
    }
    if (errors > MOST_ERRORS * odds.length) {
      return Optional.empty();
    }
    Fir response = link.channel().response();
    float[] residual = Signals.plus(samples, -1, response.apply(decided));
    // The neighbouring frames are not decided, so both ends of the residual are left out.
    int margin = odds.length / 32;
    List<Span> span = List.of(new Span(starts[0] + margin, starts[count - 1] + length - margin));
    Fir predictor = new FirRegression(residual, span, 1, ORDER).against(residual).all();
    Fir filter =
        Fir.causal(
            IntStream.rangeClosed(0, ORDER)
                .mapToDouble(lag -> lag == 0 ? 1 : -predictor.at(lag))
                .toArray());
    float[] white = filter.apply(residual);
    double left = Signals.centredDot(white, white, span);
    if (!(left > 0 && left < MOST_NOISE_LEFT * Signals.centredDot(residual, residual, span))) {
      return Optional.empty();
    }
    double[] taps = new double[response.taps().length + ORDER];
    for (int i = 0; i < taps.length; i++) {
      for (int lag = 0; lag <= ORDER; lag++) {
        taps[i] += filter.at(lag) * response.at(response.firstLag() + i - lag);
      }
    }
    Channel channel =
        new Channel(new Fir(taps, response.precursors()), left / span.get(0).length(), 0);
    return Optional.of(new Whitening(filter, new LinkModel(channel, link.framing())));
  }
}
