package org.luxrig.lab;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.link.SimulatedLink;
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

/** Puts beside a measurement what its calibration predicts, and what any receiver could reach. */
record Forecast(Calibration calibration, double amplitude) {
  /**
   * Simulations aim for twice the errors of a measurement, so that they blur the comparison less.
   */
  private static final long SIMULATED_ERRORS = 2 * StopRule.DEFAULT_ERRORS;

  private static final long LEAST_SIMULATED_FRAMES = 200_000;

  /** Of long frames, so many would take minutes. */
  private static final long LEAST_SIMULATED_CHIPS = 6_000_000;

  /** The few probes of a recording do not misjudge an error rate by this factor. */
  private static final double SURPRISING = 30;

  /**
   * Completes a point.
   *
   * @param simulated the measurement's scheme and receiver, on its link's model
   * @param best gives the best possible result, from a simulation of about the right length
   */
  Point beside(
      Setup setup,
      ErrorCounter.Count count,
      ErrorCounter simulated,
      long minErrors,
      Function<StopRule, Optional<Tally>> best,
      Job job) {
    StopRule rule =
        toMatch(
            setup.scheme(),
            Math.min(minErrors, count.tally().frameErrors()),
            count.tally().frames());
    Tally predicted = simulated.count(rule, job.branch("predict", 0), "Predicting").tally();
    return new Point(
        setup.name(),
        setup.receiver(),
        calibration.channel().ebN0Db(ChipStatistics.of(setup.scheme()).energyPerBit()),
        count.tally(),
        count.seconds(),
        new Point.OnRig(amplitude, count.goodput(), predicted, best.apply(rule).orElse(null)));
  }

  /** The same, for a count that was made from a recording. */
  Point beside(Setup setup, ErrorCounter.Count count, LinkModel model, Job job) {
    Point point =
        beside(
            setup,
            count,
            setup.counter(new SimulatedLink(model)),
            StopRule.DEFAULT_ERRORS,
            rule -> bestPossible(setup.scheme(), rule, job),
            job);
    Tally predicted = Objects.requireNonNull(Objects.requireNonNull(point.onRig()).predicted());
    if (count.tally().frameErrorRate().low() > SURPRISING * predicted.frameErrorRate().high()) {
      job.progress()
          .warn(
              "there are far more errors than the calibration predicts; check that the generator"
                  + " did not stop, and that nothing crossed the beam");
    }
    return point;
  }

  /** The rule for a simulation that is to stand beside a measurement of this size. */
  static StopRule toMatch(Scheme scheme, long errors, long frames) {
    long least = Math.min(LEAST_SIMULATED_FRAMES, LEAST_SIMULATED_CHIPS / scheme.chipsPerFrame());
    return new StopRule(Math.max(SIMULATED_ERRORS, errors), Math.max(least, 2 * frames));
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
