package org.luxrig.internal.bench;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.format.Json;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.link.Link;
import org.luxrig.link.Station;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;

/** The live bench's current calibration and scheme, ready to count errors over its rig. */
public record BenchLink(
    CalibratedRig rig, SchemeSetup setup, Channel channel, ErrorCounter counter) {
  /** A burst lasts about this long, so that the display keeps moving on a slow board. */
  private static final double BURST_SECONDS = 0.3;

  private static final int LEAST_CHIPS = 1 << 10;
  private static final int MOST_CHIPS = 1 << 13;
  private static final double COMPARISON_SECONDS = 2;
  private static final int MOST_COMPARISON_CHIPS = 1 << 19;

  static BenchLink of(CalibratedRig calibrated, SchemeSetup asked) {
    SchemeSetup setup = calibrated.chooseReceiver(asked);
    Channel channel = calibrated.channel(setup);
    return new BenchLink(
        calibrated, setup, channel, setup.counter(calibrated.link(setup, channel)));
  }

  /** Keeps the calibration, even if it is now stale, for a reopened rig or another amplitude. */
  BenchLink on(Station station) {
    if (station.equals(rig.station())) {
      return this;
    }
    CalibratedRig moved =
        new CalibratedRig(station, rig.sounding(), rig.calibration(), rig.probes());
    Link link = moved.link(setup, channel);
    return new BenchLink(
        moved, setup, channel, new ErrorCounter(setup.scheme(), counter.receiver(), link));
  }

  private int frames(double seconds, int mostChips) {
    double chips =
        Math.max(LEAST_CHIPS, Math.min(mostChips, seconds * rig.station().symbolRateHz()));
    return Math.max(1, (int) chips / counter.link().model().framing().stride());
  }

  ErrorCounter.Burst burst(UniformRandomProvider random) {
    int frames = Math.min(counter.link().framesPerBurst(), frames(BURST_SECONDS, MOST_CHIPS));
    return counter
        .send(RandomStreams.bits(random, frames * setup.scheme().bitsPerFrame()), random)
        .get();
  }

  /** A burst's constellation and its EVM, which are null if the scheme has none. */
  Json constellation(ErrorCounter.Burst burst) {
    LinkModel model = counter.link().model();
    return burst
        .arrival()
        .frames()
        .map(frames -> List.of(new KnownFrames(burst.bits(), frames)))
        .flatMap(known -> setup.scheme().quality(setup.receiver(), model, () -> known))
        .map(
            quality ->
                new Json()
                    .put(
                        "constellation",
                        Arrays.stream(quality.constellation()).map(BenchState::rounded).toList())
                    .put("evm", quality.evm()))
        .orElse(new Json().put("constellation", null).put("evm", null));
  }

  Tally countBriefly(String task, Job job) {
    int frames = frames(COMPARISON_SECONDS, MOST_COMPARISON_CHIPS);
    return counter.count(new StopRule(StopRule.DEFAULT_ERRORS, frames), job, task).tally();
  }

  /** A count with the calibration's taps, as one side of a comparison. */
  Json describe(Tally tally) {
    return BenchMeters.toJson(tally)
        .put("taps", BenchState.rounded(rig.calibration().shape().taps()))
        .put("findings", rig.calibration().measured().findings())
        .put("precursors", rig.calibration().shape().precursors());
  }
}
