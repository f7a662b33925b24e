package org.luxrig.link;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.rig.Capture;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;

/** Sends frames in bursts over a rig, and samples each at the phase of the calibration. */
public final class RigLink implements Link {
  private final Station station;
  private final Spacing spacing;
  private final LinkModel model;
  private final int interleavedFrames;
  private final BurstRecovery.Setting setting;
  private final boolean tracking;
  private final Map<Integer, BurstLayout> layouts = new ConcurrentHashMap<>();
  private final Map<Integer, BurstRecovery> receivers = new HashMap<>();

  /** The idle chips after each frame, and on either side of the pilots. */
  public record Spacing(int guardChips, int gapChips) {
    /** What a scheme needs on a channel. */
    public static Spacing of(Scheme scheme, Channel channel) {
      int guard = scheme.guardChips(channel.response().memory());
      return new Spacing(guard, BurstLayout.gap(guard, channel.response()));
    }
  }

  /**
   * Prepares a link for a scheme.
   *
   * @param couplingPerChip the corner of the rig's AC coupling in radians a chip, or 0
   */
  public RigLink(Station station, Channel channel, double couplingPerChip, Scheme scheme) {
    this(station, channel, couplingPerChip, scheme, Spacing.of(scheme, channel));
  }

  /** The same, for bursts that were spaced for another calibration. */
  public RigLink(
      Station station, Channel channel, double couplingPerChip, Scheme scheme, Spacing spacing) {
    this(station, channel, couplingPerChip, scheme, spacing, true);
  }

  /**
   * The same, with a choice of tracking.
   *
   * @param tracking whether to mend gaps, erase blocked chips and mark bursts in which the link
   *     changed. Either way they are reported
   */
  public RigLink(
      Station station,
      Channel channel,
      double couplingPerChip,
      Scheme scheme,
      Spacing spacing,
      boolean tracking) {
    this.station = station;
    this.spacing = spacing;
    this.tracking = tracking;
    interleavedFrames = scheme.interleavedFrames();
    ChipStatistics chips = ChipStatistics.of(scheme);
    model =
        new LinkModel(
            channel, new Framing(scheme.chipsPerFrame(), spacing.guardChips, chips.mean()));
    setting = new BurstRecovery.Setting(scheme, model, station.rig().clocking(), couplingPerChip);
  }

  @Override
  public LinkModel model() {
    return model;
  }

  @Override
  public int framesPerBurst() {
    int frames = Math.max(1, station.burstChips() / model.framing().stride());
    // A long response needs long gaps around the pilots, which leave a small memory less for
    // frames.
    while (frames > 1
        && station.listenChips(layout(frames).overhead().length) > station.rig().maxChips()) {
      frames = frames * 7 / 8;
    }
    return frames < interleavedFrames ? frames : frames - frames % interleavedFrames;
  }

  @Override
  public int burstsInFlight(int threads) {
    return 2;
  }

  @Override
  public OptionalDouble airSeconds(int frames) {
    return OptionalDouble.of(layout(frames).overhead().length / station.symbolRateHz());
  }

  private BurstLayout layout(int frames) {
    return layouts.computeIfAbsent(
        frames, count -> BurstLayout.of(count, model.framing(), spacing.gapChips));
  }

  @Override
  public Supplier<Optional<Frames>> send(float[] chips, UniformRandomProvider random) {
    Supplier<Arrival> arrival = carry(chips, random);
    return () -> arrival.get().frames();
  }

  @Override
  public Supplier<Arrival> carry(float[] chips, UniformRandomProvider random) {
    int frameChips = model.framing().frameChips();
    int frames = chips.length / frameChips;
    BurstLayout layout = layout(frames);
    BurstRecovery receiver =
        receivers.computeIfAbsent(frames, count -> new BurstRecovery(setting, layout));
    Capture capture =
        station.play(layout.with(chips, frameChips), model.framing().idleLevel(), random);
    return () -> receiver.receive(capture, tracking);
  }
}
