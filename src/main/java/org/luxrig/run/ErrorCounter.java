package org.luxrig.run;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.link.Link;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;

/**
 * Sends random frames over a link and counts the errors. Each burst's randomness depends on the
 * seed and its index alone, and the stop rule sees bursts in order, so threads never change the
 * counts.
 */
public record ErrorCounter(Scheme scheme, Receiver receiver, Link link) {
  /**
   * What a count found.
   *
   * @param seconds how long it took to compute
   * @param goodput bits of correct frames for each second on the air; NaN if the link has no rate
   */
  public record Count(Tally tally, double seconds, double goodput) {}

  /** Counts until the rule says to stop, and reports progress under the name {@code task}. */
  public Count count(StopRule rule, Job job, String task) {
    long began = System.nanoTime();
    Deque<Supplier<Tally>> underWay = new ArrayDeque<>();
    int inFlight = link.burstsInFlight(job.workers().threads());
    Tally total = Tally.EMPTY;
    double airSeconds = 0;
    long sent = 0;
    for (long index = 0;
        total.frameErrors() < rule.minErrors() && total.frames() < rule.maxFrames(); ) {
      while (underWay.size() < inFlight && sent < rule.maxFrames()) {
        int frames = (int) Math.min(link.framesPerBurst(), rule.maxFrames() - sent);
        underWay.add(job.workers().start(send(frames, job.random("burst", index++))));
        sent += frames;
      }
      Tally burst = underWay.remove().get();
      total = total.plus(burst);
      airSeconds += link.airSeconds((int) burst.frames()).orElse(Double.NaN);
      double done =
          Math.max(
              (double) total.frameErrors() / rule.minErrors(),
              (double) total.frames() / rule.maxFrames());
      job.progress().update(task, Math.min(1, done));
    }
    double goodBits = (double) (total.frames() - total.frameErrors()) * scheme.bitsPerFrame();
    return new Count(total, (System.nanoTime() - began) / 1e9, goodBits / airSeconds);
  }

  private Supplier<Tally> send(int frames, UniformRandomProvider random) {
    byte[] bits = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
    Supplier<Optional<Frames>> arrival = link.send(scheme.encode(bits), random);
    return () -> Tally.of(bits, arrival.get().map(receiver::decode), scheme.bitsPerFrame());
  }
}
