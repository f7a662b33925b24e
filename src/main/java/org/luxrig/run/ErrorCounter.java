package org.luxrig.run;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.link.Link;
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
   * The result of a count.
   *
   * @param seconds how long it took to compute
   * @param goodput bits of correct frames for each second on the air; NaN if the link has no rate
   */
  public record Count(Tally tally, double seconds, double goodput) {}

  /** The state of a count after some bursts, from which it can resume. */
  public record Checkpoint(Tally tally, double seconds, double airSeconds) {
    public static final Checkpoint START = new Checkpoint(Tally.EMPTY, 0, 0);

    public Checkpoint plus(Tally more, double moreSeconds, double moreAirSeconds) {
      return new Checkpoint(tally.plus(more), seconds + moreSeconds, airSeconds + moreAirSeconds);
    }

    public Count count() {
      return new Count(
          tally,
          seconds,
          (double) (tally.frames() - tally.frameErrors())
              * tally.bits()
              / tally.frames()
              / airSeconds);
    }
  }

  /**
   * One burst, as it was sent and counted.
   *
   * @param decoded nothing, if it was lost
   */
  public record Burst(byte[] bits, Link.Arrival arrival, Tally tally, Optional<byte[]> decoded) {
    /** A burst whose decoded bits are not kept. */
    public Burst(byte[] bits, Link.Arrival arrival, Tally tally) {
      this(bits, arrival, tally, Optional.empty());
    }

    /** A timeline with this burst, which began at a time, added to it. */
    public Timeline addTo(Timeline timeline, double seconds, Scheme scheme) {
      return timeline.plus(arrival.report().later(seconds), bits, decoded, scheme);
    }
  }

  /** Is told of each burst, in order, on the thread that counts. */
  @FunctionalInterface
  public interface Listener {
    /** Returns false to stop the count early. The stop rule applies either way. */
    boolean hear(Burst burst, Checkpoint after);
  }

  /** Counts until the rule says to stop, and reports progress under the name {@code task}. */
  public Count count(StopRule rule, Job job, String task) {
    return count(rule, job, task, Checkpoint.START, (burst, after) -> true).count();
  }

  /** Resumes a count from a checkpoint, with the same result as if it had never stopped. */
  public Checkpoint count(StopRule rule, Job job, String task, Checkpoint from, Listener listener) {
    Deque<Supplier<Burst>> underWay = new ArrayDeque<>();
    int inFlight = link.burstsInFlight(job.workers().threads());
    Checkpoint total = from;
    long sent = from.tally.frames();
    long index = from.tally.bursts();
    long before = System.nanoTime();
    boolean wanted = true;
    while (wanted && !rule.isMetBy(total.tally)) {
      while (underWay.size() < inFlight && sent < rule.maxFrames()) {
        int frames = (int) Math.min(link.framesPerBurst(), rule.maxFrames() - sent);
        UniformRandomProvider random = job.random("burst", index++);
        underWay.add(
            job.workers()
                .start(send(RandomStreams.bits(random, frames * scheme.bitsPerFrame()), random)));
        sent += frames;
      }
      Burst burst = underWay.remove().get();
      long now = System.nanoTime();
      total =
          total.plus(
              burst.tally,
              (now - before) / 1e9,
              link.airSeconds((int) burst.tally.frames()).orElse(Double.NaN));
      before = now;
      wanted = listener.hear(burst, total);
      job.progress().update(task, rule.partMetBy(total.tally));
    }
    return total;
  }

  /** Sends one burst, and returns the decoding and counting as a task that any thread may run. */
  public Supplier<Burst> send(byte[] bits, UniformRandomProvider random) {
    Supplier<Link.Arrival> pending = link.carry(scheme.encode(bits), random);
    return () -> {
      Link.Arrival arrival = pending.get();
      Optional<byte[]> decoded = arrival.frames().map(receiver::decode);
      return new Burst(bits, arrival, Tally.of(bits, decoded, scheme.bitsPerFrame()), decoded);
    };
  }
}
