package org.luxrig.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.rig.Capture;

/**
 * A capture that is stored in a run's folder.
 *
 * @param file the path of its SigMF metadata, relative to that folder
 * @param fullScale the stored value at the top of the ADC's range
 */
public record KeptCapture(String file, int fullScale) {
  /**
   * Stores the samples as the ADC's integer codes if they are exactly that, and otherwise as
   * floats.
   */
  public static KeptCapture write(Path folder, String name, Capture capture, double sampleRateHz) {
    float[] samples = capture.readings();
    int fullScale =
        IntStream.rangeClosed(2, Short.SIZE)
            .map(bits -> (1 << bits) - 1)
            .filter(top -> areCodes(samples, top))
            .findFirst()
            .orElse(1);
    double[] values = new double[samples.length];
    Arrays.setAll(
        values, n -> fullScale == 1 ? samples[n] : Math.rint((double) samples[n] * fullScale));
    KeptCapture kept = new KeptCapture("captures/" + name + ".sigmf-meta", fullScale);
    SeriesWriter writer = SeriesWriter.to(folder.resolve(kept.file));
    Series series = new Series("photodiode", values, sampleRateHz);
    if (fullScale == 1) {
      writer.write(series);
    } else {
      writer.writeCodes(series);
    }
    return kept;
  }

  private static boolean areCodes(float[] samples, int top) {
    for (float sample : samples) {
      if (sample < 0 || sample > 1 || (float) (Math.rint((double) sample * top) / top) != sample) {
        return false;
      }
    }
    return true;
  }

  public Capture read(Path folder) {
    if (!Files.exists(RunFolder.within(folder, file))) {
      throw new InputException(
          folder.resolve(file)
              + ": this capture is gone; restore it, or measure again into a new folder");
    }
    double[] values = SampleFile.read(RunFolder.within(folder, file)).series().get(0).values();
    float[] samples = Vectors.of(values.length, n -> values[n] / fullScale);
    return new Capture(samples);
  }
}
