package org.luxrig;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * Counts the frame errors of a detector that knows one of the {@link FrontEnds}. It matches each
 * codeword's noiseless samples, over the frame and its guard, under the noise's true covariance.
 * Every frame starts from rest at the mean level, and the timing is known.
 *
 * <p>This is not a strict bound where the noise is correlated: a receiver can learn more about such
 * noise from the samples around a frame.
 */
public final class TrueLimit {
  public static final int GUARD_CHIPS = 10;

  private static final int FRAMES_PER_TASK = 1000;

  /** The mean energy of a whitened word that may be dropped, where a sample's noise has 1. */
  private static final double DROPPED_ENERGY = 1e-2;

  private final FrontEnds kind;
  private final double noiseScale;

  /** Whitens samples, and keeps the directions in which the words differ. */
  private final double[][] projection;

  /** The projected words less their mean: a row for each direction, a column for each word. */
  private final float[][] coordinates;

  private final float[] halfEnergies;

  public TrueLimit(FrontEnds kind, float[][] words, double noiseScale) {
    this.kind = kind;
    this.noiseScale = noiseScale;
    RealMatrix samples = centredSamples(kind, words);
    RealMatrix whitening = whitening(samples.getColumnDimension());
    RealMatrix whitened = samples.multiply(whitening.transpose());
    projection = principalAxes(whitened).multiply(whitening).getData();
    coordinates = new float[projection.length][words.length];
    halfEnergies = new float[words.length];
    for (int word = 0; word < words.length; word++) {
      double[] row = samples.getRow(word);
      for (int axis = 0; axis < projection.length; axis++) {
        float value = (float) dot(projection[axis], row);
        coordinates[axis][word] = value;
        halfEnergies[word] += value * value / 2;
      }
    }
  }

  private static RealMatrix centredSamples(FrontEnds kind, float[][] words) {
    int chips = words[0].length;
    double meanLevel =
        Arrays.stream(words)
            .flatMapToDouble(word -> IntStream.range(0, chips).mapToDouble(i -> word[i]))
            .average()
            .orElseThrow();
    FrontEndSignal atRest = kind.signal(meanLevel);
    double[][] samples = new double[words.length][];
    double[] levels = new double[chips + GUARD_CHIPS];
    for (int index = 0; index < words.length; index++) {
      float[] word = words[index];
      Arrays.setAll(levels, i -> i < chips ? word[i] : meanLevel);
      samples[index] = new FrontEndSignal(atRest).play(levels, 0);
    }
    double[] mean = new double[samples[0].length];
    for (double[] row : samples) {
      Arrays.setAll(mean, n -> mean[n] + row[n] / words.length);
    }
    for (double[] row : samples) {
      Arrays.setAll(row, n -> row[n] - mean[n]);
    }
    return MatrixUtils.createRealMatrix(samples);
  }

  private RealMatrix whitening(int length) {
    FrontEndNoise noise = kind.noise(1, new SplittableRandom(0));
    double[] lags = IntStream.range(0, length).mapToDouble(noise::autocovariance).toArray();
    RealMatrix covariance = MatrixUtils.createRealMatrix(length, length);
    for (int i = 0; i < length; i++) {
      for (int j = 0; j < length; j++) {
        covariance.setEntry(i, j, lags[Math.abs(i - j)]);
      }
    }
    return MatrixUtils.inverse(new CholeskyDecomposition(covariance).getL())
        .scalarMultiply(1 / noiseScale);
  }

  /** Orthonormal rows that span all but {@link #DROPPED_ENERGY} of the words. */
  private static RealMatrix principalAxes(RealMatrix words) {
    SingularValueDecomposition scatter =
        new SingularValueDecomposition(
            words.transpose().multiply(words).scalarMultiply(1.0 / words.getRowDimension()));
    double[] energies = scatter.getSingularValues();
    int kept = energies.length;
    double dropped = 0;
    while (kept > 1 && dropped + energies[kept - 1] < DROPPED_ENERGY) {
      dropped += energies[--kept];
    }
    return scatter.getUT().getSubMatrix(0, kept - 1, 0, energies.length - 1);
  }

  /** The errors among this many random frames. The number of threads does not change them. */
  public int errors(int frames, long seed) {
    SplittableRandom[] streams =
        new SplittableRandom(seed)
            .splits((frames + FRAMES_PER_TASK - 1) / FRAMES_PER_TASK)
            .toArray(SplittableRandom[]::new);
    return IntStream.range(0, streams.length)
        .parallel()
        .map(i -> count(Math.min(FRAMES_PER_TASK, frames - i * FRAMES_PER_TASK), streams[i]))
        .sum();
  }

  public double frameErrorRate(int frames, long seed) {
    return (double) errors(frames, seed) / frames;
  }

  private int count(int frames, SplittableRandom random) {
    FrontEndNoise source = kind.noise(noiseScale, random.split());
    double[] noise = new double[projection[0].length];
    float[] costs = new float[halfEnergies.length];
    int errors = 0;
    for (int frame = 0; frame < frames; frame++) {
      int sent = random.nextInt(costs.length);
      Arrays.fill(noise, 0);
      source.addTo(noise);
      System.arraycopy(halfEnergies, 0, costs, 0, costs.length);
      for (int axis = 0; axis < projection.length; axis++) {
        float received = coordinates[axis][sent] + (float) dot(projection[axis], noise);
        subtract(costs, received, coordinates[axis]);
      }
      errors += indexOfLeast(costs) == sent ? 0 : 1;
    }
    return errors;
  }

  private static void subtract(float[] from, float factor, float[] values) {
    for (int i = 0; i < from.length; i++) {
      from[i] -= factor * values[i];
    }
  }

  private static int indexOfLeast(float[] values) {
    int least = 0;
    for (int i = 1; i < values.length; i++) {
      if (values[i] < values[least]) {
        least = i;
      }
    }
    return least;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
