package org.luxrig.rig.virtual;

import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;
import org.luxrig.Bed;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.Start;

/** Reads a virtual rig's light path before its ADC rounds or clips, in units of light. */
final class Readings {
  static final double SAMPLE_RATE_HZ = 4e6;
  static final int SAMPLES_PER_CHIP = 4;

  private final VirtualFrontEnd bench;

  /** A rig at 1 MBd with these settings, and with no echo or noise unless they give one. */
  Readings(Path folder, String settings) {
    RigFile file =
        RigFile.load(
            Bed.rig(
                folder,
                "symbol-rate = 1e6; samples-per-chip = 4; receiver.gain = 1; receiver.offset = 0; "
                    + (settings.contains("room.") ? "" : "room.taps = [1.0]; ")
                    + (settings.contains("snr-db") ? "" : "noise.snr-db = 200; ")
                    + settings));
    bench = VirtualFrontEnd.read(file);
    file.settings().rejectUnknown();
  }

  double[] play(int burstId, double idleLevel, IntToDoubleFunction levels, int count) {
    FrontEnd.Run path =
        bench.begin(new Start(burstId, 1, SAMPLES_PER_CHIP, 0, 0, 0), SAMPLE_RATE_HZ, idleLevel);
    double[] samples = new double[count];
    int played = 0;
    for (int n = 0; n < count; n++) {
      while (played < path.levelsNeeded()) {
        path.play(levels.applyAsDouble(played++));
      }
      samples[n] = path.sample();
    }
    return samples;
  }

  /** The response to a step in the drive. Sample n is the mean from n to n + 1 sample periods. */
  double[] step(double from, double to, int count) {
    return play(1, from, chip -> to, count);
  }

  double[] dark(int count) {
    return step(0, 0, count);
  }
}
