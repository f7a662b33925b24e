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
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Scheme;

/** A rig at one amplitude, calibrated, on which any scheme can now be measured. */
record Site(Station station, Sounding sounding, Calibration calibration) {
  /**
   * Simulations aim for twice the errors of a measurement, so that they blur the comparison less.
   */
  private static final long SIMULATED_ERRORS = 2 * StopRule.DEFAULT_ERRORS;

  private static final long LEAST_SIMULATED_FRAMES = 200_000;

  /**
   * Calibrates a rig, and passes on the warnings.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  static Site calibrate(Station station, int taps, Job job) {
    Sounding sounding = Sounding.of(station, job);
    Calibration calibration = sounding.calibration(taps);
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
    ErrorCounter counter = setup.counter(link);
    ErrorCounter.Count count = counter.count(rule, job, "Measuring");
    StopRule simulated =
        toMatch(Math.min(rule.minErrors(), count.tally().frameErrors()), count.tally().frames());
    Tally predicted =
        new ErrorCounter(setup.scheme(), counter.receiver(), new SimulatedLink(link.model()))
            .count(simulated, job.branch("predict", 0), "Predicting")
            .tally();
    return new Point(
        setup.name(),
        setup.receiver(),
        calibration.channel().ebN0Db(ChipStatistics.of(setup.scheme()).energyPerBit()),
        count.tally(),
        count.seconds(),
        new Point.OnRig(
            station.amplitude(), count.goodput(), predicted, best.apply(simulated).orElse(null)));
  }

  /** The rule for a simulation that is to stand beside a measurement of this size. */
  static StopRule toMatch(long errors, long frames) {
    return new StopRule(
        Math.max(SIMULATED_ERRORS, errors), Math.max(LEAST_SIMULATED_FRAMES, 2 * frames));
  }

  /**
   * Guards make maximum likelihood exact, and can only help, so this bounds frames without them
   * too.
   */
  Optional<Tally> bestPossible(Scheme scheme, StopRule rule, Job job) {
    Channel channel = calibration.channel();
    LinkModel guarded =
        new LinkModel(
            channel,
            new Framing(
                scheme.chipsPerFrame(),
                channel.response().memory(),
                ChipStatistics.of(scheme).mean()));
    return Codebook.of(scheme)
        .map(
            codebook ->
                new ErrorCounter(
                    scheme,
                    MaximumLikelihood.of(codebook, scheme.bitsPerFrame(), guarded),
                    new SimulatedLink(guarded)))
        .map(
            counter ->
                counter.count(rule, job.branch("best", 0), "Finding the best possible").tally());
  }
}
