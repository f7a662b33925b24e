package org.luxrig.lab;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.format.Names;
import org.luxrig.link.Link;
import org.luxrig.link.SimulatedLink;
import org.luxrig.run.ErrorCounter;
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
 */
public record Setup(String name, Scheme scheme, String receiver) {
  private static final int SIMULATED_BURSTS = 4;
  private static final int RIG_BURSTS = 2;

  /**
   * Opens a scheme.
   *
   * @param name a spec, a model file, or the name of a shipped model
   * @param receiver one of its receivers, or null for its default
   */
  public static Setup open(String name, @Nullable String receiver) {
    Scheme scheme = Schemes.open(name);
    return new Setup(name, scheme, receiver == null ? scheme.receivers().get(0) : receiver);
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

  void warn(LinkModel link, Job job) {
    scheme.warnings(link).forEach(job.progress()::warn);
  }

  ErrorCounter counter(Link link) {
    return new ErrorCounter(scheme, scheme.receiver(receiver, link.model()), link);
  }
}
