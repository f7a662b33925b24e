package org.luxrig.internal.measure;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.link.RigLink;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Station;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Rig;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.KeptCapture;
import org.luxrig.run.Point;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.Job;

/**
 * Everything that a count on a rig depends on, saved when the count begins. Resuming and replaying
 * both start from it. The component names are part of the run format.
 *
 * @param scheme as {@link SchemeFiles#store} gave it
 * @param receiver the one that was used; null in a run of version 1
 * @param channel the receiver's channel without its learned model, which {@code room} holds
 * @param seed of the bursts
 * @param mayBend whether calibration may fit a non-linear LED curve; the name is part of the ledger
 *     format
 * @param tracking null in a run from before there was any
 */
public record CountConditions(
    String scheme,
    @Nullable String receiver,
    TaskResult.StoredRoom room,
    Channel channel,
    RigLink.Spacing spacing,
    StationSettings playing,
    long seed,
    long probeSeed,
    boolean mayBend,
    List<KeptCapture> probes,
    @Nullable Tracking tracking) {
  /** A {@link Station} without its rig. */
  public record StationSettings(
      Clocking clocking,
      int maxChips,
      double amplitude,
      int slackChips,
      LedCurve predistortion,
      double bias,
      boolean brief) {
    static StationSettings of(Station station) {
      return new StationSettings(
          station.rig().clocking(),
          station.rig().maxChips(),
          station.amplitude(),
          station.slackChips(),
          station.predistortion(),
          station.bias(),
          station.brief());
    }

    Station on(String name, Rig rig) {
      return new Station(name, rig, amplitude, slackChips, predistortion, bias, brief);
    }
  }

  /**
   * Takes the conditions from a new calibration. In a run, it also stores the scheme and the
   * probes.
   */
  static CountConditions of(
      CalibratedRig calibrated, SchemeSetup setup, Captures captures, TaskLedger ledger, Job job) {
    Channel channel = calibrated.channel(setup);
    StationSettings playing = StationSettings.of(calibrated.station());
    List<Capture> recorded =
        ledger.isPersistent() && captures != Captures.NONE
            ? calibrated.probes().captures()
            : List.of();
    return new CountConditions(
        ledger.isPersistent() ? SchemeFiles.store(setup, ledger) : "",
        setup.receiver(),
        calibrated.storedRoom(""),
        channel.withLearned(null),
        RigLink.Spacing.of(setup.scheme(), channel),
        playing,
        job.seed(),
        calibrated.probes().seed(),
        calibrated.probes().fitCurve(),
        IntStream.range(0, recorded.size())
            .mapToObj(
                i -> ledger.store("probe-" + i, recorded.get(i), playing.clocking.sampleRateHz()))
            .toList(),
        setup.tracking());
  }

  /** A setup that tracks as this count did. */
  SchemeSetup asCounted(SchemeSetup setup) {
    return setup.with(Objects.requireNonNullElse(tracking, Tracking.OFF));
  }

  /** The channel that the receiver was built for, with any learned model. */
  Channel receiverChannel() {
    Calibration fitted = room.fitted();
    return fitted.learned() == null ? channel : fitted.channel().withResponse(channel.response());
  }

  /** The link with its original settings, over the given rig. */
  RigLink link(String name, Rig rig, SchemeSetup setup, Channel known) {
    double couplingPerChip = room.fitted().measured().acquired().couplingPerTap();
    return new RigLink(
        playing.on(name, rig), known, couplingPerChip, setup.scheme(), spacing, setup.tracks());
  }

  /** Puts a count beside what the calibration predicts. */
  Point point(
      SchemeSetup setup,
      ErrorCounter counter,
      ErrorCounter.Count count,
      Timeline timeline,
      long minErrors,
      ErrorRatePrediction.BestResult best,
      Job job) {
    ErrorRatePrediction forecast =
        new ErrorRatePrediction(room.fitted(), playing.amplitude, playing.brief);
    ErrorCounter simulated =
        new ErrorCounter(
            setup.scheme(), counter.receiver(), new SimulatedLink(counter.link().model()));
    return forecast.compare(setup, count, timeline, simulated, minErrors, best, job);
  }
}
