package org.luxrig.scheme;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.ChannelFamily;

/**
 * What to train a scheme for, and how.
 *
 * @param paperRecipe whether to follow the paper, rather than the fastest way known
 * @param ebN0Db the training noise, or the noises to choose among; empty to leave it to the recipe
 * @param frames how many frames to train on, or 0 to leave it to the recipe
 * @param learnedRecipe whether to train every part by gradient descent from a random start
 * @param start a scheme of the same spec to improve on, if there is one
 */
public record Training(
    ChannelFamily channel,
    boolean paperRecipe,
    List<Double> ebN0Db,
    long frames,
    Job job,
    boolean learnedRecipe,
    Drive drive,
    @Nullable LearnedScheme start) {
  /**
   * What the transmitter is held to.
   *
   * @param peakLimited whether the peak drive is fixed, as an LED's is, so that more light costs
   *     nothing. Otherwise the mean energy is fixed
   * @param dimming the mean drive level, or NaN to leave it free
   */
  public record Drive(boolean peakLimited, double dimming) {
    /** A fixed mean energy, at any dimming. */
    public static final Drive ENERGY = new Drive(false, Double.NaN);

    public boolean holdsDimming() {
      return !Double.isNaN(dimming);
    }
  }

  /** Training at a fixed mean energy, by the fast recipe or the paper's. */
  public Training(
      ChannelFamily channel, boolean paperRecipe, List<Double> ebN0Db, long frames, Job job) {
    this(channel, paperRecipe, ebN0Db, frames, job, false, Drive.ENERGY, null);
  }
}
