package org.luxrig.lab;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.format.Names;
import org.luxrig.link.Link;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Sounding;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

/**
 * A scheme with one of its receivers.
 *
 * @param name what the user calls the scheme
 * @param chosenForLink whether no receiver was named, so that a measurement replaces this one by
 *     the best for its link
 */
public record Setup(String name, Scheme scheme, String receiver, boolean chosenForLink) {
  private static final int SIMULATED_BURSTS = 4;
  private static final int RIG_BURSTS = 2;
  private static final double FAR_WORSE = 30;

  /**
   * Opens a scheme.
   *
   * @param name a spec, a model file, or the name of a shipped model
   * @param receiver one of its receivers, or null for the best on each measured link
   */
  public static Setup open(String name, @Nullable String receiver) {
    return of(name, Schemes.open(name), receiver);
  }

  static Setup of(String name, Scheme scheme, @Nullable String receiver) {
    return new Setup(
        name, scheme, receiver == null ? scheme.receivers().get(0) : receiver, receiver == null);
  }

  /** A scheme with a receiver that is named. */
  public Setup(String name, Scheme scheme, String receiver) {
    this(name, scheme, receiver, false);
  }

  public Setup {
    checkReceiver(name, receiver, scheme.receivers());
  }

  static void checkReceiver(String name, String receiver, List<String> known) {
    if (!known.contains(receiver)) {
      throw new InputException(
          name + " has no receiver '" + receiver + "'. " + Names.advise(receiver, known));
    }
  }

  /** Refuses a scheme that means nothing in a medium. */
  static void require(Scheme scheme, Medium medium) {
    Optional<String> reason = scheme.unfitFor(medium);
    if (reason.isPresent()) {
      throw new InputException(
          scheme.spec()
              + " cannot be used with "
              + (medium == Medium.LIGHT
                  ? "light"
                  : "the channel " + medium.name().toLowerCase(Locale.ROOT))
              + ": "
              + reason.get());
    }
  }

  /** The same, with the receiver that it takes on a measured channel. */
  Setup on(Channel measured) {
    if (!chosenForLink) {
      return this;
    }
    int guard = scheme.guardChips(measured.response().memory());
    Framing framing = new Framing(scheme.chipsPerFrame(), guard, ChipStatistics.of(scheme).mean());
    return new Setup(name, scheme, scheme.bestReceiver(new LinkModel(measured, framing)));
  }

  /** The same for a simulation, which keeps the scheme's usual receiver on a channel of taps. */
  Setup onSimulated(Channel channel) {
    return channel.learned() == null ? this : on(channel);
  }

  /**
   * A calibration's channel as the receiver expects it. A network wants taps at the sampling phase
   * of its training. A learned model holds only at its own phase, and so moves by whole chips.
   */
  Channel channel(Sounding sounding, Calibration calibration) {
    return calibration.learned() == null
        ? expectedResponse().map(sounding::alignedTo).orElse(calibration).channel()
        : aligned(calibration.channel());
  }

  Optional<Fir> expectedResponse() {
    return scheme.expectedResponse(receiver);
  }

  /** A channel with its lag 0 where the receiver expects the response to be. */
  Channel aligned(Channel channel) {
    return channel.molecules() != null
        ? channel
        : channel.withResponse(
            expectedResponse().map(channel.response()::alignedTo).orElse(channel.response()));
  }

  /** A channel in the thesis' framing. */
  Link simulated(Channel channel) {
    int guard = scheme.guardChips(channel.response().memory());
    return new SimulatedLink(
        new LinkModel(
            aligned(channel),
            Framing.simulated(scheme.chipsPerFrame(), guard, ChipStatistics.of(scheme).mean())));
  }

  /** How symbols arrive over a link, from bursts of their own. */
  Optional<Quality> quality(Link link, Job job) {
    int bursts = link instanceof SimulatedLink ? SIMULATED_BURSTS : RIG_BURSTS;
    return scheme.quality(
        receiver,
        link.model(),
        () ->
            IntStream.range(0, bursts)
                .mapToObj(
                    burst -> {
                      UniformRandomProvider random = job.random("quality", burst);
                      byte[] bits =
                          RandomStreams.bits(random, link.framesPerBurst() * scheme.bitsPerFrame());
                      return link.send(scheme.encode(bits), random)
                          .get()
                          .map(frames -> new KnownFrames(bits, frames));
                    })
                .flatMap(Optional::stream)
                .toList());
  }

  /**
   * A model's network is what is measured on a plain link, so say when another receiver would do
   * far better.
   */
  void adviseAfter(Point point, Job job) {
    Point.OnRig measured = point.onRig();
    Tally best = measured == null ? null : measured.best();
    if (chosenForLink
        && best != null
        && scheme.expectedResponse(point.receiver()).isPresent()
        && point.tally().frameErrorRate().low() > FAR_WORSE * best.frameErrorRate().high()) {
      job.progress()
          .warn(
              "the network was trained for another response than this link's; run 'luxrig adapt'"
                  + (scheme.receivers().contains("ml")
                      ? ", or add --receiver ml, which needs no adapting"
                      : ""));
    }
  }

  void warn(LinkModel link, Job job) {
    scheme.warnings(link).forEach(job.progress()::warn);
  }

  ErrorCounter counter(Link link) {
    return new ErrorCounter(scheme, scheme.receiver(receiver, link.model()), link);
  }
}
