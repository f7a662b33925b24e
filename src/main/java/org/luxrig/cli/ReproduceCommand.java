package org.luxrig.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.lab.Reproduce;
import org.luxrig.report.Table;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "reproduce",
    description = "Measure the published results that luxrig implements, and compare.",
    footer = {"  luxrig reproduce rll isi-free", "  luxrig reproduce --full --out published"})
final class ReproduceCommand extends JobCommand {
  private static final Flag<List<String>> NAMES =
      Flag.texts(
              "names",
              "NAME",
              "vlcnet, rll, csnet, oofdmnet, constant-weight, isi-free or ssmf (default: all), or"
                  + " an experiment file with claims.")
          .as(Flag.Usage.OPTIONAL_POSITIONAL);
  private static final Flag<Boolean> FULL =
      Flag.toggle("full", "Also train the networks, and count the deep error rates.");
  private static final Flag<Path> OUT =
      Flag.path(
          "out",
          "DIR",
          "Where to keep a run for each, with its curves, so that it can be resumed.");

  private int exitCode;

  @Override
  FlagGroup flags() {
    return FlagGroup.of(NAMES, FULL, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    given.refuse("is set by each experiment, so that a verdict repeats", SEED);
    boolean full = given.get(FULL);
    List<Reproduce.Finding> findings = findings(given.get(NAMES), full, given.orNull(OUT), job);
    List<String> reasons = new ArrayList<>();
    List<List<String>> rows = new ArrayList<>();
    for (Reproduce.Finding one : findings) {
      if (!one.reason().isEmpty() && !reasons.contains(one.reason())) {
        reasons.add(one.reason());
      }
      String mark = one.reason().isEmpty() ? "" : " [" + (reasons.indexOf(one.reason()) + 1) + "]";
      if (one.verdict() != Reproduce.Verdict.SKIPPED) {
        rows.add(
            List.of(
                one.experiment(), one.claim(), one.published(), one.shown(), one.verdict() + mark));
      }
      exitCode = one.verdict() == Reproduce.Verdict.MISSED ? 1 : exitCode;
    }
    List<String> header = List.of("experiment", "result", "published", "measured", "verdict");
    StringBuilder text = new StringBuilder();
    text.append(rows.isEmpty() ? "No claim was judged." : new Table(header, rows));
    for (int i = 0; i < reasons.size(); i++) {
      text.append((i == 0 ? "\n" : "") + "\n[" + (i + 1) + "] " + reasons.get(i));
    }
    if (rows.size() < findings.size()) {
      text.append("\n\n" + (findings.size() - rows.size()) + " more need --full.");
    }
    List<Json> results = findings.stream().map(ReproduceCommand::toJson).toList();
    print(new Json().put("full", full).put("results", results), text.toString());
  }

  private static Json toJson(Reproduce.Finding finding) {
    return new Json()
        .put("name", finding.experiment())
        .put("claim", finding.claim())
        .put("published", finding.published())
        .put("measured", finding.measured())
        .put("verdict", finding.verdict().toString())
        .put("reason", finding.reason().isEmpty() ? null : finding.reason());
  }

  private static List<Reproduce.Finding> findings(
      List<String> names, boolean full, @Nullable Path kept, Job job) {
    if (kept != null) {
      return ResumeHint.during(kept, () -> Reproduce.run(names, full, kept, job));
    }
    Path scratch = Path.of(System.getProperty("java.io.tmpdir"), "luxrig-" + UUID.randomUUID());
    try {
      return Reproduce.run(names, full, scratch, job);
    } finally {
      RunFolder.deleteAll(scratch, any -> true);
    }
  }

  @Override
  int exitCode() {
    return exitCode;
  }
}
