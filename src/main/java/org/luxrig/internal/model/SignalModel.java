package org.luxrig.internal.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The noiseless samples for given drive levels: the LED's curve, followed by taps in parallel with
 * any non-linear branches.
 *
 * @param offsets for each sample of a chip, a constant
 * @param taps for each sample of a chip, the response to light less {@link #CENTRE}
 */
public record SignalModel(LedCurve curve, double[] offsets, List<Fir> taps, List<Branch> branches) {
  /** The light about which filters work, which keeps their fits well conditioned. */
  static final double CENTRE = 0.5;

  public SignalModel {
    if (taps.size() != offsets.length
        || branches.stream().anyMatch(branch -> branch.outputs().size() != offsets.length)) {
      throw new IllegalArgumentException("every filter needs a set of taps for each offset");
    }
  }

  /** A curve and taps alone, with one sample a chip. */
  public static SignalModel of(LedCurve curve, Fir response) {
    return new SignalModel(
        curve, new double[] {CENTRE * response.sum()}, List.of(response), List.of());
  }

  int samplesPerChip() {
    return offsets.length;
  }

  /** The lags, in chips, at which a chip changes the samples. */
  public Span lags() {
    int first = taps.get(0).firstLag();
    int last = taps.get(0).lastLag();
    for (Branch branch : branches) {
      first = Math.min(first, branch.input().firstLag() + branch.outputs().get(0).firstLag());
      last = Math.max(last, branch.input().lastLag() + branch.outputs().get(0).lastLag());
    }
    return new Span(first, last + 1);
  }

  /** The lag at which a step in the drive changes the samples most. */
  public int peakLag() {
    Span lags = lags();
    int margin = reach() + 1;
    float[] step = new float[2 * margin];
    Arrays.fill(step, margin, step.length, 1);
    float[] chips = Phases.average(expect(step), samplesPerChip());
    return IntStream.range(lags.from(), lags.to())
        .boxed()
        .max(
            Comparator.comparingDouble(
                lag -> Math.abs(chips[margin + lag] - chips[margin + lag - 1])))
        .orElseThrow();
  }

  /** How many chips on either side of a sample it can depend on, or any filter reads. */
  public int reach() {
    return Math.max(
        reach(taps.get(0)),
        branches.stream()
            .mapToInt(branch -> reach(branch.input()) + reach(branch.outputs().get(0)))
            .max()
            .orElse(0));
  }

  private static int reach(Fir filter) {
    return Math.max(Math.abs(filter.firstLag()), Math.abs(filter.lastLag()));
  }

  /** What the filters are given for some drive levels. */
  public float[] light(float[] drive) {
    return Signals.scaled(curve.apply(drive), 1, -CENTRE);
  }

  /** The samples for drive levels that hold their end values beyond the array. */
  float[] expect(float[] drive) {
    int margin = reach();
    float[] padded = new float[drive.length + 2 * margin];
    Arrays.fill(padded, 0, margin, drive[0]);
    System.arraycopy(drive, 0, padded, margin, drive.length);
    Arrays.fill(padded, margin + drive.length, padded.length, drive[drive.length - 1]);
    float[][] phases = phases(light(padded));
    Arrays.setAll(phases, s -> Arrays.copyOfRange(phases[s], margin, margin + drive.length));
    return Phases.join(phases);
  }

  /** One stream for each sample of a chip. Within {@link #reach} of the ends they are wrong. */
  public float[][] phases(float[] light) {
    float[][] phases = new float[offsets.length][];
    Arrays.setAll(phases, s -> Signals.scaled(taps.get(s).apply(light), 1, offsets[s]));
    for (Branch branch : branches) {
      float[] bent = branch.curve().apply(branch.argument(light));
      for (int s = 0; s < phases.length; s++) {
        float[] sum = phases[s];
        float[] added = branch.outputs().get(s).apply(bent);
        for (int n = 0; n < sum.length; n++) {
          sum[n] += added[n];
        }
      }
    }
    return phases;
  }

  /**
   * Takes a gradient at the samples of some drive levels back to those levels. Within {@link
   * #reach} of the ends it is wrong.
   */
  float[] pullBack(float[] drive, float[] atSamples) {
    float[][] atPhases = Phases.split(atSamples, samplesPerChip());
    float[] light = light(drive);
    float[] atLight = Phases.pullBack(taps, atPhases);
    for (Branch branch : branches) {
      float[] atArgument =
          Vectors.product(
              branch.curve().slopes(branch.argument(light)),
              Phases.pullBack(branch.outputs(), atPhases));
      atLight = Signals.plus(atLight, 1, branch.input().mirrored().apply(atArgument));
    }
    return Vectors.product(atLight, Vectors.of(drive.length, n -> curve.slope(drive[n])));
  }

  public SignalModel withCurve(LedCurve other) {
    return new SignalModel(other, offsets, taps, branches);
  }

  SignalModel delayed(int chips) {
    UnaryOperator<List<Fir>> delay =
        filters -> filters.stream().map(f -> new Fir(f.taps(), f.precursors() - chips)).toList();
    return new SignalModel(
        curve,
        offsets,
        delay.apply(taps),
        branches.stream().map(b -> b.withOutputs(delay.apply(b.outputs()))).toList());
  }

  /** The mean sample with the drive held at each of some even steps from 0 to 1. */
  public double[] heldResponse(int steps) {

    return IntStream.rangeClosed(0, steps)
        .mapToDouble(i -> Signals.mean(expect(new float[] {(float) i / steps})))
        .toArray();
  }
}
