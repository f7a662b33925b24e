package org.luxrig.scheme.ofdm;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * Estimated constellation values beside the sent or decided ones, from which the noise is
 * estimated.
 */
record Residuals(Modem modem, float[] sent, float[] estimated) {
  /** In an estimate of a carrier's noise, that of all carriers counts for this many symbols. */
  private static final int PRIOR_SYMBOLS = 64;

  /** The residuals when each estimate's nearest level is assumed to be the one that was sent. */
  static Residuals ofDecisions(Modem modem, float[] estimated) {
    Alphabet[] alphabets = modem.alphabets();
    float[] decided = new float[estimated.length];
    for (int i = 0; i < decided.length; ) {
      for (Alphabet alphabet : alphabets) {
        decided[i] = alphabet.levels()[alphabet.nearest(estimated[i])];
        i++;
      }
    }
    return new Residuals(modem, decided, estimated);
  }

  int symbols() {
    return sent.length / (2 * modem.carriers().size());
  }

  /** Each carrier's mean squared error, in the dimensions that carry bits. */
  double[] errors() {
    Alphabet[] alphabets = modem.alphabets();
    double[] errors = new double[alphabets.length / 2];
    for (int first = 0; first < sent.length; first += alphabets.length) {
      for (int i = 0; i < alphabets.length; i++) {
        float miss = alphabets[i].bits() == 0 ? 0 : estimated[first + i] - sent[first + i];
        errors[i / 2] += miss * miss;
      }
    }
    int symbols = symbols();
    return Arrays.stream(errors).map(sum -> sum / symbols).toArray();
  }

  /** The alphabets as received. Each PAM level has its own mean and its own noise variance. */
  Alphabet[] alphabets() {
    Alphabet[] alphabets = inNoise(errors());
    if (modem instanceof Pam) {
      SummaryStatistics[] byLevel = new SummaryStatistics[alphabets[0].levels().length];
      Arrays.setAll(byLevel, level -> new SummaryStatistics());
      for (int i = 0; i < sent.length; i += 2) {
        byLevel[alphabets[0].nearest(sent[i])].addValue(estimated[i]);
      }
      Alphabet measured = new Alphabet(alphabets[0].levels().clone(), alphabets[0].variances());
      for (int level = 0; level < byLevel.length; level++) {
        if (byLevel[level].getN() > 1) {
          measured.levels()[level] = (float) byLevel[level].getMean();
          measured.variances()[level] = (float) Math.max(1e-9, byLevel[level].getVariance());
        }
      }
      alphabets[0] = measured;
    }
    return alphabets;
  }

  /**
   * The received alphabets from few symbols, with each variance shrunk towards the mean of all
   * subcarriers.
   */
  Alphabet[] steadiedAlphabets() {
    double[] errors = errors();
    double mean = StatUtils.mean(errors);
    return inNoise(
        Arrays.stream(errors)
            .map(own -> (symbols() * own + PRIOR_SYMBOLS * mean) / (symbols() + PRIOR_SYMBOLS))
            .toArray());
  }

  private Alphabet[] inNoise(double[] errors) {
    Alphabet[] alphabets = modem.alphabets();
    Arrays.setAll(
        alphabets,
        i -> alphabets[i].inNoise(errors[i / 2] / Math.min(2, modem.carriers().get(i / 2).bits())));
    return alphabets;
  }
}
