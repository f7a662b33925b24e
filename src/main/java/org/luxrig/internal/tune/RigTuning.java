package org.luxrig.internal.tune;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.CallbackRig;
import org.luxrig.internal.measure.RigMeasurement;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.tune.OperatingPointSearch.Trial;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Station;
import org.luxrig.report.Table;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.run.Captures;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;

/**
 * Tunes a rig for a scheme. Each point of the search costs one probe, on whose calibration the
 * scheme is simulated. The result is then measured as {@code measure} would, on fresh frames.
 */
public final class RigTuning {

  /** The search aims this far under the limit, so that a short count can confirm its result. */
  private static final double MARGIN = 0.7;

  /**
   * If that count fails, the rate falls by this factor, and each further time by the square of the
   * last.
   */
  private static final double RATE_STEP = 1.04;

  /** A count that is this many times under the limit is worth another at a higher rate. */
  private static final double AMPLE = 3;

  private static final int MOST_COUNTS = 5;
  private static final int SIMULATED_ERRORS = 150;

  /** Counts are long enough for this many bit errors at the limit. */
  private static final double ERRORS_AT_LIMIT = 400;

  private static final double MOST_SIMULATED_BITS = 2e6;

  /** With no errors, it takes 3.7 frames over the limit to show that a rate is under it. */
  private static final double LEAST_FRAMES_AT_LIMIT = 8;

  /** About this many points are tried, for the progress bar. */
  private static final double USUAL_TRIALS = 25;

  /**
   * A tuned rig.
   *
   * @param point the count that confirmed it
   * @param bursts how many were played in all, probes included
   */
  public record Result(OperatingPoint setting, Point point, int bursts) {
    public double goodput() {
      return Objects.requireNonNull(point.onRig()).goodput();
    }
  }

  private final String name;
  private final RigFile file;
  private final Function<RigFile, Station> opener;
  private final SchemeSetup setup;
  private final double berLimit;
  private final double maxRateHz;
  private final Job job;
  private final AtomicInteger bursts = new AtomicInteger();
  private int trials;

  /**
   * Prepares to tune.
   *
   * @param opener gives the open rig of a file. It may close the one that it gave before
   */
  public RigTuning(
      String name,
      RigFile file,
      Function<RigFile, Station> opener,
      SchemeSetup setup,
      double berLimit,
      double maxRateHz,
      Job job) {
    this.name = name;
    this.file = file;
    this.opener = opener;
    this.setup = setup;
    this.berLimit = berLimit;
    this.maxRateHz = maxRateHz;
    this.job = job;
  }

  /** Searches from the rig's own settings, and confirms what it finds. */
  public Result run() {
    Station own = opener.apply(file);
    OperatingPoint start =
        new OperatingPoint(Math.min(maxRateHz, own.symbolRateHz()), own.bias(), own.amplitude());
    return new OperatingPointSearch(this::expectedAt, MARGIN * berLimit, own.rig().maxDrive())
        .from(start)
        .flatMap(this::confirmed)
        .orElseThrow(
            () ->
                new NoSignalException(
                    "%s: no bias, amplitude and symbol rate that was tried gives %s a bit error rate under %s. Run 'luxrig check' on the rig, or choose a sturdier scheme or a higher --ber"
                        .formatted(name, setup.name(), Table.scientific(berLimit))));
  }

  /** The rig at a point, with its bursts counted; or nothing if it cannot go at that rate. */
  private Optional<Station> stationAt(OperatingPoint point) {
    if (point.symbolRateHz() > maxRateHz) {
      return Optional.empty();
    }
    Station station;
    try {
      station = opener.apply(file.sweptTo(point.symbolRateHz()));
    } catch (InputException beyondItsLimits) {
      return Optional.empty();
    }
    Rig rig = station.rig();
    Station.checkDrive(name, point.bias(), point.amplitude(), rig.maxDrive());
    Rig counted =
        new CallbackRig(
            rig.clocking(),
            rig.maxChips(),
            playback -> {
              bursts.incrementAndGet();
              return rig.play(playback);
            });
    return Optional.of(
        new Station(
            name,
            counted,
            point.amplitude(),
            station.slackChips(),
            LedCurve.STRAIGHT,
            point.bias(),
            false));
  }

  private Trial expectedAt(OperatingPoint point) {
    job.progress().update("Trying " + point, 1 - Math.exp(-trials / USUAL_TRIALS * 2));
    // Most points of a search are poor, and what is wrong with them is of no concern.
    Job own = new Job(job.branch("trial", trials++).seed(), job.workers(), Progress.SILENT);
    try {
      return stationAt(point)
          .map(station -> simulated(CalibratedRig.calibrate(station.withBrief(true), own), own))
          .orElse(Trial.REFUSED);
    } catch (NoSignalException e) {
      return Trial.NO_SIGNAL;
    } catch (InputException tooFewChipsForABurst) {
      return Trial.REFUSED;
    }
  }

  private Trial simulated(CalibratedRig rig, Job own) {
    SchemeSetup used = rig.chooseReceiver(setup);
    LinkModel model = rig.link(used).model();
    int frameBits = setup.scheme().bitsPerFrame();
    long frames =
        1 + (long) (Math.min(MOST_SIMULATED_BITS, ERRORS_AT_LIMIT / 2 / berLimit) / frameBits);
    Tally tally =
        used.counter(new SimulatedLink(model))
            .count(new StopRule(SIMULATED_ERRORS, frames), own, "")
            .tally();
    double frameRate = rig.station().symbolRateHz() / model.framing().stride();
    return new Trial(
        tally.bitErrorRate().value(),
        frameRate * frameBits * (1 - tally.frameErrorRate().value()),
        model.channel().ebN0Db(ChipStatistics.of(setup.scheme()).energyPerBit()));
  }

  /** Measures a point, and moves its rate as far as the measurements ask for. */
  private Optional<Result> confirmed(OperatingPoint found) {
    Optional<Result> best = Optional.empty();
    OperatingPoint point = found;
    for (int count = 1, failures = 0; count <= MOST_COUNTS; count++) {
      Optional<Result> measured = measured(point, job.branch("confirm", count));
      Optional<Result> passed =
          measured.filter(result -> result.point.tally().bitErrorRate().high() < berLimit);
      if (passed.isEmpty() && best.isEmpty()) {
        point = point.at(point.symbolRateHz() / Math.pow(RATE_STEP, 1 << failures++));
        continue;
      }
      double toBeat = best.map(Result::goodput).orElse(0.0);
      if (passed.isEmpty() || passed.get().goodput() <= toBeat) {
        break;
      }
      best = passed;
      if (failures > 0 || passed.get().point.tally().bitErrorRate().value() > berLimit / AMPLE) {
        break;
      }
      point = point.at(point.symbolRateHz() * RATE_STEP);
    }
    return best.map(result -> new Result(result.setting, result.point, bursts.get()));
  }

  private Optional<Result> measured(OperatingPoint point, Job own) {
    long frames =
        (long)
            Math.max(
                LEAST_FRAMES_AT_LIMIT / berLimit,
                ERRORS_AT_LIMIT / berLimit / setup.scheme().bitsPerFrame());
    RigMeasurement measurement =
        new RigMeasurement(
            setup,
            new RigSpec(name, CurveUse.FIT),
            StopRule.DEFAULT_ERRORS,
            frames,
            Captures.NONE,
            false,
            0,
            berLimit);
    job.progress().update("Confirming " + point, 1);
    return stationAt(point)
        .map(
            station ->
                new Result(
                    new OperatingPoint(station.symbolRateHz(), point.bias(), point.amplitude()),
                    measurement
                        .measure(
                            station,
                            TaskLedger.NONE,
                            new Job(own.seed(), own.workers(), Progress.SILENT))
                        .entries()
                        .get(0)
                        .point(),
                    0));
  }
}
