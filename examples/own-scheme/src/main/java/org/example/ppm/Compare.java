package org.example.ppm;

import java.util.List;
import org.luxrig.Progress;
import org.luxrig.lab.Measure;
import org.luxrig.lab.Setup;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** Measures the new scheme over the virtual rig, beside one of luxrig's own. */
public final class Compare {
  private Compare() {}

  public static void main(String[] arguments) {
    try (Workers workers = new Workers(2)) {
      Job job = new Job(1, workers, Progress.SILENT);
      for (String spec : List.of("ppm:k=2", "ook:line=manchester,k=2")) {
        System.out.println(spec);
        System.out.println(
            Measure.run(Setup.open(spec, null), "virtual", List.of(), 100, 100_000, job).table());
      }
    }
  }
}
