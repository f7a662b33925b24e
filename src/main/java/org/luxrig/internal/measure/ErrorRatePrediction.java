package org.luxrig.internal.measure;

import java.util.List;
import java.util.Optional;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.SimulatedLink;
import org.luxrig.report.Table;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Estimate;

/**
 * Simulates what a calibration predicts for a measurement, and the best that its model allows.
 *
 * @param brief whether to simulate only as many frames as were measured, and no best rate
 */
public record ErrorRatePrediction(Calibration calibration, double amplitude, boolean brief) {
  public ErrorRatePrediction(Calibration calibration, double amplitude) {
    this(calibration, amplitude, false);
  }

  /**
   * Simulations aim for twice the errors of a measurement, so that they blur the comparison less.
   */
  private static final long SIMULATED_ERRORS = 2 * StopRule.DEFAULT_ERRORS;

  private static final long LEAST_SIMULATED_FRAMES = 200_000;

  /** Limits the simulation of long frames, which would otherwise take minutes. */
  private static final long LEAST_SIMULATED_CHIPS = 6_000_000;

  private static final String TOO_MANY_WORDS =
      "this scheme's codewords are too many to search, or depend on the frames before";

  /** Rates disagree if their intervals do not meet and one is this many times the other. */
  private static final double DISAGREEING = 2;

  /** Gives the best result that the fitted model allows, from a count of about a rule's length. */
  public interface BestResult {
    Optional<Tally> find(ErrorRatePrediction forecast, StopRule rule);
  }

  /**
   * Returns the measured point, with the predicted and the best error rate beside it.
   *
   * @param simulated the measurement's scheme and receiver, on its link's model
   */
  Point compare(
      SchemeSetup setup,
      ErrorCounter.Count count,
      Timeline timeline,
      ErrorCounter simulated,
      long minErrors,
      BestResult best,
      Job job) {
    StopRule rule =
        brief
            ? new StopRule(SIMULATED_ERRORS, count.tally().frames())
            : ruleToMatch(
                setup.scheme(),
                Math.min(minErrors, count.tally().frameErrors()),
                count.tally().frames());
    Tally predicted = simulated.count(rule, job.branch("predict", 0), "Predicting").tally();
    Estimate measured = count.tally().frameErrorRate();
    List<LinkEvent> events = timeline.events();
    Diagnosis diagnosis = new Diagnosis(calibration, events);
    // A network in the wrong room fails on a link that has no fault.
    boolean networkAtFault = !setup.suits(simulated.link().model());
    List<String> causes =
        networkAtFault ? diagnosis.eventWarnings() : diagnosis.warnings(measured.low());
    causes.forEach(job.progress()::warn);
    boolean explained = !events.isEmpty() || !causes.isEmpty() || diagnosis.isGross();
    Optional<String> disagreement = disagreement(measured, predicted.frameErrorRate(), events);
    disagreement.filter(unused -> !explained).ifPresent(job.progress()::warn);
    Tally bound = brief ? null : best.find(this, rule).orElse(null);
    Optional<String> noBest =
        bound == null
            ? Optional.of(brief ? "it is not simulated for the points of a map" : TOO_MANY_WORDS)
            : whyNoBest(bound.frameErrorRate(), measured, disagreement.isPresent());
    if (bound != null && !explained) {
      noBest.ifPresent(reason -> job.progress().warn("no best rate is given, since " + reason));
    }
    double ebN0Db = calibration.channel().ebN0Db(ChipStatistics.of(setup.scheme()).energyPerBit());
    Tally trusted = noBest.isPresent() ? null : bound;
    Point.OnRig onRig =
        new Point.OnRig(
            amplitude,
            count.goodput(),
            predicted,
            trusted,
            noBest.orElse(null),
            disagreement.orElse(null),
            timeline.frames().length == 0 ? null : timeline);
    return setup.point(ebN0Db, count, onRig);
  }

  /** The same, for a count that was made from a recording. */
  Point compare(
      SchemeSetup setup,
      ErrorCounter.Count count,
      Timeline timeline,
      ErrorCounter simulated,
      Job job) {
    BestResult best = (same, rule) -> bestPossible(setup.scheme(), rule, job);
    return compare(setup, count, timeline, simulated, StopRule.DEFAULT_ERRORS, best, job);
  }

  private static Optional<String> disagreement(
      Estimate measured, Estimate predicted, List<LinkEvent> events) {
    boolean more = isClearlyAbove(measured, predicted);
    if (!more && !isClearlyAbove(predicted, measured)) {
      return Optional.empty();
    }
    return Optional.of(
        "the measured frame error rate, %s, disagrees with the predicted %s. %s"
            .formatted(
                shown(measured),
                shown(predicted),
                !events.isEmpty()
                    ? "The prediction is for a still link, but " + LinkEvent.summary(events)
                    : more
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

  /** Why the model's best rate cannot be trusted as a bound for the link, if it cannot. */
  private Optional<String> whyNoBest(Estimate bound, Estimate measured, boolean disagrees) {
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
  public static StopRule ruleToMatch(Scheme scheme, long errors, long frames) {
    long least = Math.min(LEAST_SIMULATED_FRAMES, LEAST_SIMULATED_CHIPS / scheme.chipsPerFrame());
    return new StopRule(Math.max(SIMULATED_ERRORS, errors), Math.max(least, 2 * frames));
  }

  /**
   * Simulates maximum likelihood with guards as long as the memory of the signal and the noise.
   * Guards can only help, so the result also bounds frames without them.
   */
  public Optional<Tally> bestPossible(Scheme scheme, StopRule rule, Job job) {
    Channel channel = calibration.channel();
    int guard = channel.response().memory() + LearnedLink.of(channel).noiseMemoryChips();
    Framing framing = new Framing(scheme.chipsPerFrame(), guard, ChipStatistics.of(scheme).mean());
    LinkModel guarded = new LinkModel(channel, framing);
    Job own = job.branch("best", 0);
    return Codebook.of(scheme)
        .map(words -> Detectors.maximumLikelihood(words, scheme.bitsPerFrame(), guarded))
        .map(receiver -> new ErrorCounter(scheme, receiver, new SimulatedLink(guarded)))
        .map(counter -> counter.count(rule, own, "Finding the model's best").tally());
  }
}
