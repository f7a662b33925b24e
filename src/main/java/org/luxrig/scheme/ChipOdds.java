package org.luxrig.scheme;

import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Log-likelihood ratios (LLRs) of on against off for each chip, after an MMSE equaliser. An on chip
 * brings more shot noise than an off chip, so each has its own variance.
 */
public final class ChipOdds {
  private final UnaryOperator<Frames> equaliser;
  private final int length;
  private final double offVariance;
  private final double onVariance;

  public ChipOdds(LinkModel link, ChipStatistics chips) {
    this(
        link,
        link.channel().learned() == null
            ? calculated(link, chips, MmseAdapter.equaliser(link.channel(), chips))
            : simulated(link, chips));
  }

  /** The LLRs after a zero-forcing equaliser, which is the MMSE equaliser designed for no noise. */
  public static ChipOdds zeroForcing(LinkModel link, ChipStatistics chips) {
    return new ChipOdds(
        link,
        calculated(
            link,
            chips,
            MmseAdapter.equaliser(new Channel(link.channel().response(), 1e-9, 0), chips)));
  }

  private ChipOdds(LinkModel link, Equalised equalised) {
    equaliser = equalised.filter;
    length = link.framing().frameChips();
    offVariance = equalised.variances[0];
    onVariance = equalised.variances[1];
  }

  /** An equaliser, and the noise variances of an off chip and of an on chip at its output. */
  private record Equalised(UnaryOperator<Frames> filter, double[] variances) {}

  /** Designs the equaliser for a learned model, by simulating independent chips on it. */
  private static Equalised simulated(LinkModel link, ChipStatistics chips) {
    UniformRandomProvider random = RandomStreams.of(0, "equaliser", 0);
    int length = link.framing().frameChips();
    float[] sent = new float[PerLinkMmseAdapter.designFrames(link) * length];
    for (int n = 0; n < sent.length; n++) {
      sent[n] = random.nextDouble() < chips.mean() ? 1 : 0;
    }
    UnaryOperator<Frames> filter =
        new PerLinkMmseAdapter(
            link,
            Fir.identity(),
            sent,
            () -> MmseAdapter.equaliser(link.channel(), chips).forChips(chips));
    float[][] levels = filter.apply(link.transmit(sent, random)).windows(new Span(0, length));
    double[] squares = {1e-9, 1e-9};
    double[] counts = {1, 1};
    for (int n = 0; n < sent.length; n++) {
      squares[(int) sent[n]] += Math.pow(levels[n / length][n % length] - sent[n], 2);
      counts[(int) sent[n]]++;
    }
    return new Equalised(filter, new double[] {squares[0] / counts[0], squares[1] / counts[1]});
  }

  /** Designs the equaliser for taps and white noise, by formula. */
  private static Equalised calculated(LinkModel link, ChipStatistics chips, MmseAdapter design) {
    Channel channel = link.channel();
    Fir response = channel.response();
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
    return new Equalised(design.forChips(chips), variances);
  }

  /** Each frame's equalised chips, less the level midway between off and on. */
  public float[][] levels(Frames frames) {
    Frames equalised = equaliser.apply(frames);
    return equalised
        .withSamples(Signals.scaled(equalised.samples(), 1, -0.5))
        .windows(new Span(0, length));
  }

  /** Each frame's LLRs. */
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

  /** The difference between the LLRs of a noiseless on chip and a noiseless off chip. */
  public double unit() {
    return 0.5 / offVariance + 0.5 / onVariance;
  }
}
