package org.luxrig.lab;

import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.simulate.Sweep;
import org.luxrig.internal.simulate.SweepPoint;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;

/**
 * Times what a ledger adds to a sweep directly, since two whole sweeps differ by more than that by
 * chance.
 */
public final class LedgerBenchmark {
  private LedgerBenchmark() {}

  public static void main(String[] arguments) {
    Path folder = Path.of("target/benchmarks/ledger");
    RunFolder.deleteAll(folder, any -> true);
    SchemeSetup setup = SchemeSetup.open("ook:line=4b6b,fec=rs-15-11", "soft");
    StopRule rule = new StopRule(100, 10_000_000);
    long began = System.nanoTime();
    try (RunFolder run = RunFolder.claim(folder, RunFolder.Maker.EXPERIMENT, new Json())) {
      long opening = System.nanoTime() - began;
      long[] writing = {0};
      Consumer<Runnable> timed =
          work -> {
            long before = System.nanoTime();
            work.run();
            writing[0] += System.nanoTime() - before;
          };
      for (SweepPoint swept :
          Sweep.points(
              ChannelSpec.of("awgn"),
              setup.scheme(),
              Quantities.list("0:0.5:12"),
              Progress.SILENT)) {
        TaskLedger ledger = new TaskLedger(folder, run.ledger(), swept.setting().label());
        ErrorCounter.Checkpoint count =
            setup
                .counter(setup.simulatedLink(swept.channel()))
                .count(
                    rule,
                    Bed.job(1),
                    "",
                    ErrorCounter.Checkpoint.START,
                    (burst, after) -> {
                      timed.accept(() -> ledger.saveIfDue(after, rule));
                      return true;
                    });
        timed.accept(() -> ledger.saveResult(count));
      }
      double all = System.nanoTime() - began;
      System.out.printf(
          Locale.ROOT,
          "25 points in %.1f s: %.2f s to open the ledger and %.2f s to write it, which is"
              + " %.1f%%%n",
          all / 1e9,
          opening / 1e9,
          writing[0] / 1e9,
          100 * (opening + writing[0]) / all);
    }
  }
}
