package org.luxrig.internal.virtual.instruments;

import java.util.function.DoubleUnaryOperator;

/**
 * A channel's settings. They are kept as volts at the connector, so a change of the probe factor
 * rescales what is displayed. All accessors take and give displayed volts.
 */
final class ScopeChannel {
  /** A trigger level stays within this many divisions of the middle of the screen. */
  private static final double TRIGGER_DIVISIONS = 5;

  boolean displayed;
  Vertical.Coupling coupling = Vertical.Coupling.DC;

  /** How many divisions the trace is moved up, besides its offset. */
  double positionDivisions;

  private final Ranges ranges;
  private double probe;
  private double scale;
  private double centre;
  private double triggerLevel;

  /**
   * What a model's channels can do, in volts at the connector.
   *
   * @param offsetLimit the largest offset for each scale
   */
  record Ranges(
      Vertical.Converter converter,
      double leastScale,
      double mostScale,
      DoubleUnaryOperator offsetLimit,
      double initialProbe) {}

  ScopeChannel(Ranges ranges) {
    this.ranges = ranges;
    probe = ranges.initialProbe();
    scale = 1 / probe;
  }

  double probe() {
    return probe;
  }

  void setProbe(double factor) {
    probe = Steps.oneTwoFive(factor, 0.01, 1000);
  }

  /** Volts for each division. */
  double scale() {
    return scale * probe;
  }

  void setScale(double volts) {
    scale = Steps.digits(Steps.clamp(volts / probe, ranges.leastScale(), ranges.mostScale()), 3);
    setCentre(centre());
  }

  /** The voltage that the offset brings to the middle of the screen. */
  double centre() {
    return centre * probe;
  }

  void setCentre(double volts) {
    double limit = ranges.offsetLimit().applyAsDouble(scale);
    centre = Steps.clamp(volts / probe, -limit, limit);
  }

  double triggerLevel() {
    return triggerLevel * probe;
  }

  void setTriggerLevel(double volts) {
    double reach = TRIGGER_DIVISIONS * scale;
    triggerLevel = Steps.clamp(volts / probe, middle() - reach, middle() + reach);
  }

  private double middle() {
    return centre - positionDivisions * scale;
  }

  Vertical vertical() {
    Vertical.Converter converter = ranges.converter();
    double step = scale() / converter.codesPerDivision();
    double middle = middle() * probe;
    return new Vertical(
        displayed,
        coupling,
        probe,
        step,
        converter.wholeOffset() ? Math.rint(middle / step) * step : middle,
        converter);
  }
}
