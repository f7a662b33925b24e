package org.luxrig.scheme.vlcnet;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.LedCurve;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Span;

/**
 * The signal space of a curve and taps. The light passes a variance-stabilising curve for shot
 * noise, and is then whitened against interference from neighbouring frames.
 */
final class LinearSpace implements SignalSpace {
  /** The interference is weighed against the noise at this Eb/N0. */
  private static final double REFERENCE_DB = 14;

  private final LedCurve curve;
  private final ColumnMatrix convolution;
  private final @Nullable ColumnMatrix whitening;
  private final double shotRatio;
  private final double levelsPerDistance;

  /** The space for words like those of {@code sample}. */
  LinearSpace(VlcNetSpec size, ChannelFamily family, Codebook sample) {
    curve = family.curve();
    ChipStatistics chips = new ChipStatistics(sample, size.bits());
    LinkModel link = size.link(chips.channelAt(family, REFERENCE_DB), chips.mean());
    Span window = size.window(family.response());
    shotRatio = family.shotRatio(chips.meanSquare());
    RealMatrix light = link.convolution(window);
    RealMatrix whiten =
        size.backToBack()
            ? MatrixUtils.inverse(
                NormalEquations.factor(link.disturbance(sample, chips, window), 1e-9).getL())
            : MatrixUtils.createRealIdentityMatrix(window.length());
    if (shotRatio == 0) {
      // The map is linear, so as many dimensions as chips keep every distance.
      RealMatrix whole = whiten.multiply(light);
      light = NormalEquations.factor(whole.transpose().multiply(whole), 1e-9).getLT();
    }
    convolution = ColumnMatrix.of(light);
    whitening = shotRatio > 0 && size.backToBack() ? ColumnMatrix.of(whiten) : null;
    float[] mean = chips.meanFrame();
    float[] nudged = mean.clone();
    nudged[nudged.length / 2] += 0.1f;
    levelsPerDistance = 0.01 / NearestNeighbours.squaredDistance(ofLight(mean), ofLight(nudged));
  }

  @Override
  public double levelsPerDistance() {
    return levelsPerDistance;
  }

  @Override
  public float[] point(float[] word) {
    return ofLight(curve.apply(word));
  }

  private float[] ofLight(float[] emitted) {
    float[] point = convolution.times(emitted);
    for (int i = 0; shotRatio > 0 && i < point.length; i++) {
      point[i] = (float) (2 * point[i] / (1 + deviation(point[i])));
    }
    return whitening == null ? point : whitening.times(point);
  }

  @Override
  public float[] pullBack(float[] word, float[] atPoint) {
    float[] atLight = whitening == null ? atPoint : whitening.transposedTimes(atPoint);
    if (shotRatio > 0) {
      float[] light = convolution.times(curve.apply(word));
      for (int i = 0; i < light.length; i++) {
        light[i] = (float) (atLight[i] / deviation(light[i]));
      }
      atLight = light;
    }
    float[] gradient = convolution.transposedTimes(atLight);
    for (int i = 0; !curve.isStraight() && i < gradient.length; i++) {
      gradient[i] *= (float) curve.slope(word[i]);
    }
    return gradient;
  }

  private double deviation(double light) {
    return Math.sqrt(1 + shotRatio * Math.max(0, light));
  }
}
