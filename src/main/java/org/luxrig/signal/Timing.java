package org.luxrig.signal;

/**
 * Where chips lie in a capture whose sample {@code i} covers the time from {@code i} to {@code i +
 * 1}.
 *
 * @param start when chip 0 begins
 * @param step how many samples a chip lasts
 */
public record Timing(double start, double step) {
  /** When a chip begins. */
  public double at(double chip) {
    return start + chip * step;
  }

  public Timing later(double chips) {
    return new Timing(at(chips), step);
  }

  /** Stretches time by a small {@code part}, leaving the chip {@code pivot} in its place. */
  public Timing stretched(double part, double pivot) {
    return new Timing(start - pivot * step * part, step * (1 + part));
  }

  /** Positive where the recorder takes more samples a chip than {@code nominalStep}. */
  public double clockOffsetPpm(double nominalStep) {
    return (step / nominalStep - 1) * 1e6;
  }
}
