package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.luxrig.InputException;
import org.luxrig.format.Names;
import org.luxrig.format.Storage;
import org.luxrig.internal.experiment.Claim;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.scheme.Job;

/** Runs the shipped experiments of published results, and judges what they measure. */
public final class Reproduce {
  public static final List<String> NAMES =
      List.of("vlcnet", "rll", "csnet", "oofdmnet", "constant-weight", "isi-free", "ssmf");

  /** How a measured figure stands to the published one. */
  public enum Verdict {
    REPRODUCED,
    BETTER,
    /** It does not reproduce, and the experiment says why. */
    DIFFERS,
    /** It does not reproduce, and it should. */
    MISSED,
    /** It needs the steps of a full run. */
    SKIPPED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One published result.
   *
   * @param measured NaN if it was skipped, or if a curve never reached its target
   * @param shown that figure with its unit
   * @param reason why it differs, and whatever else qualifies the verdict; or nothing
   */
  public record Finding(
      String experiment,
      String claim,
      String published,
      double measured,
      String shown,
      Verdict verdict,
      String reason) {}

  private Reproduce() {}

  /**
   * Runs some experiments, or all if none is named.
   *
   * @param folder gets a run for each
   */
  public static List<Finding> run(List<String> names, boolean full, Path folder, Job job) {
    for (String name : names) {
      if (!NAMES.contains(name) && !Storage.isFile(name)) {
        throw new InputException(name + ": no such experiment. " + Names.advise(name, NAMES));
      }
    }
    List<Finding> findings = new ArrayList<>();
    for (String name : names.isEmpty() ? NAMES : names) {
      Experiment experiment = Experiment.read(name);
      List<Claim> claims = experiment.claims();
      Path own =
          folder.resolve(String.valueOf(Path.of(name).getFileName()).replaceFirst("\\.toml$", ""));
      Results results =
          (full ? experiment : experiment.quick())
              .run(own, Experiment.Options.UNATTENDED, TaskProgress.prefixed(job, name + " "));
      claims.forEach(claim -> findings.add(claim.judge(name, results.points(), full)));
    }
    return findings;
  }
}
