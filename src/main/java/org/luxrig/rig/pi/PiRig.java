package org.luxrig.rig.pi;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;

/** Owns the open devices of a Pi rig, and makes sure that the LED is off when it closes. */
final class PiRig implements Rig {
  /** A burst's readings are held in memory, at 16 bytes each. */
  private static final int MOST_SAMPLES = 1 << 22;

  private static final Set<PiRig> OPEN =
      Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(PiRig::closeAll, "luxrig-light-off"));
  }

  private final Wiring wiring;
  private final String model;
  private final @Nullable Led led;
  private final @Nullable Photodiode photodiode;
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final SampleLoop loop;
  private final Progress progress;

  static PiRig open(Wiring wiring, Host host, Clock clock, Progress progress) {
    LedDriver driver = wiring.driver();
    Adc adc = wiring.adc();
    Led led = driver == null ? null : driver.open(host, wiring.maxDrive());
    Photodiode photodiode = null;
    try {
      photodiode = adc == null ? null : new Photodiode(host, adc);
      PiRig rig = new PiRig(wiring, host.model(), led, photodiode, clock, progress);
      OPEN.add(rig);
      return rig;
    } catch (RuntimeException e) {
      try {
        free(led, photodiode);
      } catch (RuntimeException also) {
        e.addSuppressed(also);
      }
      throw e;
    }
  }

  private PiRig(
      Wiring wiring,
      String model,
      @Nullable Led led,
      @Nullable Photodiode photodiode,
      Clock clock,
      Progress progress) {
    this.progress = progress;
    this.wiring = wiring;
    this.model = model;
    this.led = led;
    this.photodiode = photodiode;
    loop = new SampleLoop(led, photodiode, wiring, clock, stopping::get);
    wiring.requireRate(loop.fastestRateHz(), "this Pi was measured to sustain");
  }

  /** Closes every open rig. The shutdown hook runs this. */
  static void closeAll() {
    List.copyOf(OPEN).forEach(PiRig::close);
  }

  @Override
  public String description() {
    return "%s: %s; timed in software, up to %s"
        .formatted(model, wiring.description(), Quantities.show(loop.fastestRateHz(), "S/s"));
  }

  @Override
  public Clocking clocking() {
    return wiring.clocking();
  }

  @Override
  public int maxChips() {
    return MOST_SAMPLES / wiring.samplesPerChip();
  }

  @Override
  public double maxDrive() {
    return wiring.maxDrive();
  }

  @Override
  public synchronized Capture play(Playback playback) {
    if (stopping.get()) {
      throw new RigException("Raspberry Pi: the rig is closed");
    }
    if ((led == null && playback.levels().length > 0)
        || (photodiode == null && playback.listenChips() > 0)) {
      throw new IllegalArgumentException("this rig was opened for the other half of a link");
    }
    try {
      return loop.run(playback, progress);
    } catch (RuntimeException | Error e) {
      try {
        if (led != null) {
          led.hold(0);
        }
      } catch (RuntimeException also) {
        e.addSuppressed(also);
      }
      throw e;
    }
  }

  /** May be called from another thread while a burst plays, which then ends at its next sample. */
  @Override
  public void close() {
    stopping.set(true);
    synchronized (this) {
      if (OPEN.contains(this)) {
        try {
          free(led, photodiode);
        } finally {
          OPEN.remove(this);
        }
      }
    }
  }

  private static void free(@Nullable Led led, @Nullable Photodiode photodiode) {
    try (photodiode) {
      if (led != null) {
        led.close();
      }
    }
  }
}
