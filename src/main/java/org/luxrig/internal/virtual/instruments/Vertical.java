package org.luxrig.internal.virtual.instruments;

/**
 * How a channel was set when it recorded. Volts are as displayed, so they include the probe factor.
 *
 * @param stepVolts the size of one code
 * @param centreVolts the voltage of code 0, in the middle of the screen
 */
record Vertical(
    boolean displayed,
    Coupling coupling,
    double probe,
    double stepVolts,
    double centreVolts,
    Converter converter) {
  enum Coupling {
    DC,
    AC,
    GND
  }

  /**
   * An analogue-to-digital converter, with codes counted from the middle of the screen.
   *
   * @param wholeOffset whether its offset is a whole number of codes
   */
  record Converter(double codesPerDivision, int lowestCode, int highestCode, boolean wholeOffset) {}

  short code(double inputVolts) {
    double code = Math.rint((inputVolts * probe - centreVolts) / stepVolts);
    return (short) Steps.clamp(code, converter.lowestCode(), converter.highestCode());
  }

  double volts(int code) {
    return centreVolts + code * stepVolts;
  }
}
