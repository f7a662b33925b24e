package org.luxrig.scheme;

import java.util.function.UnaryOperator;
import org.luxrig.channel.Channel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The log-likelihood of on against off for each chip, behind an MMSE equaliser. An on chip brings
 * more shot noise than an off one, so each has its own variance.
 */
public final class ChipOdds {
  private final UnaryOperator<Frames> equaliser;
  private final int length;
  private final double offVariance;
  private final double onVariance;

  public ChipOdds(LinkModel link, ChipStatistics chips) {
    this(link, chips, MmseAdapter.equaliser(link.channel(), chips));
  }

  /** The same behind a zero-forcing equaliser, which is the MMSE one for no noise. */
  public static ChipOdds zeroForcing(LinkModel link, ChipStatistics chips) {
    return new ChipOdds(
        link, chips, MmseAdapter.equaliser(new Channel(link.channel().response(), 1e-9, 0), chips));
  }

  private ChipOdds(LinkModel link, ChipStatistics chips, MmseAdapter design) {
    Channel channel = link.channel();
    Fir response = channel.response();
    equaliser = design.forChips(chips);
    length = link.framing().frameChips();
    Fir filter = design.filter();
    double interference = 0;
    for (int lag = filter.firstLag() + response.firstLag();
        lag <= filter.lastLag() + response.lastLag();
        lag++) {
      double tap = 0;
      for (int i = filter.firstLag(); lag != 0 && i <= filter.lastLag(); i++) {
        tap += filter.at(i) * response.at(lag - i);
      }
      interference += tap * tap * chips.autocovariance(0);
    }
    double[] variances = {interference, interference};
    for (int on = 0; on < 2; on++) {
      for (int i = filter.firstLag(); i <= filter.lastLag(); i++) {
        double light = chips.mean() * response.sum() + (on - chips.mean()) * response.at(-i);
        variances[on] += filter.at(i) * filter.at(i) * channel.variance(light);
      }
    }
    offVariance = variances[0];
    onVariance = variances[1];
  }

  /** Each frame's equalised chips, less the level midway between off and on. */
  public float[][] levels(Frames frames) {
    Frames equalised = equaliser.apply(frames);
    return equalised
        .withSamples(Signals.scaled(equalised.samples(), 1, -0.5))
        .windows(new Span(0, length));
  }

  /** Each frame's odds. */
  public float[][] of(Frames frames) {
    float square = (float) (0.5 / offVariance - 0.5 / onVariance);
    float slope = (float) unit();
    float constant = (float) (square / 4 + Math.log(offVariance / onVariance) / 2);
    float[][] odds = levels(frames);
    for (float[] frame : odds) {
      for (int i = 0; i < frame.length; i++) {
        frame[i] = (square * frame[i] + slope) * frame[i] + constant;
      }
    }
    return odds;
  }

  /** How much the odds differ between a clean on chip and a clean off one. */
  public double unit() {
    return 0.5 / offVariance + 0.5 / onVariance;
  }
}
