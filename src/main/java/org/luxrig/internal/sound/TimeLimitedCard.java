package org.luxrig.internal.sound;

import java.util.List;
import java.util.function.Supplier;
import org.luxrig.RigException;

/** A sound card whose calls fail, instead of hanging, when the device stalls. */
final class TimeLimitedCard implements SoundCard {
  private static final int STALL_SECONDS = 4;
  private static final int CLOSING_SECONDS = 1;

  private final DeviceThread thread;
  private final SoundCard card;
  private final String stalled;

  private TimeLimitedCard(String source, DeviceThread thread, SoundCard card) {
    this.thread = thread;
    this.card = card;
    stalled =
        ("%s: the sound device has stalled, and has delivered nothing for %d s. Check that it is"
                + " plugged in and not suspended, or restart the sound server")
            .formatted(source, STALL_SECONDS);
  }

  static SoundCard open(String source, Supplier<SoundCard> opener) {
    DeviceThread thread = new DeviceThread();
    try {
      return new TimeLimitedCard(source, thread, thread.open(source, opener));
    } catch (RuntimeException e) {
      thread.close();
      throw e;
    }
  }

  private <T> T limited(Supplier<T> call) {
    return thread.call(call, STALL_SECONDS, stalled);
  }

  @Override
  public String description() {
    return card.description();
  }

  @Override
  public void start(float[] waveform) {
    limited(returning(() -> card.start(waveform)));
  }

  @Override
  public float[] read() {
    return limited(card::read);
  }

  @Override
  public boolean outputIsStalled() {
    return limited(card::outputIsStalled);
  }

  /** The query has a time limit of its own. */
  @Override
  public List<Integer> hardwareRatesHz() {
    return card.hardwareRatesHz();
  }

  /** May be called from another thread, whose burst then fails. */
  @Override
  public void close() {
    thread.close();
    try (DeviceThread closing = new DeviceThread()) {
      closing.call(returning(card::close), CLOSING_SECONDS, stalled);
    } catch (RigException hung) {
      // The failure has been reported by the burst, and the system frees the lines at exit.
    }
  }

  private static Supplier<Boolean> returning(Runnable action) {
    return () -> {
      action.run();
      return true;
    };
  }
}
