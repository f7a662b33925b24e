package org.luxrig.scheme.vlcnet;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Span;

/**
 * Maps a word to a point in signal space, where the distance between two points sets how often a
 * receiver confuses their words. The light passes a variance-stabilising curve for shot noise, and
 * is then whitened against interference from neighbouring frames.
 */
final class SignalSpace {
  /** The interference is weighed against the noise at this Eb/N0. */
  private static final double REFERENCE_DB = 14;

  private final float[][] convolution;
  private final float[][] whitening;
  private final double shotRatio;
  private final double levelsPerDistance;

  /** The space for words like those of {@code sample}. */
  SignalSpace(VlcNetSpec size, ChannelFamily family, Codebook sample) {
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
    convolution = columns(light);
    whitening = shotRatio > 0 && size.backToBack() ? columns(whiten) : new float[0][];
    float[] mean = chips.meanFrame();
    float[] nudged = mean.clone();
    nudged[nudged.length / 2] += 0.1f;
    levelsPerDistance = 0.01 / NearestNeighbours.squaredDistance(point(mean), point(nudged));
  }

  private static float[][] columns(RealMatrix matrix) {
    float[][] columns = new float[matrix.getColumnDimension()][matrix.getRowDimension()];
    for (int column = 0; column < columns.length; column++) {
      for (int row = 0; row < columns[column].length; row++) {
        columns[column][row] = (float) matrix.getEntry(row, column);
      }
    }
    return columns;
  }

  /** The squared change of one level that moves a point by a squared distance of 1, typically. */
  double levelsPerDistance() {
    return levelsPerDistance;
  }

  float[] point(float[] word) {
    float[] point = times(convolution, word);
    for (int i = 0; shotRatio > 0 && i < point.length; i++) {
      point[i] = (float) (2 * point[i] / (1 + deviation(point[i])));
    }
    return whitening.length == 0 ? point : times(whitening, point);
  }

  /** Converts a gradient at a word's point to the gradient at its levels. */
  float[] pullBack(float[] word, float[] atPoint) {
    float[] atLight = whitening.length == 0 ? atPoint : transposedTimes(whitening, atPoint);
    if (shotRatio > 0) {
      float[] light = times(convolution, word);
      for (int i = 0; i < light.length; i++) {
        light[i] = (float) (atLight[i] / deviation(light[i]));
      }
      atLight = light;
    }
    return transposedTimes(convolution, atLight);
  }

  private double deviation(double light) {
    return Math.sqrt(1 + shotRatio * Math.max(0, light));
  }

  private static float[] times(float[][] columns, float[] vector) {
    float[] result = new float[columns[0].length];
    for (int j = 0; j < vector.length; j++) {
      float[] column = columns[j];
      float factor = vector[j];
      for (int i = 0; factor != 0 && i < result.length; i++) {
        result[i] += factor * column[i];
      }
    }
    return result;
  }

  private static float[] transposedTimes(float[][] columns, float[] vector) {
    float[] result = new float[columns.length];
    for (int j = 0; j < result.length; j++) {
      float sum = 0;
      for (int i = 0; i < vector.length; i++) {
        sum += columns[j][i] * vector[i];
      }
      result[j] = sum;
    }
    return result;
  }
}
