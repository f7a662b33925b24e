package org.luxrig.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.luxrig.format.Json;
import org.luxrig.scheme.Job;

/**
 * The result of checking a rig stage by stage, up to the first stage that fails.
 *
 * @param advice the remedy for that stage, or else the recommended settings in a sentence
 * @param symbolRateHz the recommended symbol rate, or NaN after a failure
 * @param amplitude the recommended amplitude, or NaN after a failure
 */
public record Check(List<Stage> stages, String advice, double symbolRateHz, double amplitude) {
  /** How a stage went. */
  public enum Verdict {
    OK,
    WARNING,
    FAILED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** One stage, with what was found. */
  public record Stage(String name, Verdict verdict, String detail) {}

  /** Checks a rig. A failure of the rig is a result here, not an exception. */
  public static Check run(String rig, Job job) {
    return new RigCheck(job).of(rig);
  }

  /**
   * Checks a rig, and writes a JSON file for a bug report: the versions, the rig's settings, the
   * stages and a short capture. The file is written whether or not the check passes.
   */
  public static Check run(String rig, Path report, Job job) {
    CheckReport file = new CheckReport(rig, report);
    RigCheck stages = new RigCheck(job);
    Check check = stages.of(rig);
    file.write(check, stages);
    return check;
  }

  /** The fields that {@code check --json} prints. */
  public Json toJson() {
    List<Json> list =
        stages.stream()
            .map(
                stage ->
                    new Json()
                        .put("name", stage.name)
                        .put("status", stage.verdict.toString())
                        .put("detail", stage.detail))
            .toList();
    return new Json()
        .put("ok", passed())
        .put("stages", list)
        .put("advice", advice)
        .put("symbolRate", symbolRateHz)
        .put("amplitude", amplitude);
  }

  public boolean passed() {
    return stages.get(stages.size() - 1).verdict() != Verdict.FAILED;
  }

  /** Whether it was the device that failed, rather than the light. */
  public boolean deviceFailed() {
    return !passed()
        && List.of(RigCheck.PORT, RigCheck.FIRMWARE).contains(stages.get(stages.size() - 1).name());
  }
}
