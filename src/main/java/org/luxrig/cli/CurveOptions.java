package org.luxrig.cli;

import org.luxrig.InputException;
import org.luxrig.lab.CurveUse;
import picocli.CommandLine.Option;

/** The flags that say what to do about the LED's curve. */
final class CurveOptions {
  @Option(
      names = "--predistort",
      order = 14,
      description = "Fit the LED's curve first, and then drive it through the inverse.")
  private boolean predistort;

  @Option(
      names = "--linear",
      order = 15,
      description = "Fit only taps and white noise: no curve, and no learned model.")
  private boolean linear;

  CurveUse use() {
    if (predistort && linear) {
      throw new InputException(
          "--predistort needs the curve that --linear leaves out; give one of them");
    }
    return predistort ? CurveUse.PREDISTORT : linear ? CurveUse.IGNORE : CurveUse.FIT;
  }
}
