package org.luxrig.rig.virtual;

import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.Channel;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.rig.RigFile;

/**
 * The learned model of a {@code room.calibration}, which then stands for the LED, the room, the
 * amplifier and the noise together.
 *
 * @param toLight brings the model's samples to units of light
 */
record LearnedRoom(LearnedLink link, double toLight) {
  private static final String KEY = "room.calibration";

  /**
   * A rig with one of these describes a part anew, so only the calibration's taps and curve fit it.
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

  /** The rate at which a room's learned model holds, if it has one and states its rate. */
  static Optional<Double> symbolRateHz(RigFile file) {
    return Optional.of(KEY)
        .filter(file.settings()::has)
        .map(key -> CalibrationFile.read(file.path(key)))
        .filter(calibration -> calibration.learned() != null)
        .map(Calibration::tapRateHz);
  }

  /**
   * The model of a calibration, if it has one that holds for this rig.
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

  SignalChain chain(SampleClock clock, double idleLevel, UniformRandomProvider random) {
    return new LearnedChain(link, toLight, clock, idleLevel, random);
  }
}
