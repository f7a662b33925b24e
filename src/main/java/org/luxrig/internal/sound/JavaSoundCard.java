package org.luxrig.internal.sound;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;
import org.jspecify.annotations.Nullable;
import org.luxrig.RigException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.Workers;

/** The lines of {@code javax.sound.sampled}. Half of a split rig has only one of them. */
final class JavaSoundCard implements SoundCard {
  private static final long POLL_NANOS = 5_000_000;
  private static final int POLLS = 100;

  private final SoundSettings settings;
  private final String description;
  private final @Nullable SourceDataLine output;
  private final @Nullable TargetDataLine input;

  /** Ends when the line has taken the whole waveform, with the bytes that it then had free. */
  private CompletableFuture<Integer> writing = CompletableFuture.completedFuture(0);

  private int freeWhenEmpty;

  private JavaSoundCard(
      SoundSettings settings,
      String description,
      @Nullable SourceDataLine output,
      @Nullable TargetDataLine input) {
    this.settings = settings;
    this.description = description;
    this.output = output;
    this.input = input;
  }

  static SoundCard open(SoundSettings settings, List<SoundDevice> devices) {
    List<String> jacks = new ArrayList<>();
    SourceDataLine output = null;
    TargetDataLine input = null;
    try {
      if (settings.role().transmits()) {
        LineOpener opener = new LineOpener(settings, true, devices);
        output = (SourceDataLine) opener.open();
        jacks.add(opener.description());
      }
      if (settings.role().receives()) {
        LineOpener opener = new LineOpener(settings, false, devices);
        input = (TargetDataLine) opener.open();
        jacks.add(opener.description());
      }
    } catch (RuntimeException e) {
      if (output != null) {
        output.close();
      }
      throw e;
    }
    return new JavaSoundCard(settings, String.join(" and ", jacks), output, input);
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public void start(float[] waveform) {
    SourceDataLine line = output;
    if (line != null) {
      // The rest of a broken burst must be out of the way.
      do {
        line.flush();
        LockSupport.parkNanos(writing.isDone() ? 0 : POLL_NANOS);
      } while (!writing.isDone());
      line.flush();
    }
    if (input != null) {
      input.flush();
    }
    if (line != null) {
      byte[] bytes = encode(waveform, line.getFormat().getChannels());
      freeWhenEmpty = line.available();
      writing =
          CompletableFuture.supplyAsync(
              () -> write(line, bytes),
              task -> Workers.daemons("luxrig-sound-output").newThread(task).start());
    }
  }

  private int write(SourceDataLine line, byte[] bytes) {
    if (line.write(bytes, 0, bytes.length) < bytes.length) {
      throw gone("output");
    }
    return line.available();
  }

  private byte[] encode(float[] waveform, int channels) {
    ByteBuffer bytes =
        ByteBuffer.allocate(2 * channels * waveform.length).order(ByteOrder.LITTLE_ENDIAN);
    for (float sample : waveform) {
      for (int channel = 0; channel < channels; channel++) {
        // The cast rounds towards zero, so that rounding cannot exceed max-drive.
        bytes.putShort(settings.output().uses(channel) ? (short) (sample * Short.MAX_VALUE) : 0);
      }
    }
    return bytes.array();
  }

  @Override
  public float[] read() {
    if (writing.isCompletedExceptionally()) {
      Workers.await(writing);
    }
    TargetDataLine line = Objects.requireNonNull(input);
    // A read that has to wait sleeps for a quarter of the buffer's length, so it is polled instead.
    for (int i = 0; i < POLLS && line.available() <= 0; i++) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    int channels = line.getFormat().getChannels();
    byte[] bytes = new byte[2 * channels * Math.max(1, line.available() / (2 * channels))];
    int frames = line.read(bytes, 0, bytes.length) / (2 * channels);
    if (frames <= 0) {
      throw gone("input");
    }
    ShortBuffer codes = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    int channel = settings.input().uses(0) ? 0 : 1;
    return Vectors.of(frames, n -> codes.get(n * channels + channel) / (double) Short.MAX_VALUE);
  }

  @Override
  public boolean outputIsStalled() {
    if (!writing.isDone()) {
      return true;
    }
    int freeWhenWritten = Workers.await(writing);
    return freeWhenWritten < freeWhenEmpty
        && Objects.requireNonNull(output).available() == freeWhenWritten;
  }

  private RigException gone(String direction) {
    return new RigException(
        "%s: the sound %s has disappeared. Plug the device in again, or start the sound server"
            .formatted(settings.source(), direction));
  }

  @Override
  public List<Integer> hardwareRatesHz() {
    return PulseAudioRates.ofThisProcess();
  }

  @Override
  public void close() {
    try (input;
        output) {
      if (output != null) {
        output.flush();
      }
    }
  }
}
