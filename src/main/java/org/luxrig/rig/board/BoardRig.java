package org.luxrig.rig.board;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.Workers;

/** A rig that speaks the wire protocol: a board's firmware, or the virtual board. */
public final class BoardRig implements Rig {
  /** A symbol rate that the timer misses by more than this part is worth a warning. */
  private static final double RATE_TOLERANCE = 1e-3;

  private final Transport transport;
  private final BoardSession session;
  private final BoardSession.Greeting greeting;
  private final BoardInfo board;
  private final long divisor;
  private final int hold;
  private final double maxDrive;
  private final ReentrantLock wire = new ReentrantLock(true);
  private final ScheduledExecutorService pinger;
  private final Future<?> pings;

  /** Shakes hands and settles the rates. It owns the transport from here on, even if it fails. */
  public static BoardRig connect(
      String device, Transport transport, RigFile file, Progress progress) {
    return connect(device, transport, file, progress, BoardSession.TIMEOUT);
  }

  /** Shakes hands, and returns the board's description of itself. */
  public static String identify(String device, Transport transport) {
    return new BoardSession(device, transport, BoardSession.TIMEOUT).handshake().toText();
  }

  static BoardRig connect(
      String device, Transport transport, RigFile file, Progress progress, Duration timeout) {
    try {
      return new BoardRig(transport, new BoardSession(device, transport, timeout), file, progress);
    } catch (RuntimeException e) {
      transport.close();
      throw e;
    }
  }

  private BoardRig(Transport transport, BoardSession session, RigFile file, Progress progress) {
    this.transport = transport;
    this.session = session;
    greeting = session.handshake();
    board = greeting.board();
    maxDrive = file.maxDrive();
    boolean lacksLed = file.role().transmits() && board.levelBits() == 0;
    if (lacksLed || (file.role().receives() && board.sampleBits() == 0)) {
      throw session.failure(
          "this board has no "
              + (lacksLed ? "LED" : "ADC")
              + "; flash firmware that has, or pair it with another board in a split rig");
    }
    hold = file.samplesPerChip(board.defaultHold());
    double wanted = file.symbolRateHz((double) board.timerHz() / board.defaultDivisor() / hold);
    divisor = greeting.options().lockedDivisor(board.timerHz() / (wanted * hold), hold, board);
    if (!board.allows(divisor)) {
      boolean fast = divisor < board.minDivisor();
      throw file.settings()
          .error(
              "symbol-rate",
              "%s at %d samples a chip needs %s, which is %s this board's %s; change it, or samples-per-chip"
                  .formatted(
                      Quantities.show(wanted, "Hz"),
                      hold,
                      Quantities.show(wanted * hold, "Hz"),
                      fast ? "above" : "below",
                      Quantities.show(
                          (double) board.timerHz()
                              / (fast ? board.minDivisor() : board.maxDivisor()),
                          "Hz")));
    }
    if (Math.abs(clocking().symbolRateHz() / wanted - 1) > RATE_TOLERANCE) {
      progress.warn(
          "the board's timer cannot make a symbol rate of %s, so it runs at %s"
              .formatted(
                  Quantities.show(wanted, "Hz"), Quantities.show(clocking().symbolRateHz(), "Hz")));
    }
    pinger = Executors.newSingleThreadScheduledExecutor(Workers.daemons("luxrig-keep-alive"));
    long period = Math.max(1, board.watchdogMillis() / 4);
    // A failure here ends the pings, and shows again in the next burst, where it can be reported.
    pings = pinger.scheduleWithFixedDelay(this::keepAlive, period, period, TimeUnit.MILLISECONDS);
  }

  /** Keeps the light steady while the host computes between bursts. */
  private void keepAlive() {
    if (wire.tryLock()) {
      try {
        session.call(Packet.PING, new byte[0]);
      } finally {
        wire.unlock();
      }
    }
  }

  @Override
  public Clocking clocking() {
    return new Clocking((double) board.timerHz() / divisor, hold);
  }

  @Override
  public String description() {
    return greeting.toText();
  }

  /** Faster than it can stream, a board plays only what its memory holds. */
  @Override
  public int maxChips() {
    if (divisor >= greeting.options().streamDivisor()) {
      return Integer.MAX_VALUE;
    }
    return Math.min(
        board.levelBits() == 0 ? Integer.MAX_VALUE : board.levelCapacity(),
        board.sampleBits() == 0 ? Integer.MAX_VALUE : board.sampleCapacity() / hold);
  }

  @Override
  public double maxDrive() {
    return maxDrive;
  }

  @Override
  public Capture play(Playback playback) {
    int[] codes = new int[playback.levels().length];
    Arrays.setAll(codes, i -> code(playback.levels()[i]));
    int samples = Math.multiplyExact(playback.listenChips(), hold);
    Start start =
        new Start(playback.id(), divisor, hold, code(playback.idleLevel()), codes.length, samples);
    wire.lock();
    try {
      return new BurstStreamer(session, board, start, codes, playback.cue()).run();
    } finally {
      wire.unlock();
    }
  }

  private int code(double level) {
    return (int)
        Math.min(
            Math.floor(maxDrive * board.topLevel()),
            Math.rint(Math.max(0, level) * board.topLevel()));
  }

  /** May be called from another thread, such as a shutdown hook, while a burst plays. */
  @Override
  public synchronized void close() {
    if (pinger.isShutdown()) {
      return;
    }
    pings.cancel(false);
    pinger.shutdown();
    session.interrupt();
    wire.lock();
    try (transport) {
      session.turnOff();
    } finally {
      wire.unlock();
    }
  }
}
