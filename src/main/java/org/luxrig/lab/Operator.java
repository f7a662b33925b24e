package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.adapt.Method;
import org.luxrig.format.Json;
import org.luxrig.link.Sighting;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.run.ErrorCounter;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;

/**
 * The one thread that works a live bench's rig. Whatever is asked of the bench is done here,
 * between bursts.
 */
final class Operator implements Runnable {
  /** The name of the model that was adapted last. */
  static final String ADAPTED = "adapted";

  private static final long UPDATE_MILLIS = 50;
  private static final long RETRY_MILLIS = 1000;
  private static final long CONSTELLATION_NANOS = 500_000_000;

  /**
   * How the bench is to be set.
   *
   * @param amplitude NaN for the rig's own, as for {@code symbolRateHz}
   * @param place of a virtual receiver; empty for the rig's own
   */
  record Controls(Setup setup, double amplitude, double symbolRateHz, List<Double> place) {}

  /** Something that takes a while: its name, and for a message the text. */
  record Errand(String name, String text, AtomicBoolean cancelled) {}

  final Display display = new Display();
  final Plug plug = new Plug();
  final Meters meters = new Meters();
  final AtomicReference<Controls> wanted;
  final AtomicReference<@Nullable Errand> errand = new AtomicReference<>();

  private final String rig;
  private final Function<Controls, RigFile> files;
  private final Job job;
  private Controls applied;
  private volatile @Nullable LiveLink link;
  private volatile @Nullable Scheme adapted;
  private long turns;
  private long drawn;

  Operator(String rig, Function<Controls, RigFile> files, Controls controls, Job job) {
    this.rig = rig;
    this.files = files;
    this.job = job;
    wanted = new AtomicReference<>(controls);
    applied = controls;
    display.show(Meters.blank().put("status", "opening").put("calibrated", false));
  }

  Optional<Scheme> adapted() {
    return Optional.ofNullable(adapted);
  }

  Optional<LiveLink> link() {
    return Optional.ofNullable(link);
  }

  @Override
  public void run() {
    try {
      while (true) {
        long began = System.nanoTime();
        long period = turn();
        Thread.sleep(Math.max(1, period - (System.nanoTime() - began) / 1_000_000));
      }
    } catch (InterruptedException closing) {
      plug.close();
    }
  }

  /** Returns how long this turn should last. */
  private long turn() {
    // In this order, an errand never misses the controls that were set before it.
    Errand asked = errand.get();
    Controls controls = Objects.requireNonNull(wanted.get());
    try {
      if (!plug.isLit()) {
        display.show(Meters.blank().put("status", "off").put("problem", null));
        return 4 * UPDATE_MILLIS;
      }
      Station station = apply(controls);
      if (asked != null) {
        carryOut(asked, station);
      } else {
        look(station);
      }
      return UPDATE_MILLIS;
    } catch (CancellationException e) {
      display.show("notice", asked == null ? null : "Cancelled.");
      return 0;
    } catch (RuntimeException | OutOfMemoryError e) {
      return plug.isLit() ? recover(e, controls, asked != null) : 0;
    } finally {
      if (asked != null) {
        synchronized (display) {
          errand.set(null);
          display.show("errand", null);
        }
      }
    }
  }

  private long recover(Throwable failure, Controls controls, boolean onErrand) {
    String problem =
        failure instanceof RigException
                || failure instanceof InputException
                || failure instanceof NoSignalException
            ? failure.getMessage()
            : "unexpected failure: " + failure;
    if (!(failure instanceof RigException) && (onErrand || !controls.equals(applied))) {
      wanted.compareAndSet(controls, applied);
      // The rig may have been opened with what is now taken back.
      if (!controls.equals(applied)) {
        plug.close();
      }
      display.show("notice", problem);
      return 0;
    }
    plug.close();
    display.show(
        Meters.blank()
            .put("status", failure instanceof RigException ? "unplugged" : "failed")
            .put("problem", problem));
    return RETRY_MILLIS;
  }

  private Station apply(Controls controls) {
    boolean otherRate = Double.compare(controls.symbolRateHz, applied.symbolRateHz) != 0;
    Optional<Station> open =
        plug.station().filter(unused -> !otherRate && controls.place.equals(applied.place));
    Station base = open.orElseGet(() -> plug.open(rig, files.apply(controls), heard(null)));
    Station station =
        Double.isNaN(controls.amplitude) ? base : base.withAmplitude(controls.amplitude);
    LiveLink old = otherRate ? null : link;
    LiveLink now = old == null ? null : old.on(station);
    link =
        now == null || controls.setup.equals(applied.setup)
            ? now
            : LiveLink.of(now.site(), controls.setup);
    if (!controls.equals(applied)) {
      meters.resetErrors();
      display.show(new Json().put("constellation", null).put("notice", null));
    }
    if (otherRate || !controls.setup.equals(applied.setup)) {
      display.show("comparison", null);
    }
    if (otherRate || Double.compare(controls.amplitude, applied.amplitude) != 0) {
      meters.resetPeak();
    }
    applied = controls;
    return station;
  }

  private void look(Station station) {
    UniformRandomProvider random = job.random("live", turns++);
    Json shown = meters.read(Sighting.at(station, random), station.rig().clocking().sampleRateHz());
    LiveLink now = link;
    shown
        .put("status", "live")
        .put("problem", null)
        .put("updates", turns)
        .put("device", station.rig().description())
        .put("amplitude", station.amplitude())
        .put("maxAmplitude", station.rig().maxDrive())
        .put("symbolRate", station.symbolRateHz())
        .put("calibrated", now != null)
        .put("errors", null);
    if (now != null) {
      // On a slow board the meter should not wait for the frames.
      if (station.symbolRateHz() < 1e5) {
        display.show(new Json().putAll(shown).put("errors", display.get("errors")));
      }
      ErrorCounter.Burst burst = now.burst(random);
      shown.put("errors", meters.count(burst.tally()));
      if (System.nanoTime() - drawn > CONSTELLATION_NANOS) {
        shown.put("constellation", now.constellation(burst).orElse(null));
        drawn = System.nanoTime();
      }
    }
    display.show(shown);
  }

  private Progress heard(@Nullable Errand asked) {
    return new Progress() {
      @Override
      public void update(String task, double fraction) {
        if (asked != null) {
          if (asked.cancelled.get() || Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
          }
          display.show(
              "errand",
              new Json().put("name", asked.name).put("task", task).put("fraction", fraction));
        }
      }

      @Override
      public void warn(String message) {
        display.show("notice", message);
      }
    };
  }

  /** Nothing changes unless the errand gets to its end. */
  private void carryOut(Errand asked, Station station) {
    display.show("notice", null);
    Job own = new Job(job.branch(asked.name, turns++).seed(), job.workers(), heard(asked));
    LiveLink old = link;
    if (asked.name.equals(LiveBench.SEND)) {
      LiveLink over = old != null ? old : LiveLink.of(Site.calibrate(station, own), applied.setup);
      link = over;
      send(asked.text, over, own);
      return;
    }
    Site site = Site.calibrate(station, own);
    boolean adapting = asked.name.equals(LiveBench.ADAPT);
    // Adapting changes the network, so that is what is compared unless another receiver is named.
    Setup setup =
        adapting
            ? new Setup(applied.setup.name(), applied.setup.scheme(), applied.setup.receiver())
            : applied.setup;
    LiveLink earlier = adapting ? LiveLink.of(old == null ? site : old.site(), setup) : old;
    Json before =
        earlier == null ? null : earlier.assess("Counting before", own.branch("before", 0));
    if (adapting) {
      CommandLineText command = new CommandLineText("adapt", setup.name()).with("--rig", rig);
      setup =
          new Setup(
              ADAPTED,
              Adapt.run(
                      setup,
                      site.capture(setup, Adapt.DEFAULT_FRAMES, own),
                      Method.TRANSFER,
                      command,
                      own)
                  .model(),
              setup.receiver());
    }
    LiveLink renewed = LiveLink.of(site, setup);
    Json after = renewed.assess("Counting after", own.branch("after", 0));
    Setup was = applied.setup;
    Setup used = setup;
    wanted.updateAndGet(
        now ->
            now.setup.equals(was)
                ? new Controls(used, now.amplitude, now.symbolRateHz, now.place)
                : now);
    applied = new Controls(setup, applied.amplitude, applied.symbolRateHz, applied.place);
    link = renewed;
    adapted = adapting ? setup.scheme() : adapted;
    meters.resetErrors();
    display.show(
        new Json()
            .put("errors", null)
            .put("calibrated", true)
            .put(
                "comparison",
                new Json().put("name", asked.name).put("before", before).put("after", after)));
  }

  private void send(String text, LiveLink over, Job own) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    display.show("message", null);
    Courier courier = new Courier(over.setup(), over.counter().link(), own);
    byte[] arrived =
        courier.carry(
            bytes, done -> own.progress().update("Sending", (double) done / bytes.length));
    Send sent = courier.summary(bytes.length, "");
    display.show(
        "message",
        new Json()
            .put("text", new String(arrived, StandardCharsets.UTF_8))
            .put("bytes", sent.bytes())
            .put("packets", sent.packets())
            .put("retransmissions", sent.retransmissions())
            .put("airSeconds", sent.airSeconds()));
  }
}
