package org.luxrig.internal.bench;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.packets.PacketLink;
import org.luxrig.internal.packets.SelectiveRepeatArq;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.RigTraining;
import org.luxrig.internal.train.TrainingRound;
import org.luxrig.internal.tune.OperatingPoint;
import org.luxrig.internal.tune.RigTuning;
import org.luxrig.link.Sighting;
import org.luxrig.link.Station;
import org.luxrig.report.FigureOptions;
import org.luxrig.rig.RigFile;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Scheme;

/** The only thread that uses the bench's rig. It carries out each request between two bursts. */
public final class BenchWorker implements Runnable {
  /** The name of the model that was adapted last. */
  public static final String ADAPTED = "adapted";

  /** The name of the model that was trained last. */
  public static final String TRAINED = "trained";

  /** The requests that do more than calibrate. */
  public static final String ADAPT = "adapt";

  public static final String TRAIN = "train";
  public static final String TUNE = "tune";
  public static final String SEND = "send";

  private static final long UPDATE_MILLIS = 50;
  private static final long RETRY_MILLIS = 1000;
  private static final long CONSTELLATION_NANOS = 500_000_000;

  /**
   * The settings that the user has chosen on the page.
   *
   * @param amplitude NaN for the rig's own, as for {@code bias} and {@code symbolRateHz}
   * @param position of a virtual receiver; empty for the rig's own
   */
  public record Controls(
      SchemeSetup setup,
      double bias,
      double amplitude,
      double symbolRateHz,
      List<Double> position) {
    private Controls with(SchemeSetup other) {
      return new Controls(other, bias, amplitude, symbolRateHz, position);
    }

    private Controls at(OperatingPoint point) {
      return new Controls(setup, point.bias(), point.amplitude(), point.symbolRateHz(), position);
    }

    private RigFile placed(RigFile rig) {
      return position.isEmpty() ? rig : rig.withReceiverAt(position.get(0), position.get(1));
    }

    private RigFile applyTo(RigFile rig) {
      return Double.isNaN(symbolRateHz) ? placed(rig) : placed(rig).sweptTo(symbolRateHz);
    }
  }

  /** A request to calibrate, to adapt, to train, to tune or to send a text. */
  public record Request(String name, String text, AtomicBoolean cancelled) {}

  public final BenchState state = new BenchState();
  public final BenchRigHandle rigHandle = new BenchRigHandle();
  public final BenchMeters meters = new BenchMeters();
  public final AtomicReference<Controls> wanted;
  public final AtomicReference<@Nullable Request> request = new AtomicReference<>();

  private final String rig;
  private final RigFile file;
  private final Job job;
  private final Map<String, Scheme> made = new ConcurrentHashMap<>();
  private Controls applied;
  private volatile @Nullable BenchLink link;

  private long updates;
  private long constellationNanos;

  public BenchWorker(String rig, RigFile file, SchemeSetup setup, Job job) {
    this.rig = rig;
    this.file = file;
    this.job = job;
    applied = new Controls(setup, Double.NaN, Double.NaN, Double.NaN, List.of());
    wanted = new AtomicReference<>(applied);
    state.show(BenchMeters.blank().put("status", "opening").put("calibrated", false));
  }

  /** The model that the bench has made under a name, if any. */
  public Optional<Scheme> made(String name) {
    return Optional.ofNullable(made.get(name));
  }

  public Optional<BenchLink> link() {
    return Optional.ofNullable(link);
  }

  @Override
  public void run() {
    try {
      while (true) {
        long began = System.nanoTime();
        long period = runOnce();
        Thread.sleep(Math.max(1, period - (System.nanoTime() - began) / 1_000_000));
      }
    } catch (InterruptedException closing) {
      rigHandle.close();
    }
  }

  /** Measures once, or carries out a request. Returns the milliseconds that this should take. */
  private long runOnce() {
    // Read in this order, a request never misses the controls that were set before it.
    Request asked = request.get();
    Controls controls = Objects.requireNonNull(wanted.get());
    try {
      if (!rigHandle.isLit()) {
        state.show(BenchMeters.blank().put("status", "off").put("problem", null));
        return 4 * UPDATE_MILLIS;
      }
      Station station = apply(controls);
      if (asked != null) {
        execute(asked, station);
      } else {
        measureOnce(station);
      }
      return UPDATE_MILLIS;
    } catch (CancellationException e) {
      state.show("notice", asked == null ? null : "Cancelled.");
      return 0;
    } catch (RuntimeException | OutOfMemoryError e) {
      return rigHandle.isLit() ? recover(e, controls, asked != null) : 0;
    } finally {
      if (asked != null) {
        synchronized (state) {
          request.set(null);
          state.show("errand", null);
        }
      }
    }
  }

  private long recover(Throwable failure, Controls controls, boolean duringRequest) {
    String problem =
        failure instanceof RigException
                || failure instanceof InputException
                || failure instanceof NoSignalException
            ? failure.getMessage()
            : "unexpected failure: " + failure;
    if (!(failure instanceof RigException) && (duringRequest || !controls.equals(applied))) {
      wanted.compareAndSet(controls, applied);
      // The rig may have been opened with the settings that are now undone.
      if (!controls.equals(applied)) {
        rigHandle.close();
      }
      state.show("notice", problem);
      return 0;
    }
    rigHandle.close();
    state.show(
        BenchMeters.blank()
            .put("status", failure instanceof RigException ? "unplugged" : "failed")
            .put("problem", problem));
    return RETRY_MILLIS;
  }

  private Station apply(Controls controls) {
    boolean otherRate = Double.compare(controls.symbolRateHz, applied.symbolRateHz) != 0;
    Optional<Station> open =
        rigHandle
            .station()
            .filter(unused -> !otherRate && controls.position.equals(applied.position));
    Station base =
        open.orElseGet(() -> rigHandle.open(rig, controls.applyTo(file), progressOf(null)));
    Station station =
        Double.isNaN(controls.amplitude)
            ? base
            : base.withDrive(
                Double.isNaN(controls.bias) ? base.bias() : controls.bias, controls.amplitude);
    BenchLink old = otherRate ? null : link;
    BenchLink now = old == null ? null : old.on(station);
    link =
        now == null || controls.setup.equals(applied.setup)
            ? now
            : BenchLink.of(now.rig(), controls.setup);
    if (!controls.equals(applied)) {
      meters.resetErrors();
      state.show(new Json().put("constellation", null).put("evm", null).put("notice", null));
    }
    if (otherRate || !controls.setup.equals(applied.setup)) {
      state.show("comparison", null);
    }
    if (otherRate || Double.compare(controls.amplitude, applied.amplitude) != 0) {
      meters.resetPeak();
    }
    applied = controls;
    return station;
  }

  private void measureOnce(Station station) {
    UniformRandomProvider random = job.random("live", updates++);
    Json shown = meters.read(Sighting.at(station, random), station.rig().clocking().sampleRateHz());
    BenchLink now = link;
    shown
        .put("status", "live")
        .put("problem", null)
        .put("updates", updates)
        .put("device", station.rig().description())
        .put("amplitude", station.amplitude())
        .put("bias", station.bias())
        .put("maxAmplitude", station.rig().maxDrive() - station.bias())
        .put("symbolRate", station.symbolRateHz())
        .put("calibrated", now != null)
        .put("errors", null);
    if (now != null) {
      // On a slow board the meter should not wait for the frames.
      if (station.symbolRateHz() < 1e5) {
        state.show(new Json().putAll(shown).put("errors", state.get("errors")));
      }
      ErrorCounter.Burst burst = now.burst(random);
      shown.put("errors", meters.count(burst.tally()));
      if (System.nanoTime() - constellationNanos > CONSTELLATION_NANOS) {
        shown.putAll(now.constellation(burst));
        constellationNanos = System.nanoTime();
      }
    }
    state.show(shown);
  }

  private Progress progressOf(@Nullable Request asked) {
    return new Progress() {
      @Override
      public void update(String task, double fraction) {
        if (asked != null) {
          if (asked.cancelled.get() || Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
          }
          state.show(
              "errand",
              new Json().put("name", asked.name).put("task", task).put("fraction", fraction));
        }
      }

      @Override
      public void warn(String message) {
        state.show("notice", message);
      }
    };
  }

  /** Carries out a request. If it fails or is cancelled, nothing changes. */
  private void execute(Request asked, Station station) {
    state.show("notice", null);
    Job own = new Job(job.branch(asked.name, updates++).seed(), job.workers(), progressOf(asked));
    BenchLink old = link;
    if (asked.name.equals(SEND)) {
      BenchLink over =
          old != null ? old : BenchLink.of(CalibratedRig.calibrate(station, own), applied.setup);
      link = over;
      send(asked.text, over, own);
      return;
    }
    if (asked.name.equals(TRAIN)) {
      train(asked, station, own);
      return;
    }
    if (asked.name.equals(TUNE)) {
      tune(own);
      return;
    }
    CalibratedRig calibrated = CalibratedRig.calibrate(station, own);
    boolean adapting = asked.name.equals(ADAPT);
    // Adapting changes the network, so that is what is compared unless another receiver is named.
    SchemeSetup setup =
        adapting ? applied.setup.withReceiver(applied.setup.receiver()) : applied.setup;
    BenchLink earlier = adapting ? BenchLink.of(old == null ? calibrated : old.rig(), setup) : old;
    Json before =
        earlier == null
            ? null
            : earlier.describe(earlier.countBriefly("Counting before", own.branch("before", 0)));
    if (adapting) {
      setup = calibrated.adapted(setup, ADAPTED, own);
    }
    BenchLink renewed = BenchLink.of(calibrated, setup);
    Tally counted = renewed.countBriefly("Counting after", own.branch("after", 0));
    if (!adapting && setup.needsAdapting(renewed.setup().receiver(), counted, null)) {
      own.progress()
          .warn(
              "This network was trained for another link, so most of its frames fail here. Press"
                  + " Adapt.");
    }
    if (adapting) {
      made.put(ADAPTED, setup.scheme());
    }
    switchTo(
        setup,
        renewed,
        new Json()
            .put("name", asked.name)
            .put("before", before)
            .put("after", renewed.describe(counted)));
  }

  /** Trains new codewords over the air, and compares them with those in use. */
  private void train(Request asked, Station station, Job own) {
    Model given = applied.setup.model();
    ModelTraining done =
        RigTraining.of(given.spec(), given, Double.NaN).run(station, TaskLedger.NONE, own);
    SchemeSetup setup = RigTraining.strongest(done.model()).withModel(TRAINED, done.model());
    BenchLink renewed = BenchLink.of(CalibratedRig.calibrate(station, own), setup);
    TrainingRound kept = done.keptRound().orElseThrow();
    if (kept.number() == 0 && done.rounds().size() > 1) {
      own.progress().warn("No round beat the model in use, so it is kept.");
    }
    made.put(TRAINED, done.model());
    switchTo(
        setup,
        renewed,
        new Json()
            .put("name", asked.name)
            .put("before", renewed.describe(done.rounds().get(0).tally()))
            .put("after", renewed.describe(kept.tally()))
            .put("rounds", done.rounds().stream().map(TrainingRound::summary).toList()));
  }

  /** Searches for the best operating point, and goes on there with a new calibration. */
  private void tune(Job own) {
    Controls before = applied;
    RigFile placed = before.placed(file);
    RigTuning.Result tuned;
    try {
      tuned =
          new RigTuning(
                  rig,
                  placed,
                  one -> rigHandle.open(rig, one, own.progress()),
                  before.setup,
                  FigureOptions.USUAL_FEC_LIMIT,
                  Double.POSITIVE_INFINITY,
                  own)
              .run();
    } finally {
      // The search leaves the rig open at whichever rate it tried last.
      rigHandle.close();
    }
    OperatingPoint best = tuned.setting();
    Controls after = before.at(best);
    wanted.updateAndGet(now -> now.at(best));
    BenchLink renewed = BenchLink.of(CalibratedRig.calibrate(apply(after), own), after.setup);
    String summary = "Tuned to %s: %s".formatted(best, Quantities.show(tuned.goodput(), "b/s"));
    switchTo(
        after.setup,
        renewed,
        new Json()
            .put("name", TUNE)
            .put("before", null)
            .put("after", renewed.describe(tuned.point().tally()))
            .put("rounds", List.of(summary)));
  }

  /** Goes on with a request's result, unless the user has chosen another scheme since. */
  private void switchTo(SchemeSetup setup, BenchLink renewed, Json comparison) {
    SchemeSetup was = applied.setup;

    wanted.updateAndGet(now -> now.setup.equals(was) ? now.with(setup) : now);
    applied = applied.with(setup);
    link = renewed;

    meters.resetErrors();
    state.show(
        new Json().put("errors", null).put("calibrated", true).put("comparison", comparison));
  }

  private void send(String text, BenchLink over, Job own) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    state.show("message", null);
    SchemeSetup setup = over.setup();
    PacketLink packets =
        PacketLink.of(setup.name(), setup.scheme(), setup.receiver(), over.counter().link(), own);
    SelectiveRepeatArq arq = new SelectiveRepeatArq(List.of(setup.scheme()), index -> packets, own);
    byte[] arrived =
        arq.send(bytes, done -> own.progress().update("Sending", (double) done / bytes.length));
    SelectiveRepeatArq.Totals sent = arq.totals();
    state.show(
        "message",
        new Json()
            .put("text", new String(arrived, StandardCharsets.UTF_8))
            .put("bytes", bytes.length)
            .put("packets", sent.packets())
            .put("retransmissions", sent.failures())
            .put("airSeconds", sent.airSeconds()));
  }
}
