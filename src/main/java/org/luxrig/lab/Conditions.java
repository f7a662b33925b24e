package org.luxrig.lab;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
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
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;

/**
 * Everything that a count over a rig depends on, as it was when the count began. A resumed count
 * goes on under it, and a replay starts from it. A ledger stores it under these names.
 *
 * @param scheme as {@link Subject#keptIn} gave it
 * @param receiver the one that was taken; null in a run of version 1
 * @param channel what the receiver was told, but for any learned model, which is the room's
 * @param seed of the bursts
 */
record Conditions(
    String scheme,
    @Nullable String receiver,
    Outcome.Room room,
    Channel channel,
    RigLink.Spacing spacing,
    Playing playing,
    long seed,
    long probeSeed,
    boolean mayBend,
    List<KeptCapture> probes) {
  /** A {@link Station} without its rig. */
  record Playing(
      Clocking clocking, int maxChips, double amplitude, int slackChips, LedCurve predistortion) {
    static Playing of(Station station) {
      return new Playing(
          station.rig().clocking(),
          station.rig().maxChips(),
          station.amplitude(),
          station.slackChips(),
          station.predistortion());
    }

    Station on(String name, Rig rig) {
      return new Station(name, rig, amplitude, slackChips, predistortion);
    }
  }

  /** Takes them from a fresh calibration, and keeps its files if there is a run. */
  static Conditions of(Site site, Subject subject, Captures captures, Journal journal, Job job) {
    Channel channel = site.channel(subject.setup());
    Playing playing = Playing.of(site.station());
    List<Capture> heard =
        journal.remembers() && captures != Captures.NONE ? site.probes().captures() : List.of();
    return new Conditions(
        journal.remembers() ? subject.keptIn(journal) : "",
        subject.setup().receiver(),
        site.view(""),
        channel.withLearned(null),
        RigLink.Spacing.of(subject.setup().scheme(), channel),
        playing,
        job.seed(),
        site.probes().seed(),
        site.probes().mayBend(),
        IntStream.range(0, heard.size())
            .mapToObj(
                i -> journal.keep("probe-" + i, heard.get(i), playing.clocking.sampleRateHz()))
            .toList());
  }

  /** All that the receiver was told. */
  Channel told() {
    Calibration fitted = room.fitted();
    return fitted.learned() == null ? channel : fitted.channel().withResponse(channel.response());
  }

  /** The link as it was, over a rig as it is now. */
  RigLink link(String name, Rig rig, Scheme sending, Channel told) {
    return new RigLink(
        playing.on(name, rig),
        told,
        room.fitted().measured().acquired().couplingPerTap(),
        sending,
        spacing);
  }

  /** Puts a count beside what the calibration predicts. */
  Point point(
      Setup setup,
      ErrorCounter counter,
      ErrorCounter.Count count,
      long minErrors,
      BiFunction<Forecast, StopRule, Optional<Tally>> best,
      Job job) {
    Forecast forecast = new Forecast(room.fitted(), playing.amplitude);
    ErrorCounter simulated =
        new ErrorCounter(
            setup.scheme(), counter.receiver(), new SimulatedLink(counter.link().model()));
    return forecast.beside(
        setup, count, simulated, minErrors, rule -> best.apply(forecast, rule), job);
  }
}
