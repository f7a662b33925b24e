package org.luxrig.scheme.csnet;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.scheme.ChipOdds;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * The input of a decoder: each chip's log-likelihood ratio of on against off. It comes from the
 * link's equaliser, or on a learned model from its sequence detector.
 *
 * @param unit the difference between the ratios of a typical on chip and a typical off chip
 */
record ChipInputs(Function<Frames, float[][]> odds, double unit) {
  private static final int TRIAL_CHIPS = 4096;

  static ChipInputs on(LinkModel link, CsNet scheme) {
    if (!Detectors.isLearned(link)) {
      ChipOdds chips = new ChipOdds(link, ChipStatistics.of(scheme));
      return new ChipInputs(chips::of, chips.unit());
    }
    Function<Frames, UnaryOperator<float[]>> detector = Detectors.onOff(link);
    int length = scheme.chipsPerFrame();
    Function<Frames, float[][]> odds =
        frames -> {
          float[] all = detector.apply(frames).apply(new float[frames.count() * length]);
          return IntStream.range(0, frames.count())
              .mapToObj(i -> Arrays.copyOfRange(all, i * length, (i + 1) * length))
              .toArray(float[][]::new);
        };
    UniformRandomProvider random = RandomStreams.of(0, "inputs", 0);
    byte[] bits = RandomStreams.bits(random, (1 + TRIAL_CHIPS / length) * scheme.bitsPerFrame());
    double typical =
        Arrays.stream(odds.apply(link.transmit(scheme.encode(bits), random)))
            .flatMapToDouble(
                frame -> IntStream.range(0, length).mapToDouble(i -> Math.abs(frame[i])))
            .average()
            .orElseThrow();
    return new ChipInputs(odds, 2 * Math.max(1e-9, typical));
  }

  /** The ratios, scaled so that clean chips are near -1 and 1 at any noise level. */
  float[][] scaled(Frames frames) {
    return Arrays.stream(odds.apply(frames))
        .map(frame -> Signals.scaled(frame, 2 / unit, 0))
        .toArray(float[][]::new);
  }
}
