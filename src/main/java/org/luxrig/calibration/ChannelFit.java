package org.luxrig.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Quantities;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Fits the LED's curve, taps and noise to an aligned pair, and judges the fit on blocks that it has
 * not seen.
 */
public final class ChannelFit {
  private static final int BLOCKS = 48;
  private static final int HOLD_OUT_EVERY = 4;
  private static final int SAMPLES_PER_TAP = 10;

  /** A richer model must leave this much less error before the linear one is called poor. */
  private static final double POOR = 1.2;

  /** With a fit error above this, on-off keying errs on one bit in a hundred or more. */
  private static final double DIM_DB = -8;

  /** Below this fit error, nothing that is left is worth a warning. */
  static final double NOISELESS_DB = -50;

  private static final double ROUNDING_DB = -100;

  /** No bin of noise is this many times off its line by chance. */
  private static final double FAR = 3;

  /** A curve that bends less than this costs a linear receiver little. */
  private static final double NOTABLE_BEND = 0.05;

  /** The diagnosis looks at no more than this many samples of each block. */
  private static final int DIAGNOSED_SAMPLES = 8192;

  private final LedCurve curve;

  /** The pair with the LED's light in place of its drive. */
  private final AlignedPair pair;

  private final List<Span> blocks;
  private final List<Span> training = new ArrayList<>();
  private final List<Span> heldOut = new ArrayList<>();
  private final Residual chosen;
  private final Residual free;

  /**
   * Fits the taps.
   *
   * @param tapCount how many taps to fit, or 0 to choose that from the data
   */
  public ChannelFit(AlignedPair driven, int tapCount) {
    this(driven, tapCount, true);
  }

  /** The same, with the LED taken for linear unless it {@code mayBend}. */
  public ChannelFit(AlignedPair driven, int tapCount, boolean mayBend) {
    blocks = driven.blocks(BLOCKS);
    for (int i = 0; i < blocks.size(); i++) {
      (i % HOLD_OUT_EVERY == HOLD_OUT_EVERY - 1 ? heldOut : training).add(blocks.get(i));
    }
    int affordable = driven.validSamples() / SAMPLES_PER_TAP;
    if (tapCount > affordable) {
      throw new InputException(
          "--taps %d needs %d samples, and there are %d; ask for fewer taps, or record for longer"
              .formatted(tapCount, tapCount * SAMPLES_PER_TAP, driven.validSamples()));
    }
    int before = Math.min(driven.maxPrecursors(), affordable / 4);
    int after = Math.max(tapCount, Math.min(driven.maxLag(), affordable * 3 / 4));
    FirRegression.Fits fits =
        new FirRegression(driven.tx(), training, -before, after).against(driven.rx());
    Fir best = fits.parsimonious();
    curve = mayBend ? CurveFit.of(driven, training, best) : LedCurve.STRAIGHT;
    pair = new AlignedPair(curve.apply(driven.tx()), driven.rx(), driven.valid(), before, after);
    if (!curve.isStraight()) {
      fits = new FirRegression(pair.tx(), training, -before, after).against(pair.rx());
      best = fits.parsimonious();
    }
    free = residual(best);
    if (tapCount == 0) {
      chosen = free;
    } else {
      int first = strongestRun(best, tapCount);
      chosen = residual(fits.over(first, first + tapCount - 1));
    }
  }

  /** Where the {@code length} taps in a row that hold the most energy begin. */
  private static int strongestRun(Fir response, int length) {
    int best = response.firstLag();
    double gain = 0;
    double bestGain = 0;
    for (int first = best + 1; first + length - 1 <= response.lastLag(); first++) {
      gain += Math.pow(response.at(first + length - 1), 2) - Math.pow(response.at(first - 1), 2);
      if (gain > bestGain) {
        bestGain = gain;
        best = first;
      }
    }
    return best;
  }

  private record Residual(Fir response, double offset, float[] predicted, float[] errors) {}

  private Residual residual(Fir response) {
    double txMean = Signals.mean(pair.tx());
    float[] predicted = response.apply(Signals.scaled(pair.tx(), 1, -txMean));
    float[] errors = Signals.plus(pair.rx(), -1, predicted);
    double level = average(training, n -> errors[n]);
    return new Residual(
        response, level - txMean * response.sum(), predicted, Signals.scaled(errors, 1, -level));
  }

  private static double average(List<Span> spans, IntToDoubleFunction value) {
    double sum = 0;
    for (Span span : spans) {
      for (int n = span.from(); n < span.to(); n++) {
        sum += value.applyAsDouble(n);
      }
    }
    return sum / spans.stream().mapToInt(Span::length).sum();
  }

  private static double meanSquare(float[] signal, List<Span> spans) {
    return average(spans, n -> (double) signal[n] * signal[n]);
  }

  private double signalVariance() {
    double mean = average(heldOut, n -> pair.rx()[n]);
    return average(heldOut, n -> Math.pow(pair.rx()[n] - mean, 2));
  }

  /** The taps, at the lags of the pair. */
  public Fir response() {
    return chosen.response;
  }

  /** The LED's curve, in the units of tx. */
  public LedCurve curve() {
    return curve;
  }

  /** Residual over signal variance on the held-out blocks. */
  public double nmseDb() {
    return 10 * Math.log10(Math.max(1e-15, meanSquare(chosen.errors, heldOut) / signalVariance()));
  }

  /**
   * Fits the noise, and gathers the result.
   *
   * @param meanSquare of the chips that ζ is stated for, on a scale from 0 (lowest) to 1 (highest)
   * @param warnings what is already known to be wrong
   */
  public Calibration toCalibration(
      String origin,
      @Nullable Double tapRateHz,
      double meanSquare,
      Fit.Acquired acquired,
      List<String> warnings) {
    double low = curve.isStraight() ? Signals.min(pair.tx()) : curve.drives()[0];
    double high = curve.isStraight() ? Signals.max(pair.tx()) : StatUtils.max(curve.drives());
    double gain = chosen.response.passbandGain();
    float[] level =
        Signals.scaled(
            chosen.predicted,
            1 / (gain * (high - low)),
            (Signals.mean(pair.tx()) - low) / (high - low));
    double brightLight = Math.abs(gain) / Math.sqrt(chosen.response.energy() * meanSquare);
    // Rounding grows with the value too, but it is not shot noise.
    float[] explaining = nmseDb() < ROUNDING_DB ? new float[level.length] : level;
    Noise noise =
        NoiseFit.of(chosen.errors, explaining, blocks, brightLight, 1e-14 * signalVariance());
    List<String> all = new ArrayList<>(warnings);
    describeCurve().ifPresent(all::add);
    diagnose(level).ifPresent(all::add);
    describe(noise).ifPresent(all::add);
    return new Calibration(
        origin,
        chosen.response,
        tapRateHz,
        new Fit(chosen.offset, low, high, noise, nmseDb(), acquired, List.copyOf(all)),
        curve);
  }

  private Optional<String> describe(Noise noise) {
    if (nmseDb() < NOISELESS_DB) {
      return Optional.empty();
    }
    double dark = noise.dark().value();
    IntToDoubleFunction overLine =
        bin ->
            noise.variances()[bin]
                / (dark
                    + (noise.bright().value() - dark)
                        * Math.max(0, Math.min(1, noise.levels()[bin])));
    if (IntStream.range(0, noise.levels().length)
        .mapToDouble(overLine)
        .anyMatch(ratio -> ratio > FAR || ratio < 1 / FAR)) {
      return Optional.of(
          "the noise is far from a straight line in the light, so its dark and bright variances and"
              + " zeta mean little; noiseVariances in the calibration has it by level");
    }
    return noise.bright().high() < noise.dark().low() / POOR
        ? Optional.of(
            "the noise falls as the light rises, which shot noise never does; tx may be inverted,"
                + " or the receiver compresses. Simulations take it as constant")
        : Optional.empty();
  }

  private Optional<String> describeCurve() {
    if (curve.bend() < NOTABLE_BEND && curve.isMonotonic()) {
      return Optional.empty();
    }
    String shape =
        curve.isMonotonic()
            ? "not linear: it departs from a straight line by "
                + Quantities.digits(100 * curve.bend(), 2)
                + "% of its range"
            : "not monotonic: in places more drive gives less light";
    return Optional.of(
        "the LED's curve is %s. The usable drive is %s to %s; add --predistort, or drive it less widely"
            .formatted(
                shape,
                Quantities.digits(curve.usable().low(), 3),
                Quantities.digits(curve.usable().high(), 3)));
  }

  /** Tells noise, which no model can fit, from what a richer model would. */
  private Optional<String> diagnose(float[] level) {
    double error = meanSquare(chosen.errors, heldOut);
    String fit = "the fit error is " + Quantities.digits(nmseDb(), 3) + " dB";
    if (nmseDb() < NOISELESS_DB) {
      return Optional.empty();
    }
    if (error > POOR * meanSquare(free.errors, heldOut)) {
      return Optional.of(
          "poor fit: %s, and the response has %d taps; raise --taps or leave it out"
              .formatted(fit, free.response.taps().length));
    }
    if (POOR * partLeftByCubics(level) < 1) {
      return Optional.of(
          "poor fit: "
              + fit
              + ", and the link is not linear; lower the amplitude or the receiver's gain");
    }
    double[] byBlock =
        blocks.stream().mapToDouble(b -> meanSquare(chosen.errors, List.of(b))).toArray();
    if (StatUtils.mean(byBlock) > 2 * StatUtils.percentile(byBlock, 25)
        && blocks.get(0).length() > 100) {
      return Optional.of(
          "poor fit: "
              + fit
              + ", and it varies during the recording; keep the rig and the room still");
    }
    return nmseDb() > DIM_DB
        ? Optional.of(
            "too little light for a good fit: "
                + fit
                + ", so noise rivals the signal; aim the photodiode, move it closer, or raise the"
                + " amplitude")
        : Optional.empty();
  }

  /**
   * The part of the held-out error that is left once a cubic is allowed before the taps (the LED)
   * and after them (the amplifier).
   */
  private double partLeftByCubics(float[] level) {
    NormalEquations equations = new NormalEquations(6);
    eachWithCubics(training, level, (terms, error) -> equations.add(terms, error, 1));
    RealVector cubics = new ArrayRealVector(equations.solve(), false);
    double[] squares = new double[2];
    eachWithCubics(
        heldOut,
        level,
        (terms, error) -> {
          squares[0] += Math.pow(error - cubics.dotProduct(new ArrayRealVector(terms, false)), 2);
          squares[1] += error * error;
        });
    return squares[0] / squares[1];
  }

  private void eachWithCubics(
      List<Span> spans, float[] level, ObjDoubleConsumer<double[]> visitor) {
    double low = Signals.min(pair.tx());
    double range = Signals.max(pair.tx()) - low;
    Fir shape = chosen.response.withUnitEnergy();
    int margin = shape.memory() + Math.abs(shape.precursors());
    for (Span span : spans) {
      int first = Math.max(0, span.from() - margin);
      int to = Math.min(span.to(), span.from() + DIAGNOSED_SAMPLES);
      float[] square = new float[Math.min(level.length, to + margin) - first];
      float[] cube = new float[square.length];
      for (int i = 0; i < square.length; i++) {
        float drive = (float) ((pair.tx()[first + i] - low) / range);
        square[i] = drive * drive;
        cube[i] = square[i] * drive;
      }
      float[] squared = shape.apply(square);
      float[] cubed = shape.apply(cube);
      for (int n = span.from(); n < to; n++) {
        double u = level[n];
        visitor.accept(
            new double[] {1, u, u * u, u * u * u, squared[n - first], cubed[n - first]},
            chosen.errors[n]);
      }
    }
  }
}
