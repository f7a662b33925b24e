package org.luxrig.internal.descent;

import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Trained;

/**
 * Chooses the noise level to train at. In too little noise a network sees no errors to learn from,
 * and in too much it learns errors that a working link never makes.
 *
 * @param noisyDb a level at which there are more errors than wanted
 * @param quietDb a nearby level at which there are not
 */
public record TrainingNoise(double noisyDb, double quietDb) {
  /** Bisects between two levels until they are no further apart than the tolerance. */
  public static TrainingNoise search(
      double noisyDb, double quietDb, double toleranceDb, DoublePredicate tooManyErrors) {
    if (Math.abs(quietDb - noisyDb) <= toleranceDb) {
      return new TrainingNoise(noisyDb, quietDb);
    }
    double middle = (noisyDb + quietDb) / 2;
    return tooManyErrors.test(middle)
        ? search(middle, quietDb, toleranceDb, tooManyErrors)
        : search(noisyDb, middle, toleranceDb, tooManyErrors);
  }

  /**
   * Trains once at each of several levels, and keeps the result with the least error. Its frames
   * and seconds are those of all the trainings together.
   *
   * @param trainAt trains at the level with that index
   */
  public static Trained bestOf(
      int levels, IntFunction<Trained> trainAt, ToDoubleFunction<LearnedScheme> error) {
    List<Trained> all = IntStream.range(0, levels).mapToObj(trainAt).toList();
    double[] errors =
        all.stream()
            .mapToDouble(one -> levels == 1 ? 0 : error.applyAsDouble(one.scheme()))
            .toArray();
    Trained best = all.get(new ArrayRealVector(errors, false).getMinIndex());
    return new Trained(
        best.scheme(),
        all.stream().mapToLong(Trained::frames).sum(),
        all.stream().mapToDouble(Trained::descentSeconds).sum(),
        best.ebN0Db(),
        null,
        best.keptFrames(),
        best.provenance());
  }
}
