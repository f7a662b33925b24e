package org.luxrig.lab;

import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.Medium;
import org.luxrig.format.Quantities;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;

/** Error rates on a mathematical channel. */
public final class Simulate {
  private static final List<Double> DEFAULT_DB = Quantities.list("0:2:14");

  private Simulate() {}

  /**
   * Counts errors at each Eb/N0, or at each value in the spec of a molecular channel. Receivers
   * that need the channel are given it.
   *
   * @param ebN0Db if empty, a calibration's own noise, or else 0 to 14 dB
   */
  public static List<Point> run(
      Setup setup, ChannelSpec channel, List<Double> ebN0Db, StopRule rule, Job job) {
    List<Stop> stops = stops(setup, channel, ebN0Db, job.progress());
    Setup suited = setup.onSimulated(stops.get(0).channel());
    suited.warn(suited.simulated(stops.get(0).channel()).model(), job);
    return stops.stream().map(stop -> stop.simulate(suited, rule, Journal.NONE, job)).toList();
  }

  /** The channels that a simulation goes through. */
  static List<Stop> stops(
      Setup setup, ChannelSpec channel, List<Double> ebN0Db, Progress progress) {
    if (MolecularSpec.names(channel.name())) {
      if (!ebN0Db.isEmpty()
          || channel.zeta() != null
          || channel.symbolRateHz() != null
          || channel.predistort()) {
        throw new InputException(
            channel.name()
                + ": its own keys set its noise, so it takes no --ebn0, --zeta, --symbol-rate or"
                + " --predistort. Sweep one of them, as in diffusion:molecules=100:100:500 or"
                + " brownian:tb=2,4");
      }
      MolecularSpec spec = new MolecularSpec(channel.name());
      Setup.require(setup.scheme(), spec.medium());
      return spec.stops(setup.scheme());
    }
    Setup.require(setup.scheme(), Medium.LIGHT);
    ebN0Db.forEach(ChannelSpec::checkedEbN0);
    ChannelFamily family = channel.resolve(progress);
    ChipStatistics chips = ChipStatistics.of(setup.scheme());
    Channel measured = family.measured();
    List<Double> levels =
        !ebN0Db.isEmpty()
            ? ebN0Db
            : measured == null ? DEFAULT_DB : List.of(measured.ebN0Db(chips.energyPerBit()));
    return levels.stream()
        .map(
            level ->
                new Stop(
                    chips.channelAt(family, level),
                    new Point.Setting(channel.label(), Point.Setting.EBN0, level, Map.of())))
        .toList();
  }
}
