package org.luxrig.scheme.ofdm;

import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;

/**
 * A curve, taps and white noise between O-OFDMNet's networks. The paper scales the chips to a fixed
 * power. Here the noise is scaled by their power instead, which is the same to the receiver, and
 * leaves the chips as drive levels for the LED's curve.
 */
record ThroughTaps(CyclicPrefix prefix, TrainingChannel noise, Workers workers)
    implements DifferentiableLink {
  private static final double NUDGE = 1e-3;
  private static final int ROWS_PER_TASK = 256;

  @Override
  public Sent send(float[] chips, UniformRandomProvider random) {
    LinkModel link =
        new LinkModel(
            noise.at(EndToEnd.meanSquare(chips)),
            new Framing(prefix.stride(), 0, Signals.mean(chips)));
    Frames frames = link.transmit(chips, random);
    return new Sent(
        prefix.windows(frames, prefix.delay(link.channel().response())),
        atWindows -> pullBack(chips, link, frames, atWindows));
  }

  private float[] pullBack(float[] chips, LinkModel link, Frames frames, float[][] atWindows) {
    double meanSquare = EndToEnd.meanSquare(chips);
    Channel channel = link.channel();
    Channel louder = noise.at(meanSquare * (1 + NUDGE));
    int delay = prefix.delay(channel.response());
    float[] light = link.expect(chips).samples();
    float[] atLight = new float[light.length];
    double[] atMeanSquares = new double[atWindows.length];
    List<Span> tasks =
        new Span(0, atWindows.length).split(1 + (atWindows.length - 1) / ROWS_PER_TASK);
    workers.forEach(
        tasks.size(),
        task -> {
          for (int row = tasks.get(task).from(); row < tasks.get(task).to(); row++) {
            float[] atWindow = atWindows[row];
            for (int i = 0, n = frames.starts()[row] + prefix.chips() + delay;
                i < atWindow.length;
                i++, n++) {
              // More light, and more power, scale the noise that was drawn.
              double variance = channel.variance(light[n]);
              double atVariance = atWindow[i] * (frames.samples()[n] - light[n]) / (2 * variance);
              atLight[n] =
                  (float) (atWindow[i] + (light[n] > 0 ? atVariance * channel.shotVariance() : 0));
              atMeanSquares[row] += atVariance * (louder.variance(light[n]) - variance);
            }
          }
        });
    double atMeanSquare = StatUtils.sum(atMeanSquares) / (NUDGE * meanSquare);
    float[] atStream = channel.response().mirrored().apply(atLight);
    float[] atChips = new float[chips.length];
    for (int n = 0; n < chips.length; n++) {
      atChips[n] =
          (float)
              (atStream[frames.starts()[0] + n] * channel.curve().slope(chips[n])
                  + atMeanSquare * 2 * chips[n] / chips.length);
    }
    return atChips;
  }
}
