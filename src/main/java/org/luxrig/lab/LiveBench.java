package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.luxrig.InputException;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.Medium;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.internal.bench.BenchMeters;
import org.luxrig.internal.bench.BenchWorker;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.room.MovableRoom;
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Workers;

/** Runs a rig continuously for the bench's page to watch and control. It is thread-safe. */
public final class LiveBench implements AutoCloseable {
  public static final String CALIBRATE = "calibrate";
  public static final String ADAPT = BenchWorker.ADAPT;
  public static final String TRAIN = BenchWorker.TRAIN;
  public static final String TUNE = BenchWorker.TUNE;
  public static final String SEND = BenchWorker.SEND;
  private static final int LONGEST_MESSAGE = 1000;

  /** One look at a real rig takes 12 s at this rate. */
  private static final double SLOWEST_HZ = 100;

  private final String rig;
  private final RigFile file;
  private final Optional<MovableRoom> room;
  private final BenchWorker worker;
  private final Thread thread;

  /** Checks the rig's file, and starts. A rig that is not plugged in is waited for. */
  public LiveBench(String rig, Setup setup, Job job) {
    this.rig = rig;
    SchemeSetup.requireMedium(setup.scheme(), Medium.LIGHT);
    file = RigFile.load(rig);
    Objects.requireNonNull(file.prepare());
    room = file.isVirtual() ? Optional.of(MovableRoom.of(file.settings())) : Optional.empty();
    worker = new BenchWorker(rig, file, setup.schemeSetup(), job);
    thread = Workers.daemons("luxrig-bench").newThread(worker);
    thread.start();
  }

  /**
   * Everything that the page shows. Waits until {@code sequence} differs from {@code seen}, or for
   * the timeout.
   */
  public Json state(long seen, Duration timeout) throws InterruptedException {
    Json state = worker.state.after(seen, timeout);
    BenchWorker.Controls controls = controls();
    SchemeSetup setup = controls.setup();
    return state
        .put("rig", rig)
        .put("lit", worker.rigHandle.isLit())
        .put("scheme", setup.name())
        .put(
            "receiver",
            worker.link().map(link -> link.rig().chooseReceiver(setup)).orElse(setup).receiver())
        .put("receivers", setup.scheme().receivers())
        .put("adaptable", setup.scheme().asModel().isPresent())
        .put("trainable", hasTrainedTransmitter(setup))
        .put("room", room.map(plan -> plan.toJson(controls.position())).orElse(null));
  }

  private static boolean hasTrainedTransmitter(SchemeSetup setup) {
    return setup
        .scheme()
        .asModel()
        .filter(model -> Schemes.provider(model.spec()).trainsTransmitter())
        .isPresent();
  }

  private BenchWorker.Controls controls() {
    return Objects.requireNonNull(worker.wanted.get());
  }

  /**
   * Changes any of the keys "scheme", {@code receiver}, {@code amplitude}, {@code symbolRate}, a
   * virtual receiver's {@code x} and {@code y}, or with {@code home} puts that back. What only the
   * rig can refuse is taken back later, with a notice.
   *
   * @param schemes opens a scheme by the name that was given
   */
  public void set(Settings changes, Function<String, Scheme> schemes) {
    changes.allowOnly(List.of("scheme", "receiver", "amplitude", "symbolRate", "x", "y", "home"));
    Scheme scheme =
        changes.has("scheme")
            ? worker
                .made(changes.text("scheme"))
                .orElseGet(() -> schemes.apply(changes.text("scheme")))
            : null;
    worker.wanted.updateAndGet(
        old -> {
          SchemeSetup setup =
              scheme == null
                  ? old.setup()
                  : SchemeSetup.of(changes.text("scheme"), scheme, null, null)
                      .with(old.setup().tracking());
          SchemeSetup.requireMedium(setup.scheme(), Medium.LIGHT);
          boolean moves = changes.has("x") || changes.has("y");
          return new BenchWorker.Controls(
              changes.has("receiver") ? setup.withReceiver(changes.text("receiver")) : setup,
              old.bias(),
              changes.has("amplitude")
                  ? changes.number("amplitude", 0, 1e-3, file.maxDrive())
                  : old.amplitude(),
              changes.has("symbolRate")
                  ? changes.quantity("symbolRate", "Hz", 0, SLOWEST_HZ, 2e9)
                  : old.symbolRateHz(),
              changes.flag("home") ? List.of() : moves ? position(changes) : old.position());
        });
  }

  private List<Double> position(Settings changes) {
    return room.orElseThrow(
            () -> new InputException(rig + " is real, so its receiver is moved by hand"))
        .readPosition(changes);
  }

  /** Switching off takes effect at once, and cancels whatever is under way. */
  public void light(boolean on) {
    if (!on) {
      cancel();
    }
    worker.rigHandle.light(on);
    worker.state.show(on ? new Json() : BenchMeters.blank().put("status", "off"));
  }

  public void resetPeak() {
    worker.meters.resetPeak();
  }

  /**
   * Starts to {@link #CALIBRATE}, to {@link #ADAPT}, to {@link #TRAIN}, to {@link #TUNE} or to
   * {@link #SEND} a text.
   *
   * @return false if one of them is under way already
   */
  public boolean start(String request, String text) {
    if (!worker.rigHandle.isLit()) {
      throw new InputException("the light is off; turn it on first");
    }
    if (request.equals(ADAPT) && controls().setup().scheme().asModel().isEmpty()) {
      throw new InputException(
          "only a trained model can be adapted; this scheme's receiver needs only a new"
              + " calibration");
    }
    if (request.equals(TRAIN) && !hasTrainedTransmitter(controls().setup())) {
      throw new InputException(
          "this scheme's transmitter is not trained; choose a model of vlcnet or oofdmnet");
    }
    if (request.equals(SEND) && (text.isEmpty() || text.length() > LONGEST_MESSAGE)) {
      throw new InputException(
          "a message takes from 1 to "
              + LONGEST_MESSAGE
              + " characters; for more, use 'luxrig send'");
    }
    synchronized (worker.state) {
      boolean started =
          worker.request.compareAndSet(
              null, new BenchWorker.Request(request, text, new AtomicBoolean()));
      if (started) {
        worker.state.show(
            "errand", new Json().put("name", request).put("task", "Starting").put("fraction", 0));
      }
      return started;
    }
  }

  public void cancel() {
    Optional.ofNullable(worker.request.get()).ifPresent(request -> request.cancelled().set(true));
  }

  /** The latest calibration, as the content of its file. */
  public Optional<byte[]> calibration() {
    return worker
        .link()
        .map(
            link ->
                (CalibrationFile.toJson(link.rig().calibration()) + "\n")
                    .getBytes(StandardCharsets.UTF_8));
  }

  /** The model in use, adapted or not, as the content of its file. */
  public Optional<byte[]> model() {
    return controls().setup().scheme().asModel().map(ModelFile::bytesOf);
  }

  @Override
  public void close() {
    light(false);
    thread.interrupt();
  }
}
