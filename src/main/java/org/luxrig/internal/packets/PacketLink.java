package org.luxrig.internal.packets;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.track.TrackingReceiver;
import org.luxrig.link.Link;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;

/**
 * A scheme over which packets are sent, with its receiver and its link.
 *
 * @param name what the user calls the scheme
 */
public record PacketLink(String name, Scheme scheme, Receiver receiver, Link link) {

  private static final int TRIAL_PACKETS = 24;

  /** A network gets an MMSE adapter if this is not the room that it was trained for. */
  public static PacketLink of(String name, Scheme scheme, String receiver, Link link, Job job) {
    scheme.warnings(link.model()).forEach(job.progress()::warn);

    Optional<Model> moved =
        scheme.asModel().filter(model -> !TrackingReceiver.suits(model, receiver, link.model()));
    if (moved.isPresent()) {
      job.progress()
          .warn(
              "this is not the room that "
                  + name
                  + " knows, so it gets an MMSE adapter; 'luxrig adapt' would do better");
    }
    Scheme suited = moved.<Scheme>map(model -> model.adaptedTo(link.model())).orElse(scheme);
    return new PacketLink(
        name, scheme, new TrackingReceiver(suited, receiver, link.model(), false), link);
  }

  /** The part of a few packets that pass, in a simulation of the calibrated link. */
  double predictedPassing(int packetBits, UniformRandomProvider random) {
    int frames = 1 + (packetBits - 1) / scheme.bitsPerFrame();
    int length = frames * scheme.bitsPerFrame();
    byte[] sent = RandomStreams.bits(random, TRIAL_PACKETS * length);
    byte[] decoded = receiver.decode(link.model().transmit(scheme.encode(sent), random));
    return (double)
            IntStream.range(0, TRIAL_PACKETS)
                .filter(
                    i ->
                        Arrays.equals(
                            sent,
                            i * length,
                            (i + 1) * length,
                            decoded,
                            i * length,
                            (i + 1) * length))
                .count()
        / TRIAL_PACKETS;
  }
}
