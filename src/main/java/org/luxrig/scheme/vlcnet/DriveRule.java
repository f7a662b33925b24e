package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.luxrig.InputException;
import org.luxrig.format.Quantities;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Signals;

/**
 * Holds a codebook to a mean energy or a peak drive, and to any dimming. It puts a price on each
 * word's energy and light, which a search adds to the word's cost in errors.
 */
final class DriveRule {
  private static final int BISECTIONS = 30;
  private static final double MOST_WEIGHT = 30;

  private final Training.Drive drive;
  private final Frau frau;

  /** The price of light, as a multiple of the errors' cost for each unit of light. */
  private double weight;

  /** What a unit of energy, and a unit of drive level, add to the cost. */
  record Price(double ofEnergy, double ofLevel) {
    double of(float[] word) {
      return ofEnergy * Vectors.energy(word) + ofLevel * Signals.mean(word) * word.length;
    }

    double slope(float level) {
      return 2 * ofEnergy * level + ofLevel;
    }

    double magnitude() {
      return ofEnergy + Math.abs(ofLevel) / 2;
    }
  }

  /** Refuses a dimming that FRAU cannot reach. */
  DriveRule(VlcNetSpec size, Training.Drive drive) {
    this.drive = drive;
    frau = size.frau();
    if (drive.holdsDimming()) {
      check(size);
    }
  }

  private double brightest() {
    return (double) frau.active() / frau.blockLength();
  }

  private double range() {
    return brightest() * (1 - frau.lambda());
  }

  private void check(VlcNetSpec size) {
    double darkest = brightest() - range();
    // At either end all lit chips are alike, and only the on-off patterns tell the words apart.
    boolean needsLevels = frau.patterns(size.chips()) < size.messages();
    double margin = needsLevels ? 0.02 * range() : -1e-9;
    double lowest = Math.max(darkest + margin, 0.01 * brightest());
    if (drive.dimming() < lowest || drive.dimming() > brightest() - margin) {
      throw new InputException(
          ("--dimming is %s, but with %d of %d chips lit at lambda = %s or more, the dimming of %s"
                  + " lies from %s to %s; choose one there, or change c, l or lambda")
              .formatted(
                  Quantities.digits(drive.dimming(), 6),
                  frau.active(),
                  frau.blockLength(),
                  Quantities.digits(frau.lambda(), 6),
                  size,
                  Quantities.digits(lowest, 4),
                  Quantities.digits(brightest() - margin, 4)));
    }
  }

  /**
   * The prices for a codebook.
   *
   * @param noiseCost the derivative of the errors' cost by the logarithm of the noise's variance
   */
  Price price(double noiseCost, float[][] words) {
    double energy = Arrays.stream(words).mapToDouble(Vectors::energy).sum();
    double light = drive.dimming() * words.length * words[0].length;
    // At a fixed Eb/N0, the noise grows with the words' mean energy.
    return new Price(
        drive.peakLimited() ? 0 : noiseCost / energy,
        drive.holdsDimming() ? weight * noiseCost / light : 0);
  }

  /** Raises the price of light while the words are too bright, and lowers it while too dim. */
  void steer(float[][] words, double gain) {
    if (drive.holdsDimming() && range() > 0) {
      double excess = (new Codebook(words).dimming() - drive.dimming()) / range();
      weight = Math.max(-MOST_WEIGHT, Math.min(MOST_WEIGHT, weight + gain * excess));
    }
  }

  /**
   * Shifts the lit levels to the dimming, in place. Without one, it scales them to full drive:
   * Eb/N0 does not depend on scale, so with a small λ they would drift towards dark.
   */
  float[][] hold(float[][] words) {
    DoubleUnaryOperator change;
    if (drive.holdsDimming()) {
      double shift = shiftToDimming(words);
      change = level -> level + shift;
    } else {
      double peak = Arrays.stream(words).mapToDouble(Signals::max).max().orElseThrow();
      change = level -> level / peak;
    }
    for (float[] word : words) {
      for (int i = 0; i < word.length; i++) {
        word[i] = word[i] == 0 ? 0 : frau.clamp(change.applyAsDouble(word[i]));
      }
    }
    return words;
  }

  private double shiftToDimming(float[][] words) {
    double[] lit =
        Arrays.stream(words)
            .flatMapToDouble(word -> Arrays.stream(Vectors.toDoubles(word)))
            .filter(level -> level > 0)
            .toArray();
    double floor = frau.clamp(0);
    double shift = 0;
    for (int i = 1; i <= BISECTIONS; i++) {
      double sum = 0;
      for (double level : lit) {
        sum += level + shift < floor ? floor : level + shift > 1 ? 1 : level + shift;
      }
      shift += Math.scalb(brightest() * sum / lit.length > drive.dimming() ? -1.0 : 1.0, -i);
    }
    return shift;
  }
}
