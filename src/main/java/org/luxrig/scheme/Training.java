package org.luxrig.scheme;

import java.util.List;
import org.luxrig.channel.ChannelFamily;

/**
 * What to train a scheme for, and how.
 *
 * @param paperRecipe whether to follow the paper, rather than the fastest way known
 * @param ebN0Db the training noise, or the noises to choose among; empty to leave it to the recipe
 * @param frames how many frames to train on, or 0 to leave it to the recipe
 */
public record Training(
    ChannelFamily channel, boolean paperRecipe, List<Double> ebN0Db, long frames, Job job) {}
