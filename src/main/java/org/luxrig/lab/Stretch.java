package org.luxrig.lab;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.link.Link;
import org.luxrig.link.Station;
import org.luxrig.run.Captures;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Quality;
import org.luxrig.signal.RandomStreams;

/**
 * A count over a rig under one calibration, which a ledger can take up again.
 *
 * @param link what to call the rig in results
 * @param best gives the best result on the calibration's model, from a simulation of about the
 *     right length
 */
record Stretch(
    Station station,
    String link,
    StopRule rule,
    Captures captures,
    BiFunction<Forecast, StopRule, Optional<Tally>> best,
    Journal journal,
    Job job) {
  /** A calibrated rig, and what is to be sent over it. */
  record Ready(Site site, Subject subject) {}

  private record Begun(
      Conditions conditions, Setup setup, ErrorCounter counter, ErrorCounter.Checkpoint from) {}

  /** Counts until the rule is met. */
  Outcome count(Setup asked, Supplier<Ready> prepare) {
    Begun begun = resumed(asked).filter(this::isAsItWas).orElseGet(() -> fresh(prepare));
    ErrorCounter.Checkpoint total =
        begun.counter.count(
            rule,
            job,
            "Measuring",
            begun.from,
            (burst, after) -> {
              note(burst, after);
              journal.reached(after, rule);
              return true;
            });
    Outcome outcome = outcome(begun, "", total);
    asked.adviseAfter(outcome.entries().get(0).point(), job);
    return outcome;
  }

  /**
   * Counts until the rule is met or the room changes. The bursts that show a change make a point of
   * their own, which is the last.
   *
   * @param alsoUsual see {@link Watch}
   */
  Outcome watch(Setup asked, Supplier<Ready> prepare, String name, double alsoUsual) {
    Begun begun = resumed(asked).orElseGet(() -> fresh(prepare));
    Watch watch = new Watch(begun.from, alsoUsual);
    // The errors of a changed room must not end the count before the change is confirmed.
    ErrorCounter.Checkpoint total =
        begun.counter.count(
            new StopRule(Long.MAX_VALUE, rule.maxFrames()),
            job,
            "Measuring " + name,
            begun.from,
            (burst, after) -> {
              note(burst, after);
              watch.hear(burst, after);
              if (watch.isSteady()) {
                journal.reached(after, rule);
              }
              return !watch.hasChanged() && !rule.isMetBy(watch.steady().tally());
            });
    if (!watch.hasChanged()) {
      return outcome(begun, name, total);
    }
    long first = watch.steady().tally().bursts();
    Outcome change =
        Outcome.of(
            new Outcome.Entry(
                begun.setup.scheme().spec(),
                link,
                name + ", changed",
                Measurement.unforeseen(begun.setup, station, watch.suspect().count()),
                new Outcome.Bursts(journal.task(), first, watch.suspectMisfit())));
    return first == 0 ? change : outcome(begun, name, watch.steady()).plus(change);
  }

  private void note(ErrorCounter.Burst burst, ErrorCounter.Checkpoint after) {
    journal.played(
        after.tally().bursts() - 1, burst, captures, station.rig().clocking().sampleRateHz());
  }

  private Optional<Begun> resumed(Setup asked) {
    ErrorCounter.Checkpoint from = journal.checkpoint(rule);
    return journal
        .part("conditions")
        .result(Conditions.class)
        .filter(
            stored ->
                from.tally().bursts() > 0
                    && stored.playing().clocking().equals(station.rig().clocking()))
        .map(
            stored ->
                begin(
                    stored,
                    Subject.from(
                            journal.folder(),
                            stored.scheme(),
                            asked.name(),
                            Objects.requireNonNullElse(stored.receiver(), asked.receiver()))
                        .setup(),
                    from));
  }

  /** A rig may have been moved while a count was stopped, and two rooms must not make one point. */
  private boolean isAsItWas(Begun begun) {
    ErrorCounter counter = begun.counter;
    double usual = journal.meanMisfit();
    for (int i = 0; i < Watch.CONFIRMING_BURSTS; i++) {
      UniformRandomProvider random = job.random("check", i);
      byte[] bits =
          RandomStreams.bits(
              random, counter.link().framesPerBurst() * counter.scheme().bitsPerFrame());
      if (!Watch.differs(counter.send(bits, random).get().arrival().misfit(), usual)) {
        return true;
      }
    }
    job.progress()
        .warn(
            "the pilots show that the room is not as it was when this point was interrupted, so the"
                + " point begins again");
    return false;
  }

  private Begun fresh(Supplier<Ready> prepare) {
    Ready ready = prepare.get();
    Subject subject = ready.subject.with(ready.site.suited(ready.subject.setup()));
    journal.clear();
    Conditions conditions =
        journal
            .part("conditions")
            .finish(Conditions.of(ready.site, subject, captures, journal, job));
    return begin(conditions, subject.setup(), ErrorCounter.Checkpoint.START);
  }

  private Begun begin(Conditions conditions, Setup setup, ErrorCounter.Checkpoint from) {
    Link over = conditions.link(station.name(), station.rig(), setup.scheme(), conditions.told());
    setup.warn(over.model(), job);
    return new Begun(conditions, setup, setup.counter(over), from);
  }

  private Outcome outcome(Begun begun, String label, ErrorCounter.Checkpoint total) {
    Point point =
        begun.conditions.point(
            begun.setup, begun.counter, total.count(), rule.minErrors(), best, job);
    // After a change, the symbols would be those of another room.
    Optional<Quality> quality =
        rule.isMetBy(total.tally())
            ? begun.setup.quality(begun.counter.link(), job)
            : Optional.empty();
    Outcome.Entry entry =
        new Outcome.Entry(
            begun.setup.scheme().spec(),
            link,
            label,
            point.with(quality),
            new Outcome.Bursts(journal.task(), 0, journal.meanMisfit()));
    return new Outcome(List.of(entry), List.of(begun.conditions.room()), List.of(), null);
  }
}
