package org.luxrig.format;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.luxrig.internal.table.Units;

/** Checks that a column of times rises evenly, and finds its step, in constant memory. */
final class TimeColumn implements DoubleConsumer {
  private static final int KEPT = 4096;

  private final SimpleRegression line = new SimpleRegression();

  /** Every {@code stride}th time, less the first. */
  private final double[] kept = new double[KEPT];

  private int stride = 1;
  private int count;
  private double first;
  private double last;
  private double least = Double.POSITIVE_INFINITY;
  private double leastRise = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;
  private int leastAt;
  private int mostAt;
  private int atLeast;
  private int atMost;
  private int notFiniteAt;
  private boolean paired = true;

  static TimeColumn of(double[] times) {
    TimeColumn column = new TimeColumn();
    Arrays.stream(times).forEach(column);
    return column;
  }

  @Override
  public void accept(double time) {
    if (!Double.isFinite(time) && notFiniteAt == 0) {
      notFiniteAt = count + 1;
    }
    if (count == 0) {
      first = time;
    } else {
      noteStep(time - last);
    }
    if (count == KEPT * stride) {
      for (int i = 0; i < KEPT / 2; i++) {
        kept[i] = kept[2 * i];
      }
      stride *= 2;
    }
    if ((count & (stride - 1)) == 0) {
      kept[count / stride] = time - first;
    }
    line.addData(count, time - first);
    last = time;
    count++;
  }

  private void noteStep(double step) {
    paired &= count % 2 == 1 ? step == 0 : step > 0;
    double slack = 0.01 * Math.abs(step);
    if (step > most + slack) {
      atMost = 0;
      mostAt = count + 1;
    }
    if (step < least - slack) {
      atLeast = 0;
      leastAt = count + 1;
    }
    most = Math.max(most, step);
    least = Math.min(least, step);
    leastRise = step > 0 ? Math.min(leastRise, step) : leastRise;
    atMost += step >= most - slack ? 1 : 0;
    atLeast += step <= least + slack ? 1 : 0;
  }

  int count() {
    return count;
  }

  private double meanStep() {
    return (last - first) / (count - 1);
  }

  /** Whether no step is as much as half a step off. */
  boolean even() {
    return count > 1 && notFiniteAt == 0 && least > 0.5 * meanStep() && most < 1.5 * meanStep();
  }

  /**
   * Whether these are even times that were rounded. Rounding makes the longest and the shortest
   * step often, and keeps close to a line; a lost or doubled row does neither.
   */
  boolean rounded() {
    double often = 0.02 * count;
    return !even()
        && notFiniteAt == 0
        && least >= 0
        && most > 0
        && atMost >= 3
        && (least == 0 ? atLeast >= Math.max(2, often) : atMost >= 5 * often && most < 2.01 * least)
        && scatter() <= 0.75 * (most - least);
  }

  /** Whether the times repeat, and never rise by more than their last digit. */
  boolean coarse() {
    return notFiniteAt == 0 && least == 0 && most <= 1.01 * leastRise && atLeast >= count / 2;
  }

  /** Whether the rows are not evenly spaced, even allowing for rounding. */
  boolean uneven() {
    return count > 1 && !even() && !rounded() && !coarse();
  }

  /** Whether the steps differ by more than a few percent. */
  boolean varies() {
    return most - least > 0.05 * most;
  }

  /** Whether steps that are each nearly even add up to more than a step from a straight line. */
  boolean wanders() {
    return even() && scatter() > meanStep();
  }

  /** Whether every time stands exactly twice. */
  boolean paired() {
    return paired && count > 1;
  }

  /** The number of steps in a unit of time. */
  double meanRate() {
    return 1 / meanStep();
  }

  /** Whether a step would lead from the first time to the last, give or take their rounding. */
  boolean allows(double step) {
    return most == 0 || Math.abs(step * (count - 1) - (last - first)) <= most;
  }

  /** The number, from 1, of the sample that is most out of step. */
  int worstSample() {
    if (notFiniteAt > 0) {
      return notFiniteAt;
    }
    return least < 0 || meanStep() - least > most - meanStep() ? leastAt : mostAt;
  }

  /** How far the kept times stray from the fitted line. */
  private double scatter() {
    double scatter = 0;
    for (int i = 0; i <= (count - 1) / stride; i++) {
      scatter = Math.max(scatter, Math.abs(kept[i] - line.predict((double) i * stride)));
    }
    return scatter;
  }

  /** A bound on the relative error of the step. */
  double rateUncertainty() {
    return scatter() / (last - first);
  }

  /**
   * The rate: a round one if the times allow it, as an instrument's is, and otherwise the fitted
   * one.
   */
  double rateHz(double unitSeconds) {
    if (most - least <= 1e-9 * most) {
      return Units.tidy(1 / (meanStep() * unitSeconds));
    }
    double rate = 1 / (line.getSlope() * unitSeconds);
    double doubt = Math.min(rateUncertainty(), 0.005) + 1e-12;
    for (int digits = 1; digits <= 4; digits++) {
      double roundRate = Double.parseDouble(Quantities.digits(rate, digits));
      double ofRoundStep = 1 / Double.parseDouble(Quantities.digits(1 / rate, digits));
      double nearer =
          Math.abs(roundRate - rate) <= Math.abs(ofRoundStep - rate) ? roundRate : ofRoundStep;
      if (Math.abs(nearer / rate - 1) <= doubt) {
        return Units.tidy(nearer);
      }
    }
    return Units.tidy(rate);
  }
}
