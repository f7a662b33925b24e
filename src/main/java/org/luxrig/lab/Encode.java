package org.luxrig.lab;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.channel.LedCurve;
import org.luxrig.channel.Medium;
import org.luxrig.format.Series;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.CalibratedCapture;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.packets.Packetiser;
import org.luxrig.link.Manifest;
import org.luxrig.link.Waveform;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;

/** Makes waveforms for a generator: drive levels from 0 to 1, to be played once or in a loop. */
public final class Encode {
  /** The memory of the reference rooms, in chips. */
  public static final int DEFAULT_GUARD = 10;

  private static final long MOST_SAMPLES = 200_000_000;

  /**
   * How chips become samples.
   *
   * @param symbolRateHz chips a second, or null to leave that to the generator
   * @param predistort a calibration file, through the inverse of whose curve to drive the LED
   */
  public record Shaping(
      @Nullable Double symbolRateHz, int samplesPerChip, @Nullable Path predistort) {
    public Shaping {
      if (samplesPerChip < 1) {
        throw new InputException(
            "--samples-per-symbol is " + samplesPerChip + "; give a number from 1 up");
      }
    }

    private void checkLength(long chips, String remedy) {
      if ((double) chips * samplesPerChip > MOST_SAMPLES) {
        throw new InputException(
            "the waveform would have over %s samples, which is the limit; %s, or lower --samples-per-symbol from %s"
                .formatted(Table.count(MOST_SAMPLES), remedy, Table.count(samplesPerChip)));
      }
    }

    private Series apply(float[] chips, Progress progress) {
      float[] levels = chips;
      if (predistort != null) {
        LedCurve curve = CalibrationFile.read(predistort).curve().normalised();
        if (curve.isStraight()) {
          progress.warn(predistort + ": its LED is linear, so predistortion changes nothing");
        }
        levels = curve.predistort(chips);
      }
      double[] samples = new double[levels.length * samplesPerChip];
      for (int n = 0; n < samples.length; n++) {
        samples[n] = levels[n / samplesPerChip];
      }
      return new Series("tx", samples, symbolRateHz == null ? null : symbolRateHz * samplesPerChip);
    }
  }

  private Encode() {}

  /** A waveform for calibration, of as many whole bursts as fit into {@code chips}. */
  public static Series probe(long chips, Shaping shaping, Progress progress) {
    if (chips < Waveform.PROBE_BURST_CHIPS) {
      throw new InputException(
          "--chips is " + chips + "; a probe takes at least " + Waveform.PROBE_BURST_CHIPS);
    }
    shaping.checkLength(chips, "ask for fewer --chips than " + Table.count(chips));
    return shaping.apply(Waveform.probe((int) (chips / Waveform.PROBE_BURST_CHIPS)), progress);
  }

  /**
   * A waveform that carries a file.
   *
   * @param guard the channel's memory to allow for, in chips
   */
  public static Series file(
      Path file, Scheme scheme, int guard, Shaping shaping, Progress progress) {
    SchemeSetup.requireMedium(scheme, Medium.LIGHT);
    byte[] content;
    try (InputStream stream = Storage.open(file)) {
      content = stream.readNBytes((int) (MOST_SAMPLES / Byte.SIZE));
    } catch (IOException e) {
      throw new InputException(file + ": cannot be read (" + e.getMessage() + ")", e);
    }
    long frames = (Packetiser.bitsFor(content.length) - 1) / scheme.bitsPerFrame() + 1;
    String remedy = "send " + file + " in parts";
    shaping.checkLength(Packetiser.bitsFor(content.length), remedy);
    Manifest manifest =
        Manifest.of(
            Manifest.Kind.FILE, scheme, checked(guard), (int) frames, Packetiser.checksum(content));
    Waveform waveform = new Waveform(manifest, scheme);
    shaping.checkLength(waveform.length(), remedy);
    return shaping.apply(
        waveform.chips(new Packetiser((int) frames * scheme.bitsPerFrame()).pack(content)),
        progress);
  }

  /** A waveform of random frames, whose seed is in its headers, to measure with or to adapt to. */
  public static Series randomFrames(
      long frames, Scheme scheme, int guard, Shaping shaping, Job job) {
    SchemeSetup.requireMedium(scheme, Medium.LIGHT);
    String remedy = "ask for fewer --frames than " + Table.count(frames);
    shaping.checkLength(frames, remedy);
    int seed = job.random("waveform", 0).nextInt();
    Manifest manifest =
        Manifest.of(Manifest.Kind.RANDOM_FRAMES, scheme, checked(guard), (int) frames, seed);
    Waveform waveform = new Waveform(manifest, scheme);
    shaping.checkLength(waveform.length(), remedy);
    return shaping.apply(
        waveform.chips(CalibratedCapture.randomBits(manifest, scheme)), job.progress());
  }

  private static int checked(int guard) {
    if (guard < 0 || guard > Manifest.MAX_GUARD) {
      throw new InputException(
          "--guard is " + guard + "; give a number of chips from 0 to " + Manifest.MAX_GUARD);
    }
    return guard;
  }
}
