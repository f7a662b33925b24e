package org.luxrig.lab;

import java.util.Optional;
import java.util.function.Function;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.link.Link;
import org.luxrig.link.RigLink;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Sounding;
import org.luxrig.link.Station;
import org.luxrig.report.RoomView;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;

/** A rig at one amplitude, calibrated, on which any scheme can now be measured. */
record Site(Station station, Sounding sounding, Calibration calibration) {
  /** Calibrates a rig as usual, and passes on the warnings. */
  static Site calibrate(Station station, Job job) {
    return calibrate(station, CurveUse.FIT, 0, job);
  }

  /**
   * Calibrates a rig. With predistortion it does so twice: the second time through the inverse of
   * the curve that the first found.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  static Site calibrate(Station station, CurveUse curve, int taps, Job job) {
    Sounding sounding = Sounding.of(station, curve != CurveUse.IGNORE, job);
    Calibration calibration = sounding.calibration(taps);
    if (curve == CurveUse.PREDISTORT) {
      if (!calibration.curve().isStraight()) {
        return calibrate(
            station.predistorted(calibration.curve().normalised()),
            CurveUse.FIT,
            taps,
            job.branch("predistorted", 0));
      }
      job.progress().warn("no curve shows in this LED, so predistortion changes nothing");
    }
    calibration.measured().warnings().forEach(job.progress()::warn);
    return new Site(station, sounding, calibration);
  }

  RoomView view(String name) {
    return new RoomView(name, calibration, sounding.eye(), sounding.equalisedEye(calibration));
  }

  /** Captures at the room's own best phase, to which the adapted model then keeps its links. */
  TrainingFrames capture(Setup setup, int frames, Job job) {
    TrainingFrames captured =
        TrainingFrames.capture(
            setup.scheme(), link(setup, setup.aligned(calibration.channel())), frames, job);
    if (captured.lostBursts() > 0) {
      job.progress()
          .warn(
              captured.lostBursts() + " burst(s) of training frames were lost; the rest are used");
    }
    return captured;
  }

  /** The link for a receiver, aligned as that expects. */
  Link link(Setup setup) {
    return link(
        setup, setup.expectedResponse().map(sounding::alignedTo).orElse(calibration).channel());
  }

  private Link link(Setup setup, Channel channel) {
    return new RigLink(
        station, channel, calibration.measured().acquired().couplingPerTap(), setup.scheme());
  }

  /**
   * Measures a scheme, and predicts it from the calibration.
   *
   * @param best gives the best possible result, from a simulation of about the right length
   */
  Point measure(Setup setup, StopRule rule, Function<StopRule, Optional<Tally>> best, Job job) {
    Link link = link(setup);
    setup.warn(link.model(), job);
    ErrorCounter counter = setup.counter(link);
    ErrorCounter.Count count = counter.count(rule, job, "Measuring");
    ErrorCounter simulated =
        new ErrorCounter(setup.scheme(), counter.receiver(), new SimulatedLink(link.model()));
    return forecast()
        .beside(setup, count, simulated, rule.minErrors(), best, job)
        .with(setup.quality(link, job));
  }

  Forecast forecast() {
    return new Forecast(calibration, station.amplitude());
  }
}
