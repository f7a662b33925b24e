package org.luxrig.lab;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.format.Json;
import org.luxrig.link.Station;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.signal.RandomStreams;

/** The link of a live bench: one calibration and one scheme, over the rig as it is now. */
record LiveLink(Site site, Setup setup, Channel channel, ErrorCounter counter) {
  /** A burst lasts about this long, so that the display keeps moving on a slow board. */
  private static final double BURST_SECONDS = 0.3;

  private static final int LEAST_CHIPS = 1 << 10;
  private static final int MOST_CHIPS = 1 << 13;
  private static final double COMPARISON_SECONDS = 2;
  private static final int MOST_COMPARISON_CHIPS = 1 << 19;

  static LiveLink of(Site site, Setup asked) {
    Setup setup = site.suited(asked);
    Channel channel = site.channel(setup);
    return new LiveLink(site, setup, channel, setup.counter(site.link(setup, channel)));
  }

  /**
   * The same calibration, right or wrong, on a rig that was opened again or at another amplitude.
   */
  LiveLink on(Station station) {
    if (station.equals(site.station())) {
      return this;
    }
    Site moved = new Site(station, site.sounding(), site.calibration(), site.probes());
    return new LiveLink(
        moved,
        setup,
        channel,
        new ErrorCounter(setup.scheme(), counter.receiver(), moved.link(setup, channel)));
  }

  private int frames(double seconds, int mostChips) {
    double chips =
        Math.max(LEAST_CHIPS, Math.min(mostChips, seconds * site.station().symbolRateHz()));
    return Math.max(1, (int) chips / counter.link().model().framing().stride());
  }

  ErrorCounter.Burst burst(UniformRandomProvider random) {
    int frames = Math.min(counter.link().framesPerBurst(), frames(BURST_SECONDS, MOST_CHIPS));
    return counter
        .send(RandomStreams.bits(random, frames * setup.scheme().bitsPerFrame()), random)
        .get();
  }

  /** A burst's constellation, if the scheme has one. */
  Optional<List<double[]>> constellation(ErrorCounter.Burst burst) {
    return burst
        .arrival()
        .frames()
        .flatMap(
            frames ->
                setup
                    .scheme()
                    .quality(
                        setup.receiver(),
                        counter.link().model(),
                        () -> List.of(new KnownFrames(burst.bits(), frames))))
        .map(quality -> Arrays.stream(quality.constellation()).map(Display::rounded).toList());
  }

  /** A short count and the calibration's taps, as one side of a comparison. */
  Json assess(String task, Job job) {
    Tally tally =
        counter
            .count(
                new StopRule(
                    StopRule.DEFAULT_ERRORS, frames(COMPARISON_SECONDS, MOST_COMPARISON_CHIPS)),
                job,
                task)
            .tally();
    return Meters.toJson(tally)
        .put("taps", Display.rounded(site.calibration().shape().taps()))
        .put("findings", site.calibration().measured().findings())
        .put("precursors", site.calibration().shape().precursors());
  }
}
