package org.luxrig.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseModel;
import org.luxrig.internal.model.NoiseSource;
import org.luxrig.internal.model.Phases;
import org.luxrig.scheme.Framing;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * Estimates a burst's timing, gain and offset from its pilots, on a learned model. The pilots are
 * whitened first, since a tone or slow noise would otherwise look like a changing gain.
 */
final class PilotFit {
  /** The unknowns at each pilot, in their order. The delay is multiplied by the gain. */
  private static final int GAIN = 0;

  private static final int OFFSET = 1;
  private static final int DELAY = 2;
  private static final int UNKNOWNS = 3;

  /**
   * In the misfit, a chip counts for at most this many variances, so that an impulse is no change
   * of room.
   */
  private static final double LIMIT = 9;

  /**
   * A burst on the scale of the model, as if it had idle chips in place of its pilots.
   *
   * @param misfit what its pilots leave unexplained, as a multiple of the model's noise
   */
  record Levelled(float[] samples, double misfit) {}

  /**
   * What is known of one pilot before any burst arrives.
   *
   * @param signals what each unknown multiplies, whitened
   * @param covariance of the unknowns, for innovations of unit variance
   */
  private record Pilot(Span samples, float[][] signals, RealMatrix covariance) {}

  private final NoiseModel noise;
  private final int perChip;
  private final List<Span> places;
  private final List<Pilot> pilots = new ArrayList<>();

  /** The burst with idle chips in place of its frames. */
  private final float[] expected;

  /** What the pilots add to idle chips. */
  private final float[] pilotLight;

  /** Gain and offset are measured about the mean sample, where their errors are independent. */
  private final double centre;

  /** The limited mean square of the model's own standardised noise. */
  private final double usualMisfit;

  PilotFit(LearnedLink link, BurstLayout layout, Framing framing) {
    noise = link.noise();
    perChip = link.samplesPerChip();
    places =
        layout.pilots().stream()
            .map(span -> new Span(perChip * span.from(), perChip * span.to()))
            .toList();
    float[] idle = new float[layout.overhead().length];
    Arrays.fill(idle, (float) framing.idleLevel());
    expected =
        link.expect(layout.with(Arrays.copyOf(idle, framing.frameChips()), framing.frameChips()));
    pilotLight = Signals.plus(expected, -1, link.expect(idle));
    centre = Signals.mean(expected, places.get(0));
    float[] slope = Phases.derivative(expected, perChip);
    for (Span place : places) {
      float[] swing = Signals.scaled(part(expected, place), 1, -centre);
      float[][] signals = noise.whitenAlone(swing, Signals.scaled(swing, 0, 1), part(slope, place));
      double[][] gram = new double[UNKNOWNS][];
      Arrays.setAll(gram, i -> products(signals, signals[i]));
      RealMatrix products = new Array2DRowRealMatrix(gram, false);
      RealMatrix inverse = NormalEquations.factor(products, 1e-9).getSolver().getInverse();
      pilots.add(new Pilot(place, signals, inverse));
    }
    float[] steady = new float[1 << 16];
    NoiseModel white =
        new NoiseModel(new double[] {1}, new double[] {0}, new double[] {1})
            .withTails(noise.states(), noise.slowStates());
    usualMisfit =
        limitedMeanSquare(new NoiseSource(white, RandomStreams.of(0, "misfit", 0)).next(steady));
  }

  /** The mean of each chip of the burst, with idle chips in place of its frames. */
  float[] expectedChips() {
    return Phases.average(expected, perChip);
  }

  private static float[] part(float[] samples, Span span) {
    return Arrays.copyOfRange(samples, span.from(), span.to());
  }

  private static double[] products(float[][] signals, float[] other) {
    double[] sums = new double[signals.length];
    for (int i = 0; i < sums.length; i++) {
      for (int n = 0; n < other.length; n++) {
        sums[i] += (double) signals[i][n] * other[n];
      }
    }
    return sums;
  }

  /** The means of chips are judged, since a changed room shows within the signal's band. */
  private double limitedMeanSquare(float[] standardised) {
    float[] chips = Phases.average(standardised, perChip);
    double sum = 0;
    for (float chip : chips) {
      sum += Math.min(LIMIT, perChip * chip * chip);
    }
    return sum / chips.length;
  }

  /**
   * Reads a burst whose timing is good to a small part of a chip.
   *
   * @param correction see {@link BurstSynchroniser#slowCorrection}
   */
  Levelled read(BurstSynchroniser synchroniser, Timing rough, float[] correction) {
    float[] samples = readRetimed(synchroniser, rough, correction);

    float[][] white = whitenedPilots(samples);
    double[][] fits = fit(white);
    double burstGain = burstGain(fits);
    float[] residual = new float[places.stream().mapToInt(Span::length).sum()];
    double squares = 0;
    for (int i = 0, at = 0; i < fits.length; i++) {
      Pilot pilot = pilots.get(i);
      for (int n = 0; n < white[i].length; n++) {
        double error =
            white[i][n]
                - fits[i][GAIN] * pilot.signals[GAIN][n]
                - fits[i][OFFSET] * pilot.signals[OFFSET][n];
        squares += error * error;
        residual[at++] =
            (float)
                (error / burstGain / Math.sqrt(noise.variance(expected[pilot.samples.from() + n])));
      }
    }
    double variance = Math.max(squares / residual.length, 1e-12 * burstGain * burstGain);
    float[] gain = follow(fits, GAIN, variance, samples.length);
    float[] offset = follow(fits, OFFSET, variance, samples.length);
    for (int n = 0; n < samples.length; n++) {
      samples[n] =
          (float)
              (centre
                  - pilotLight[n]
                  + (samples[n] - offset[n])
                      / (burstGain * Math.max(BurstReceiver.LEAST_GAIN, gain[n] / burstGain)));
    }
    return new Levelled(samples, limitedMeanSquare(residual) / usualMisfit);
  }

  /** A burst's samples at the timing that suits its pilots, with their gain and offset left in. */
  float[] readRetimed(BurstSynchroniser synchroniser, Timing rough, float[] correction) {
    float[] samples = synchroniser.readFine(rough, perChip, correction);
    // With one sample a chip, differences tell too little of the signal's slope.
    return perChip == 1
        ? samples
        : synchroniser.readFine(retimed(rough, samples), perChip, correction);
  }

  private float[][] whitenedPilots(float[] samples) {
    return noise.whitenAlone(
        places.stream().map(place -> part(samples, place)).toArray(float[][]::new));
  }

  private double[][] fit(float[][] white) {
    double[][] fits = new double[white.length][];
    Arrays.setAll(
        fits, i -> pilots.get(i).covariance.operate(products(pilots.get(i).signals, white[i])));
    return fits;
  }

  private double burstGain(double[][] fits) {
    return Arrays.stream(fits).mapToDouble(fit -> fit[GAIN]).average().orElseThrow();
  }

  /** Fits a straight line to how early each pilot comes. A blocked pilot has no say in it. */
  private Timing retimed(Timing rough, float[] samples) {
    double[][] fits = fit(whitenedPilots(samples));
    double pivot = expected.length / (2.0 * perChip);
    NormalEquations line = new NormalEquations(2);
    for (int i = 0; i < fits.length; i++) {
      double gain = fits[i][GAIN];
      double place = (places.get(i).centre() / perChip - pivot) / pivot;
      line.add(
          new double[] {gain, gain * place},
          fits[i][DELAY],
          1 / pilots.get(i).covariance.getEntry(DELAY, DELAY));
    }
    double[] early = line.solve();
    return Math.abs(early[0]) + Math.abs(early[1]) < 0.5
        ? rough.later(-early[0]).stretched(-early[1] / pivot, pivot)
        : rough;
  }

  private float[] follow(double[][] fits, int unknown, double variance, int samples) {
    return PilotTracking.follow(
        places,
        Arrays.stream(fits).mapToDouble(fit -> fit[unknown]).toArray(),
        pilots.stream()
            .mapToDouble(pilot -> variance * pilot.covariance.getEntry(unknown, unknown))
            .toArray(),
        samples);
  }
}
