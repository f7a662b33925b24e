package org.luxrig.internal.simulate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.Medium;
import org.luxrig.format.Quantities;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.run.Point;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Scheme;

/**
 * Lists the points of a simulation: levels of Eb/N0, or the values in a molecular channel's spec.
 */
public final class Sweep {
  private static final List<Double> DEFAULT_DB = Quantities.list("0:2:14");

  private Sweep() {}

  public static List<SweepPoint> points(
      ChannelSpec channel, Scheme scheme, List<Double> ebN0Db, Progress progress) {
    if (MolecularSpec.isNamedBy(channel.name())) {
      if (!ebN0Db.isEmpty() || !channel.equals(ChannelSpec.of(channel.name()))) {
        throw new InputException(
            channel.name()
                + ": its own keys set its noise, so it takes no --ebn0, --zeta, --symbol-rate or"
                + " --predistort. Sweep one of them, as in diffusion:molecules=100:100:500 or"
                + " brownian:tb=2,4");
      }
      MolecularSpec spec = new MolecularSpec(channel.name());
      SchemeSetup.requireMedium(scheme, spec.medium());
      return spec.sweep(scheme);
    }
    SchemeSetup.requireMedium(scheme, Medium.LIGHT);
    ebN0Db.forEach(NamedChannel::checkedEbN0);
    NamedChannel named = new NamedChannel(channel);
    ChannelFamily family = named.resolve(progress);
    ChipStatistics chips = ChipStatistics.of(scheme);
    Channel measured = family.measured();
    List<Double> unlessGiven =
        measured == null ? DEFAULT_DB : List.of(measured.ebN0Db(chips.energyPerBit()));
    List<SweepPoint> points = new ArrayList<>();
    for (double level : ebN0Db.isEmpty() ? unlessGiven : ebN0Db) {
      Point.Setting setting = new Point.Setting(named.label(), Point.Setting.EBN0, level, Map.of());
      points.add(new SweepPoint(chips.channelAt(family, level), setting));
    }
    return points;
  }
}
