package org.luxrig.link;

import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.channel.LedCurve;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Acquisition;
import org.luxrig.signal.Signals;

/**
 * An open rig, with the amplitude and any predistortion at which chips are played on it.
 *
 * @param name what to call it in messages
 * @param amplitude how far above the bias a full chip is driven
 * @param slackChips how much longer than a burst to record
 * @param predistortion the curve through whose inverse every chip is played
 * @param bias the drive level of a dark chip
 * @param brief whether to calibrate from one short probe, as the many points of a map do
 */
public record Station(
    String name,
    Rig rig,
    double amplitude,
    int slackChips,
    LedCurve predistortion,
    double bias,
    boolean brief)
    implements AutoCloseable {
  private static final int SHORTEST_BURST = 1 << 12;
  private static final int LONGEST_BURST = 1 << 15;
  private static final double ROOM_FOR_PILOTS = 1.7;

  /** A station with no bias. */
  public Station(String name, Rig rig, double amplitude, int slackChips, LedCurve predistortion) {
    this(name, rig, amplitude, slackChips, predistortion, 0, false);
  }

  /** A station that plays chips as they are. */
  public Station(String name, Rig rig, double amplitude, int slackChips) {
    this(name, rig, amplitude, slackChips, LedCurve.STRAIGHT);
  }

  /** Opens a rig file, the shipped rig of that name, or {@code serial:PORT}. */
  public static Station open(String name, Progress progress) {
    return open(name, RigFile.load(name), progress);
  }

  public static Station open(String name, RigFile file, Progress progress) {
    Rig rig = file.open(progress);
    double amplitude = file.amplitude(rig.maxDrive() - file.bias());
    return new Station(
        name, rig, amplitude, file.slackChips(), LedCurve.STRAIGHT, file.bias(), false);
  }

  /** The same open rig at another amplitude. */
  public Station withAmplitude(double other) {
    return withDrive(bias, other);
  }

  /** The same open rig at another bias and amplitude. */
  public Station withDrive(double otherBias, double otherAmplitude) {
    checkDrive(name, otherBias, otherAmplitude, rig.maxDrive());
    return new Station(name, rig, otherAmplitude, slackChips, LedCurve.STRAIGHT, otherBias, brief);
  }

  /** The same open rig, calibrated from one short probe or from the usual ones. */
  public Station withBrief(boolean isBrief) {
    return new Station(name, rig, amplitude, slackChips, predistortion, bias, isBrief);
  }

  /** Refuses a drive that would reach above a rig's limit. */
  public static void checkDrive(String name, double bias, double amplitude, double maxDrive) {
    if (bias == 0) {
      checkAmplitude(name, amplitude, maxDrive);
    } else if (!(amplitude > 0) || bias + amplitude > maxDrive + 1e-9) {
      throw new InputException(
          "a bias of %s%s is above the max-drive of %s, which is %s; lower it"
              .formatted(
                  bias,
                  amplitude > 0
                      ? " with an amplitude of " + amplitude
                      : " leaves no amplitude, and",
                  name,
                  maxDrive));
    }
  }

  public static void checkAmplitude(String name, double amplitude, double maxDrive) {
    if (amplitude > maxDrive) {
      throw new InputException(
          "an amplitude of %s is above the max-drive of %s, which is %s; lower it"
              .formatted(amplitude, name, maxDrive));
    }
  }

  /** The same open rig, driven through the inverse of a curve that holds at this amplitude. */
  public Station predistorted(LedCurve curve) {
    return new Station(name, rig, amplitude, slackChips, curve, bias, brief);
  }

  @Override
  public void close() {
    rig.close();
  }

  public double symbolRateHz() {
    return rig.clocking().symbolRateHz();
  }

  /** About a second of chips: long enough to see mains flicker, short enough to stop soon. */
  int burstChips() {
    // Pilots and their gaps come on top of a burst's frames.
    double fitting = (rig.maxChips() - slackChips) / ROOM_FOR_PILOTS;
    if (fitting < SHORTEST_BURST / 2.0) {
      throw new InputException(
          "%s: at this rate the rig holds only %s chips, too few for a burst; lower symbol-rate or samples-per-chip"
              .formatted(name, rig.maxChips()));
    }
    return (int)
        Math.min(fitting, Math.max(SHORTEST_BURST, Math.min(LONGEST_BURST, symbolRateHz())));
  }

  /** How long to record for, to be sure of a burst of some length. */
  int listenChips(int burstChips) {
    return (int) (burstChips * (1 + Acquisition.MAX_STRETCH)) + slackChips + BurstLayout.EDGE_CHIPS;
  }

  /** Plays chips from 0 to 1. */
  public Capture play(float[] chips, double idleLevel, UniformRandomProvider random) {
    int listen = listenChips(chips.length);
    if (listen > rig.maxChips()) {
      throw new InputException(
          "%s: at this rate the rig holds %s chips, and this burst needs %s; shorten it, or lower the rate"
              .formatted(name, rig.maxChips(), listen));
    }
    return rig.play(
        new Playback(
            random.nextInt(),
            Signals.scaled(predistortion.predistort(chips), amplitude, bias),
            bias + amplitude * predistortion.driveFor(idleLevel),
            listen));
  }
}
