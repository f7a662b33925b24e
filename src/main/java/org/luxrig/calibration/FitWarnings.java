package org.luxrig.calibration;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Quantities;
import org.luxrig.internal.fit.ModelSelection;
import org.luxrig.signal.Fir;
import org.luxrig.signal.NormalEquations;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Builds the warning messages about a poor fit, each with its remedy.
 *
 * @param nmseDb the held-out error of the whole model
 */
record FitWarnings(TapFit fit, double nmseDb) {
  /** A richer model must leave this much less error before the linear one is called poor. */
  private static final double POOR = 1.2;

  /** On fewer held-out samples than this, a richer model can do that well by chance. */
  private static final int LEAST_HELD_OUT = 60;

  /** With a fit error above this, on-off keying errs on one bit in a hundred or more. */
  private static final double DIM_DB = -8;

  /** No bin of noise is this many times off its line by chance. */
  private static final double FAR = 3;

  /** A curve that bends less than this costs a linear receiver little. */
  private static final double NOTABLE_BEND = 0.05;

  /** The diagnosis looks at no more than this many samples of each block. */
  private static final int DIAGNOSED_SAMPLES = 8192;

  Optional<String> ofNoise(Noise noise) {
    if (nmseDb < ModelSelection.NOISELESS_DB) {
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

  static Optional<String> ofCurve(LedCurve curve) {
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
        ("the LED's curve is %s. The usable drive is %s to %s; measure with --predistort,"
                + " train for it, or drive it less widely")
            .formatted(
                shape,
                Quantities.digits(curve.usable().low(), 3),
                Quantities.digits(curve.usable().high(), 3)));
  }

  /** Says whether a poor fit is due to noise, or to something that a richer model would explain. */
  Optional<String> ofPlainFit(float[] level) {
    double error = TapFit.meanSquare(fit.chosen.errors(), fit.heldOut);
    String stated = "the fit error is " + Quantities.digits(nmseDb, 3) + " dB";
    if (nmseDb < ModelSelection.NOISELESS_DB) {
      return Optional.empty();
    }
    if (error > POOR * TapFit.meanSquare(fit.free.errors(), fit.heldOut)) {
      return Optional.of(
          "poor fit: %s, and the response has %d taps; raise --taps or leave it out"
              .formatted(stated, fit.free.response().taps().length));
    }
    if (fit.heldOut.stream().mapToInt(Span::length).sum() >= LEAST_HELD_OUT
        && POOR * partLeftByCubics(level) < 1) {
      return Optional.of(
          "poor fit: "
              + stated
              + ", and the link is not linear; lower the amplitude or the receiver's gain");
    }
    double[] byBlock =
        fit.blocks.stream()
            .mapToDouble(b -> TapFit.meanSquare(fit.chosen.errors(), List.of(b)))
            .toArray();
    if (StatUtils.mean(byBlock) > 2 * StatUtils.percentile(byBlock, 25)
        && fit.blocks.get(0).length() > 100) {
      return Optional.of(
          "poor fit: "
              + stated
              + ", and it varies during the recording; keep the rig and the room still");
    }
    return ofLight(nmseDb);
  }

  /** Warns of too little light, given the error that no model can predict. */
  Optional<String> ofLight(double unpredictedDb) {
    return unpredictedDb > DIM_DB
        ? Optional.of(
            "too little light for a good fit: the fit error is "
                + Quantities.digits(nmseDb, 3)
                + " dB, so noise rivals the signal; aim the photodiode, move it closer, or raise"
                + " the amplitude")
        : Optional.empty();
  }

  /**
   * The part of the held-out error that is left once a cubic is allowed before the taps (the LED)
   * and after them (the amplifier).
   */
  private double partLeftByCubics(float[] level) {
    NormalEquations equations = new NormalEquations(6);
    eachWithCubics(fit.training, level, (terms, error) -> equations.add(terms, error, 1));
    RealVector cubics = new ArrayRealVector(equations.solve(), false);
    double[] squares = new double[2];
    eachWithCubics(
        fit.heldOut,
        level,
        (terms, error) -> {
          squares[0] += Math.pow(error - cubics.dotProduct(new ArrayRealVector(terms, false)), 2);
          squares[1] += error * error;
        });
    return squares[0] / squares[1];
  }

  private void eachWithCubics(
      List<Span> spans, float[] level, ObjDoubleConsumer<double[]> visitor) {
    double low = Signals.min(fit.pair.tx());
    double range = Signals.max(fit.pair.tx()) - low;
    Fir shape = fit.chosen.response().withUnitEnergy();
    int margin = shape.memory() + Math.abs(shape.precursors());
    for (Span span : spans) {
      int first = Math.max(0, span.from() - margin);
      int to = Math.min(span.to(), span.from() + DIAGNOSED_SAMPLES);
      float[] square = new float[Math.min(level.length, to + margin) - first];
      float[] cube = new float[square.length];
      for (int i = 0; i < square.length; i++) {
        float drive = (float) ((fit.pair.tx()[first + i] - low) / range);
        square[i] = drive * drive;
        cube[i] = square[i] * drive;
      }
      float[] squared = shape.apply(square);
      float[] cubed = shape.apply(cube);
      for (int n = span.from(); n < to; n++) {
        double u = level[n];
        visitor.accept(
            new double[] {1, u, u * u, u * u * u, squared[n - first], cubed[n - first]},
            fit.chosen.errors()[n]);
      }
    }
  }
}
