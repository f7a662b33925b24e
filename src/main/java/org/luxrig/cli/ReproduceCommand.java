package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Json;
import org.luxrig.lab.Reproduce;
import org.luxrig.report.Table;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reproduce",
    description = "Measure the published results that luxrig implements, and compare.",
    footer = {"  luxrig reproduce rll isi-free", "  luxrig reproduce --full --out published"})
final class ReproduceCommand extends JobCommand {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..*",
      description =
          "vlcnet, rll, csnet, oofdmnet, constant-weight, isi-free or ssmf (default: all), or an"
              + " experiment file with claims.")
  private List<String> names = List.of();

  @Option(
      names = "--full",
      description = "Also train the networks, and count the deep error rates.")
  private boolean full;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to keep a run for each, with its curves, so that it can be resumed.")
  private @Nullable Path out;

  private int exitCode;

  @Override
  void run(Job job) {
    refuse("is set by each experiment, so that a verdict repeats", "--seed");
    List<Reproduce.Finding> findings = findings(job);
    List<String> reasons =
        findings.stream()
            .map(Reproduce.Finding::reason)
            .filter(reason -> !reason.isEmpty())
            .distinct()
            .toList();
    List<List<String>> rows =
        findings.stream()
            .filter(finding -> finding.verdict() != Reproduce.Verdict.SKIPPED)
            .map(
                finding ->
                    List.of(
                        finding.experiment(),
                        finding.claim(),
                        finding.published(),
                        finding.shown(),
                        finding.verdict()
                            + (finding.reason().isEmpty()
                                ? ""
                                : " [" + (reasons.indexOf(finding.reason()) + 1) + "]")))
            .toList();
    print(
        new Json()
            .put("full", full)
            .put(
                "results",
                findings.stream()
                    .map(
                        finding ->
                            new Json()
                                .put("name", finding.experiment())
                                .put("claim", finding.claim())
                                .put("published", finding.published())
                                .put("measured", finding.measured())
                                .put("verdict", finding.verdict().toString())
                                .put(
                                    "reason", finding.reason().isEmpty() ? null : finding.reason()))
                    .toList()),
        (rows.isEmpty()
                ? "No claim was judged."
                : new Table(
                    List.of("experiment", "result", "published", "measured", "verdict"), rows))
            + IntStream.range(0, reasons.size())
                .mapToObj(i -> (i == 0 ? "\n" : "") + "\n[" + (i + 1) + "] " + reasons.get(i))
                .collect(Collectors.joining())
            + (rows.size() == findings.size()
                ? ""
                : "\n\n" + (findings.size() - rows.size()) + " more need --full."));
    exitCode =
        findings.stream().anyMatch(finding -> finding.verdict() == Reproduce.Verdict.MISSED)
            ? 1
            : 0;
  }

  private List<Reproduce.Finding> findings(Job job) {
    Path kept = out;
    if (kept != null) {
      return Interruption.noted(kept, () -> Reproduce.run(names, full, kept, job));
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
