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
import org.luxrig.rig.RigFile;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Workers;

/** A rig that runs without pause for people to watch and steer. Any thread may call any method. */
public final class LiveBench implements AutoCloseable {
  public static final String CALIBRATE = "calibrate";
  public static final String ADAPT = "adapt";
  public static final String SEND = "send";
  private static final int LONGEST_MESSAGE = 1000;

  /** One look at a real rig takes 12 s at this rate. */
  private static final double SLOWEST_HZ = 100;

  private final String rig;
  private final RigFile file;
  private final Optional<Floor> floor;
  private final Operator operator;
  private final Thread thread;

  /** Checks the rig's file, and starts. A rig that is not plugged in is waited for. */
  public LiveBench(String rig, Setup setup, Job job) {
    this.rig = rig;
    Setup.require(setup.scheme(), Medium.LIGHT);
    file = RigFile.load(rig);
    Objects.requireNonNull(file.prepare());
    floor = Floor.of(file);
    operator =
        new Operator(
            rig,
            this::fileFor,
            new Operator.Controls(setup, Double.NaN, Double.NaN, List.of()),
            job);
    thread = Workers.daemons("luxrig-bench").newThread(operator);
    thread.start();
  }

  private RigFile fileFor(Operator.Controls controls) {
    RigFile placed = controls.place().isEmpty() ? file : floor.orElseThrow().at(controls.place());
    return Double.isNaN(controls.symbolRateHz())
        ? placed
        : placed.atSymbolRate(controls.symbolRateHz());
  }

  /**
   * Everything that a page shows, as soon as its {@code sequence} is another than the one seen, or
   * the patience is over.
   */
  public Json state(long seen, Duration patience) throws InterruptedException {
    Json state = operator.display.after(seen, patience);
    Operator.Controls controls = controls();
    Setup setup = controls.setup();
    return state
        .put("rig", rig)
        .put("lit", operator.plug.isLit())
        .put("scheme", setup.name())
        .put(
            "receiver",
            operator.link().map(link -> link.site().suited(setup)).orElse(setup).receiver())
        .put("receivers", setup.scheme().receivers())
        .put("adaptable", setup.scheme() instanceof Model)
        .put("room", floor.map(plan -> plan.toJson(controls.place())).orElse(null));
  }

  private Operator.Controls controls() {
    return Objects.requireNonNull(operator.wanted.get());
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
            ? operator
                .adapted()
                .filter(unused -> changes.text("scheme").equals(Operator.ADAPTED))
                .orElseGet(() -> schemes.apply(changes.text("scheme")))
            : null;
    operator.wanted.updateAndGet(
        old -> {
          Setup setup =
              scheme == null ? old.setup() : Setup.of(changes.text("scheme"), scheme, null);
          Setup.require(setup.scheme(), Medium.LIGHT);
          boolean moves = changes.has("x") || changes.has("y");
          return new Operator.Controls(
              changes.has("receiver")
                  ? new Setup(setup.name(), setup.scheme(), changes.text("receiver"))
                  : setup,
              changes.has("amplitude")
                  ? changes.number("amplitude", 0, 1e-3, file.maxDrive())
                  : old.amplitude(),
              changes.has("symbolRate")
                  ? changes.quantity("symbolRate", "Hz", 0, SLOWEST_HZ, 2e9)
                  : old.symbolRateHz(),
              changes.flag("home")
                  ? List.of()
                  : moves
                      ? floor
                          .orElseThrow(
                              () ->
                                  new InputException(
                                      rig + " is real, so its receiver is moved by hand"))
                          .place(changes)
                      : old.place());
        });
  }

  /** Putting the light out takes effect at once, and cancels whatever is under way. */
  public void light(boolean on) {
    if (!on) {
      cancel();
    }
    operator.plug.light(on);
    operator.display.show(on ? new Json() : Meters.blank().put("status", "off"));
  }

  public void resetPeak() {
    operator.meters.resetPeak();
  }

  /**
   * Starts to {@link #CALIBRATE}, to {@link #ADAPT} or to {@link #SEND} a text.
   *
   * @return false if one of them is under way already
   */
  public boolean start(String errand, String text) {
    if (!operator.plug.isLit()) {
      throw new InputException("the light is off; turn it on first");
    }
    if (errand.equals(ADAPT) && !(controls().setup().scheme() instanceof Model)) {
      throw new InputException(
          "only a trained model can be adapted; this scheme's receiver needs only a new"
              + " calibration");
    }
    if (errand.equals(SEND) && (text.isEmpty() || text.length() > LONGEST_MESSAGE)) {
      throw new InputException(
          "a message takes from 1 to "
              + LONGEST_MESSAGE
              + " characters; for more, use 'luxrig send'");
    }
    synchronized (operator.display) {
      boolean started =
          operator.errand.compareAndSet(
              null, new Operator.Errand(errand, text, new AtomicBoolean()));
      if (started) {
        operator.display.show(
            "errand", new Json().put("name", errand).put("task", "Starting").put("fraction", 0));
      }
      return started;
    }
  }

  public void cancel() {
    Optional.ofNullable(operator.errand.get()).ifPresent(errand -> errand.cancelled().set(true));
  }

  /** The latest calibration, as the content of its file. */
  public Optional<byte[]> calibration() {
    return operator
        .link()
        .map(
            link ->
                (CalibrationFile.toJson(link.site().calibration()) + "\n")
                    .getBytes(StandardCharsets.UTF_8));
  }

  /** The model in use, adapted or not, as the content of its file. */
  public Optional<byte[]> model() {
    return controls().setup().scheme() instanceof Model model
        ? Optional.of(ModelFile.bytesOf(model))
        : Optional.empty();
  }

  @Override
  public void close() {
    light(false);
    thread.interrupt();
  }
}
