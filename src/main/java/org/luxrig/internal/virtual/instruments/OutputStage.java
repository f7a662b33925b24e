package org.luxrig.internal.virtual.instruments;

/**
 * A generator's amplitude, offset and voltage limits. The source is always 50 ohm, so the load
 * setting changes only the levels that are displayed. All accessors take and give those.
 */
final class OutputStage {
  private static final double SOURCE_OHMS = 50;
  private static final double LEAST_AMPLITUDE_VOLTS = 0.002;
  private static final double LARGEST_LOAD_OHMS = 10_000;

  // These are the volts across a high impedance.
  private final double railVolts;
  private double amplitude;
  private double offset;
  private double lowLimit;
  private double highLimit;

  private double loadOhms;
  private boolean limited;

  /**
   * Starts without an offset.
   *
   * @param railVolts the largest voltage across a high impedance
   */
  OutputStage(double railVolts, double loadOhms, double displayedAmplitude) {
    this.railVolts = railVolts;
    this.loadOhms = loadOhms;
    lowLimit = -railVolts;
    highLimit = railVolts;
    amplitude = displayedAmplitude / divider();
  }

  private double divider() {
    return 1 / (1 + SOURCE_OHMS / loadOhms);
  }

  double loadOhms() {
    return loadOhms;
  }

  void setLoadOhms(double ohms) {
    loadOhms = Double.isInfinite(ohms) ? ohms : Math.rint(Steps.clamp(ohms, 1, LARGEST_LOAD_OHMS));
  }

  private double least() {
    return limited ? lowLimit : -railVolts;
  }

  private double most() {
    return limited ? highLimit : railVolts;
  }

  /** From peak to peak. */
  double amplitude() {
    return amplitude * divider();
  }

  void setAmplitude(double volts) {
    double room = 2 * Math.min(most() - offset, offset - least());
    amplitude = Steps.clamp(volts / divider(), LEAST_AMPLITUDE_VOLTS, room);
  }

  double offset() {
    return offset * divider();
  }

  void setOffset(double volts) {
    offset = Steps.clamp(volts / divider(), least() + amplitude / 2, most() - amplitude / 2);
  }

  double high() {
    return offset() + amplitude() / 2;
  }

  double low() {
    return offset() - amplitude() / 2;
  }

  /** Sets the high level, which pushes the low level down if they would cross. */
  void setHigh(double volts) {
    double high = Steps.clamp(volts / divider(), least() + LEAST_AMPLITUDE_VOLTS, most());
    span(Math.min(offset - amplitude / 2, high - LEAST_AMPLITUDE_VOLTS), high);
  }

  void setLow(double volts) {
    double low = Steps.clamp(volts / divider(), least(), most() - LEAST_AMPLITUDE_VOLTS);
    span(low, Math.max(offset + amplitude / 2, low + LEAST_AMPLITUDE_VOLTS));
  }

  private void span(double low, double high) {
    amplitude = high - low;
    offset = (high + low) / 2;
  }

  double lowLimit() {
    return lowLimit * divider();
  }

  void setLowLimit(double volts) {
    lowLimit = Steps.clamp(volts / divider(), -railVolts, highLimit);
  }

  double highLimit() {
    return highLimit * divider();
  }

  void setHighLimit(double volts) {
    highLimit = Steps.clamp(volts / divider(), lowLimit, railVolts);
  }

  boolean isLimited() {
    return limited;
  }

  void setLimited(boolean on) {
    limited = on;
  }

  GeneratorSignal.Levels levels() {
    return new GeneratorSignal.Levels(offset, amplitude / 2, least(), most());
  }
}
