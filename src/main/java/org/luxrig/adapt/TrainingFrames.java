package org.luxrig.adapt;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.link.BurstReport;
import org.luxrig.link.Link;
import org.luxrig.link.LinkEvent;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * Received frames with their known bits. They are all that adaptation sees of a link.
 *
 * @param lessons the frames to learn from
 * @param heldOut the frames that judge the result, and are used for nothing else
 */
public record TrainingFrames(List<KnownFrames> lessons, List<KnownFrames> heldOut, int lostBursts) {
  /** Enough to fit a response to, and to leave some out. */
  public static final int LEAST = 50;

  public static final int MOST = 1_000_000;
  private static final int HOLD_OUT_ONE_IN = 5;

  /** Sends {@code count} random frames of a scheme. */
  public static TrainingFrames capture(Scheme scheme, Link link, int count, Job job) {
    if (count < LEAST || count > MOST) {
      throw new InputException(
          "--frames is " + count + "; give a number from " + LEAST + " to " + MOST);
    }
    List<Span> bursts =
        new Span(0, count).split((count + link.framesPerBurst() - 1) / link.framesPerBurst());
    List<KnownFrames> arrived = new ArrayList<>();
    List<BurstReport> reports = new ArrayList<>();
    double seconds = 0;
    for (int i = 0; i < bursts.size(); i++) {
      UniformRandomProvider random = job.random("training burst", i);
      byte[] bits = RandomStreams.bits(random, bursts.get(i).length() * scheme.bitsPerFrame());
      Link.Arrival arrival = link.carry(scheme.encode(bits), random).get();
      if (arrival.frames().isPresent()) {
        arrived.add(new KnownFrames(bits, arrival.frames().get()));
        reports.add(arrival.report().later(seconds));
      }
      seconds += arrival.report().seconds();
      job.progress().update("Capturing training frames", (i + 1.0) / bursts.size());
    }
    if (arrived.isEmpty()) {
      throw new NoSignalException(
          "no burst found: all "
              + bursts.size()
              + " bursts of training frames were lost. Keep the beam clear, and try again");
    }
    List<KnownFrames> steady = steady(arrived, reports, job);
    int lost = bursts.size() - arrived.size();
    return count(steady) == count(arrived) ? split(arrived, lost) : of("the link", steady, lost);
  }

  /**
   * Takes frames that were recorded in {@code source}, less those that were blocked, faded or cut
   * by a gap, of which it warns.
   *
   * @param reports one for each burst
   */
  public static TrainingFrames of(
      String source, List<KnownFrames> bursts, List<BurstReport> reports, int lostBursts, Job job) {
    return of(source, steady(bursts, reports, job), lostBursts);
  }

  private static List<KnownFrames> steady(
      List<KnownFrames> bursts, List<BurstReport> reports, Job job) {
    List<KnownFrames> steady = SteadyFrames.of(bursts, reports);
    List<LinkEvent> events = List.of();
    for (BurstReport report : reports) {
      events = report.after(events);
    }
    int leftOut = count(bursts) - count(steady);
    if (leftOut > 0 || !events.isEmpty()) {
      boolean gaps = events.stream().anyMatch(event -> event.samples() > 0);
      boolean changed = events.stream().anyMatch(event -> event.kind() == LinkEvent.Kind.CHANGE);
      job.progress()
          .warn(
              "among the training frames, "
                  + (events.isEmpty() ? LinkEvent.FADED : LinkEvent.summary(events))
                  + (gaps
                      ? ". The recorder dropped samples or repeated them, and the frames behind"
                          + " were put back in step"
                      : "")
                  + (leftOut > 0 ? ". Frames left out: " + leftOut + " of " + count(bursts) : "")
                  + (changed
                      ? ". What is learned suits the link's mean; keep the rig still for a better"
                          + " fit"
                      : ""));
    }
    return steady;
  }

  /** Takes frames that were recorded in {@code source}. */
  public static TrainingFrames of(String source, List<KnownFrames> bursts, int lostBursts) {
    if (count(bursts) < LEAST) {
      throw new InputException(
          "%s: holds %d frames, and adapting takes at least %d; encode more frames, or record for longer"
              .formatted(source, count(bursts), LEAST));
    }
    return split(
        bursts.stream().filter(burst -> burst.frames().count() >= HOLD_OUT_ONE_IN).toList(),
        lostBursts);
  }

  private static TrainingFrames split(List<KnownFrames> bursts, int lostBursts) {
    List<KnownFrames> lessons = new ArrayList<>();
    List<KnownFrames> heldOut = new ArrayList<>();
    for (KnownFrames burst : bursts) {
      int frames = burst.frames().count();
      int cut = frames - frames / HOLD_OUT_ONE_IN;
      lessons.add(burst.part(new Span(0, cut)));
      heldOut.add(burst.part(new Span(cut, frames)));
    }
    return new TrainingFrames(lessons, heldOut, lostBursts);
  }

  static int count(List<KnownFrames> bursts) {
    return bursts.stream().mapToInt(burst -> burst.frames().count()).sum();
  }
}
