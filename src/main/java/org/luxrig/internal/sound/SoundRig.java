package org.luxrig.internal.sound;

import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.luxrig.Progress;
import org.luxrig.format.Quantities;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;

/**
 * A rig on a sound card, whose lines stay open between bursts. The card passes no DC, so it only
 * moves the LED about the brightness that the circuit sets, and closing it leaves the LED lit.
 */
final class SoundRig implements Rig {
  /** A burst is held in memory several times over, at 4 bytes a sample. */
  private static final int MOST_SAMPLES = 1 << 23;

  private static final long WAIT_NANOS = 10_000_000;

  private final SoundSettings settings;
  private final SoundCard card;
  private final MarkedLoop loop;
  private final LineCheck check;
  private volatile boolean closed;

  SoundRig(SoundSettings settings, SoundCard card, Progress progress) {
    this.settings = settings;
    this.card = card;
    loop = new MarkedLoop(settings, card);
    check = new LineCheck(settings, progress);
    check.askSystem(card);
  }

  @Override
  public String description() {
    return "sound card: %s, 16 bits at %s%s"
        .formatted(
            card.description(),
            Quantities.show(settings.sampleRateHz(), "S/s"),
            settings.role().transmits() ? "; the circuit sets the LED's brightness" : "");
  }

  @Override
  public Clocking clocking() {
    return settings.clocking();
  }

  @Override
  public int maxChips() {
    return (int) (MOST_SAMPLES / clocking().samplesPerChip());
  }

  @Override
  public Capture play(Playback playback) {
    double samplesPerChip = clocking().samplesPerChip();
    int wanted = (int) Math.ceil(playback.listenChips() * samplesPerChip);
    int length = Math.max(wanted, PulseShape.length(playback.levels().length, samplesPerChip));
    float[] waveform =
        PulseShape.of(playback.levels(), playback.idleLevel(), samplesPerChip, length);
    float[] recorded =
        switch (settings.role()) {
          case BOTH -> {
            check.playTones(loop);
            yield Arrays.copyOf(loop.play(waveform, playback.cue()), wanted);
          }
          case TRANSMIT -> {
            transmit(waveform, playback.cue());
            yield new float[0];
          }
          case RECEIVE -> receive(wanted, playback.cue());
        };
    return new Capture(
        Vectors.of(recorded.length, n -> Math.max(0, Math.min(1, (1 + recorded[n]) / 2))));
  }

  /** With no input to hear the end by, the host's clock says when the burst has been played. */
  private void transmit(float[] waveform, Runnable cue) {
    int padding = settings.samples(MarkedLoop.PADDING_SECONDS);
    cue.run();
    card.start(Arrays.copyOf(waveform, waveform.length + padding));
    double seconds = (waveform.length + padding) / settings.sampleRateHz();
    long end = System.nanoTime() + (long) (1e9 * seconds);
    long limit = end + (long) (1e9 * settings.latencySeconds());
    while (!closed
        && (System.nanoTime() < end || (System.nanoTime() < limit && card.outputIsStalled()))) {
      LockSupport.parkNanos(WAIT_NANOS);
    }
    MarkedLoop.requireRunningOutput(settings, card);
  }

  private float[] receive(int count, Runnable cue) {
    card.start(new float[0]);
    Recording recording = new Recording(card);
    // The first sample shows that the recording has begun.
    recording.get(0, 1);
    cue.run();
    return recording.get(0, count);
  }

  /** May be called from another thread while a burst plays, which then fails. */
  @Override
  public void close() {
    closed = true;
    card.close();
  }
}
