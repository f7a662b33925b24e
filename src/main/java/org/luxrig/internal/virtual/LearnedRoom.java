package org.luxrig.internal.virtual;

import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.Channel;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.rig.RigFile;

/**
 * The learned model in a {@code room.calibration} file. It replaces the virtual rig's LED, room,
 * amplifier and noise together.
 *
 * @param toLight brings the model's samples to units of light
 */
record LearnedRoom(LearnedLink link, double toLight) {
  private static final String KEY = "room.calibration";

  /**
   * A rig file with one of these keys redefines part of the link, so only the calibration's taps
   * and LED curve are used.
   */
  private static final List<String> PARTS =
      List.of(
          "led.model",
          "led.curve",
          "led.bandwidth",
          "receiver.bandwidth",
          "receiver.saturation",
          "receiver.output-bandwidth",
          "noise.zeta");

  /**
   * The symbol rate that a room's learned model was measured at, if there is a model and it states
   * one.
   */
  static Optional<Double> symbolRateHz(RigFile file) {
    return Optional.of(KEY)
        .filter(file.settings()::has)
        .map(key -> CalibrationFile.read(file.path(key)))
        .filter(calibration -> calibration.learned() != null)
        .map(Calibration::tapRateHz);
  }

  /**
   * The learned model of a calibration, if it has one that is valid for this rig.
   *
   * @param snrDb the rig's, to which the model's noise is scaled
   */
  static Optional<LearnedRoom> of(
      Calibration measured, RigFile file, double symbolRateHz, double snrDb) {
    Double rateHz = measured.tapRateHz();
    if (PARTS.stream().anyMatch(file.settings()::has)
        || (rateHz != null && Math.abs(rateHz / symbolRateHz - 1) > 0.01)) {
      return Optional.empty();
    }
    Channel channel = measured.channel();
    Optional<LearnedLink> learned = LearnedLink.in(channel);
    int latency = learned.map(LearnedChain::latencyChips).orElse(0);
    if (latency > file.slackChips()) {
      throw file.settings()
          .error(
              KEY,
              "has a learned model that delays a burst by "
                  + latency
                  + " chips; raise slack-chips above that");
    }
    return learned.map(
        link ->
            new LearnedRoom(
                link.noisier(Math.pow(10, -snrDb / 10) / channel.darkVariance()),
                1 / channel.response().passbandGain()));
  }

  SignalChain chain(
      Propagation propagation, SampleClock clock, double idleLevel, UniformRandomProvider random) {
    return new LearnedChain(link, toLight, propagation, clock, idleLevel, random);
  }
}
