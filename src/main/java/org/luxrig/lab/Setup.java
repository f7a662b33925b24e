package org.luxrig.lab;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.format.Names;
import org.luxrig.link.Link;
import org.luxrig.link.SimulatedLink;
import org.luxrig.run.ErrorCounter;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;

/**
 * A scheme with one of its receivers.
 *
 * @param name what the user calls the scheme
 */
public record Setup(String name, Scheme scheme, String receiver) {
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
    if (!scheme.receivers().contains(receiver)) {
      throw new InputException(
          name
              + " has no receiver '"
              + receiver
              + "'. "
              + Names.advise(receiver, scheme.receivers()));
    }
  }

  Optional<Fir> expectedResponse() {
    return scheme.expectedResponse(receiver);
  }

  /** A channel with its lag 0 where the receiver expects the response to be. */
  Channel aligned(Channel channel) {
    return channel.withResponse(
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

  ErrorCounter counter(Link link) {
    return new ErrorCounter(scheme, scheme.receiver(receiver, link.model()), link);
  }
}
