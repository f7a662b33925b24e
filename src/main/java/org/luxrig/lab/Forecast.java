package org.luxrig.lab;

import java.util.Optional;
import java.util.function.Function;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.link.SimulatedLink;
import org.luxrig.report.Table;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Estimate;

/**
 * Puts beside a measurement what its calibration predicts, and the best that the fitted model
 * allows.
 */
record Forecast(Calibration calibration, double amplitude) {
  /**
   * Simulations aim for twice the errors of a measurement, so that they blur the comparison less.
   */
  private static final long SIMULATED_ERRORS = 2 * StopRule.DEFAULT_ERRORS;

  private static final long LEAST_SIMULATED_FRAMES = 200_000;

  /** Of long frames, so many would take minutes. */
  private static final long LEAST_SIMULATED_CHIPS = 6_000_000;

  private static final String TOO_MANY_WORDS =
      "this scheme's codewords are too many to search, or depend on the frames before";

  /** Rates disagree if their intervals do not meet and one is this many times the other. */
  private static final double DISAGREEING = 2;

  /**
   * Completes a point.
   *
   * @param simulated the measurement's scheme and receiver, on its link's model
   * @param best gives the best result on the model, from a simulation of about the right length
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
    Estimate measured = count.tally().frameErrorRate();
    Optional<String> disagreement = disagreement(measured, predicted.frameErrorRate());
    disagreement.ifPresent(job.progress()::warn);
    Tally bound = best.apply(rule).orElse(null);
    Optional<String> distrust =
        bound == null
            ? Optional.of(TOO_MANY_WORDS)
            : distrust(bound.frameErrorRate(), measured, disagreement.isPresent());
    if (bound != null) {
      distrust.ifPresent(reason -> job.progress().warn("no best rate is given, since " + reason));
    }
    return new Point(
        setup.name(),
        setup.receiver(),
        calibration.channel().ebN0Db(ChipStatistics.of(setup.scheme()).energyPerBit()),
        count.tally(),
        count.seconds(),
        new Point.OnRig(
            amplitude,
            count.goodput(),
            predicted,
            distrust.isPresent() ? null : bound,
            distrust.orElse(null),
            disagreement.orElse(null)));
  }

  /** The same, for a count that was made from a recording. */
  Point beside(Setup setup, ErrorCounter.Count count, ErrorCounter simulated, Job job) {
    return beside(
        setup,
        count,
        simulated,
        StopRule.DEFAULT_ERRORS,
        rule -> bestPossible(setup.scheme(), rule, job),
        job);
  }

  private static Optional<String> disagreement(Estimate measured, Estimate predicted) {
    boolean more = isClearlyAbove(measured, predicted);
    if (!more && !isClearlyAbove(predicted, measured)) {
      return Optional.empty();
    }
    return Optional.of(
        "the measured frame error rate, %s, disagrees with the predicted %s. %s"
            .formatted(
                shown(measured),
                shown(predicted),
                more
                    ? "The link does something that its calibration missed: check that the room"
                        + " stayed still, that the generator did not stop, and that nothing"
                        + " crossed the beam"
                    : "The calibration takes the link for worse than it was: something may have"
                        + " disturbed the probes, or distortion is counted as noise"));
  }

  private static boolean isClearlyAbove(Estimate rate, Estimate other) {
    return rate.low() > other.high() && rate.value() > DISAGREEING * other.value();
  }

  private static String shown(Estimate rate) {
    return rate.value() > 0
        ? Table.scientific(rate.value())
        : "under " + Table.scientific(rate.high());
  }

  /** Why a bound for the fitted model says nothing of the link, if it does not. */
  private Optional<String> distrust(Estimate bound, Estimate measured, boolean disagrees) {
    if (bound.low() > measured.high()) {
      return Optional.of(
          "the receiver did better than the fitted model allows, so the model is too pessimistic");
    }
    if (disagrees) {
      return Optional.of("the fitted model does not predict this measurement");
    }
    return calibration.measured().warnings().stream()
            .anyMatch(warning -> warning.startsWith("poor fit"))
        ? Optional.of("the calibration fits the link poorly")
        : Optional.empty();
  }

  /** The rule for a simulation that is to stand beside a measurement of this size. */
  static StopRule toMatch(Scheme scheme, long errors, long frames) {
    long least = Math.min(LEAST_SIMULATED_FRAMES, LEAST_SIMULATED_CHIPS / scheme.chipsPerFrame());
    return new StopRule(Math.max(SIMULATED_ERRORS, errors), Math.max(least, 2 * frames));
  }

  /**
   * Guards as long as the memory of the signal and the noise keep frames apart, as maximum
   * likelihood needs. They can only help, so this bounds frames without them too.
   */
  Optional<Tally> bestPossible(Scheme scheme, StopRule rule, Job job) {
    Channel channel = calibration.channel();
    LinkModel guarded =
        new LinkModel(
            channel,
            new Framing(
                scheme.chipsPerFrame(),
                channel.response().memory() + LearnedLink.of(channel).noiseMemoryChips(),
                ChipStatistics.of(scheme).mean()));
    return Codebook.of(scheme)
        .map(
            codebook ->
                new ErrorCounter(
                    scheme,
                    Detectors.maximumLikelihood(codebook, scheme.bitsPerFrame(), guarded),
                    new SimulatedLink(guarded)))
        .map(
            counter ->
                counter.count(rule, job.branch("best", 0), "Finding the model's best").tally());
  }
}
