package org.luxrig.rig.split;

import java.util.concurrent.CompletableFuture;
import org.luxrig.rig.BrokenBurstException;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.signal.Workers;

/**
 * A rig of two devices, one that transmits and one that receives. For each burst the transmitter is
 * loaded, the receiver starts to record, and then the transmitter plays. Their clocks are
 * independent, so the link has to find each burst in the capture.
 *
 * @param latencySeconds the longest that the transmitter may take to start after the receiver
 */
record SplitRig(Rig transmitter, Rig receiver, double latencySeconds) implements Rig {
  @Override
  public void setClock(double seconds) {
    transmitter.setClock(seconds);
    receiver.setClock(seconds);
  }

  @Override
  public String description() {
    return transmitter.description() + "; seen by " + receiver.description();
  }

  @Override
  public Clocking clocking() {
    double sampleRateHz = receiver.clocking().sampleRateHz();
    return new Clocking(sampleRateHz, sampleRateHz / transmitter.clocking().symbolRateHz());
  }

  @Override
  public int maxChips() {
    double seconds = receiver.maxChips() / receiver.clocking().symbolRateHz() - latencySeconds;
    return (int)
        Math.max(0, Math.min(transmitter.maxChips(), seconds * clocking().symbolRateHz() - 1));
  }

  @Override
  public double maxDrive() {
    return transmitter.maxDrive();
  }

  @Override
  public Capture play(Playback playback) {
    double seconds = playback.listenChips() / clocking().symbolRateHz() + latencySeconds;
    CompletableFuture<Boolean> listening = new CompletableFuture<>();
    CompletableFuture<Capture> capture = new CompletableFuture<>();
    Playback record =
        new Playback(
            playback.id(),
            new float[0],
            0,
            (int) (seconds * receiver.clocking().symbolRateHz()),
            () -> listening.complete(true));
    Thread recorder =
        Workers.daemons("luxrig-receiver")
            .newThread(
                () -> {
                  try {
                    capture.complete(receiver.play(record));
                  } catch (RuntimeException | Error e) {
                    capture.completeExceptionally(e);
                    listening.completeExceptionally(e);
                  }
                });
    Runnable cue =
        () -> {
          recorder.start();
          Workers.await(listening);
          playback.cue().run();
        };
    try {
      transmitter.play(
          new Playback(playback.id(), playback.levels(), playback.idleLevel(), 0, cue));
    } catch (BrokenBurstException e) {
      if (recorder.getState() != Thread.State.NEW) {
        // The receiver must be free before the burst is played again.
        capture.exceptionally(ignored -> new Capture(new float[0])).join();
      }
      throw e;
    }
    return Workers.await(capture);
  }

  @Override
  public void close() {
    try (receiver) {
      transmitter.close();
    }
  }
}
