package org.luxrig.scheme.ofdm;

import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;

/**
 * The channel that an O-OFDMNet is trained on, with its noise at an Eb/N0. Eb is that of an uncoded
 * bit.
 *
 * @param fixedMeanSquare at a peak drive, the chips' mean square for which the Eb/N0 holds, so that
 *     the noise stays as it is when the chips change. NaN at a mean energy, where it follows them
 */
record TrainingChannel(ChannelFamily family, int bits, double ebN0Db, double fixedMeanSquare) {
  boolean followsTheChips() {
    return Double.isNaN(fixedMeanSquare);
  }

  /** The channel for chips of a mean square. */
  Channel at(double meanSquare) {
    double used = followsTheChips() ? meanSquare : fixedMeanSquare;
    return family.at(ebN0Db, used, used / bits);
  }

  TrainingChannel withEbN0(double otherDb) {
    return new TrainingChannel(family, bits, otherDb, fixedMeanSquare);
  }
}
