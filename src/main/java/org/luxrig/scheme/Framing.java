package org.luxrig.scheme;

/**
 * How frames follow each other on a link.
 *
 * @param guardChips the idle chips after each frame; with none, frames interfere with their
 *     neighbours
 * @param idleLevel the drive level between frames. Links subtract its light from the samples of
 *     guarded frames, which leaves only its shot noise
 */
public record Framing(int frameChips, int guardChips, double idleLevel) {
  /** The framing of the thesis' simulations: guards are dark. */
  public static Framing simulated(int frameChips, int guardChips, double meanLevel) {
    return new Framing(frameChips, guardChips, guardChips == 0 ? meanLevel : 0);
  }

  /** Chips from the start of one frame to the start of the next. */
  public int stride() {
    return frameChips + guardChips;
  }

  public boolean backToBack() {
    return guardChips == 0;
  }

  /**
   * The drive level between frames as a receiver sees it, after the link has subtracted any idle
   * light.
   */
  public double apparentIdleLevel() {
    return backToBack() ? idleLevel : 0;
  }
}
