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
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Scheme;

/**
 * Lists the points of a simulation: levels of Eb/N0, or the values in a molecular channel's spec.
 */
public final class Sweep {
  private static final List<Double> DEFAULT_DB = Quantities.list("0:2:14");

  private Sweep() {}

  /** What a lit chip adds to Eb. */
  public enum Energy {
    /** The square of its own level. */
    SENT,
    /** As much as at full drive, whatever its level (Ülkar 2020, after eq. 3.13). */
    PEAK
  }

  public static List<SweepPoint> points(
      ChannelSpec channel, Scheme scheme, List<Double> ebN0Db, Progress progress) {
    return points(channel, scheme, ebN0Db, Energy.SENT, progress);
  }

  public static List<SweepPoint> points(
      ChannelSpec channel, Scheme scheme, List<Double> ebN0Db, Energy energy, Progress progress) {
    boolean atPeak = energy == Energy.PEAK;
    if (MolecularSpec.isNamedBy(channel.name())) {
      if (!ebN0Db.isEmpty() || atPeak || !channel.equals(ChannelSpec.of(channel.name()))) {
        throw new InputException(
            channel.name()
                + ": its own keys set its noise, so it takes no --ebn0, --energy, --zeta,"
                + " --symbol-rate or --predistort. Sweep one of them, as in"
                + " diffusion:molecules=100:100:500 or brownian:tb=2,4");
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
    double meanSquare = atPeak ? litFraction(scheme) : chips.meanSquare();
    double energyPerBit = chips.energyPerBit() * (meanSquare / chips.meanSquare());
    String label = named.label() + (atPeak ? ", Eb at full drive" : "");
    Channel measured = family.measured();
    List<Double> unlessGiven =
        measured == null ? DEFAULT_DB : List.of(measured.ebN0Db(energyPerBit));
    List<SweepPoint> points = new ArrayList<>();
    for (double level : ebN0Db.isEmpty() ? unlessGiven : ebN0Db) {
      Point.Setting setting = new Point.Setting(label, Point.Setting.EBN0, level, Map.of());
      points.add(new SweepPoint(family.at(level, meanSquare, energyPerBit), setting));
    }
    return points;
  }

  private static double litFraction(Scheme scheme) {
    float[][] words = Codebook.sampleOf(scheme).words();
    long lit = 0;
    for (float[] word : words) {
      for (float level : word) {
        lit += level > 0 ? 1 : 0;
      }
    }
    return (double) lit / words.length / scheme.chipsPerFrame();
  }
}
