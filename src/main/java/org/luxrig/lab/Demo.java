package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.luxrig.Progress;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.format.Quantities;
import org.luxrig.link.Station;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.report.Table;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.signal.Estimate;

/** The whole loop, live: calibrate, measure, move to a new room, fail, adapt, and measure again. */
public final class Demo {
  private static final String MODEL = "vlcnet-factory-d6";
  private static final StopRule RULE = new StopRule(StopRule.DEFAULT_ERRORS, 300_000);

  private Demo() {}

  /** Runs on the virtual rig, in the rooms factory-d6 and factory-d1. */
  public static Report run(Job job) {
    return run(Setup.open(MODEL, null), "virtual", "virtual-d1", RULE, job);
  }

  static Report run(Setup trained, String trainedRig, String newRig, StopRule rule, Job job) {
    List<Row> rows = new ArrayList<>();
    List<RoomView> rooms = new ArrayList<>();
    try (Station station = Station.open(trainedRig, job.progress())) {
      Job own = stageJob(job, "trained-room");
      Site site = Site.calibrate(station, own);
      rooms.add(site.view("trained room"));
      rows.add(
          new Row(
              "trained-room",
              site.measure(
                  trained,
                  rule,
                  simulated -> site.forecast().bestPossible(trained.scheme(), simulated, own),
                  own)));
    }
    try (Station station = Station.open(newRig, job.progress())) {
      Job own = stageJob(job, "new-room");
      Site site = Site.calibrate(station, own);
      rooms.add(site.view("new room"));
      // No receiver changes what is possible, so one simulation serves the three stages.
      Optional<Tally> best =
          site.forecast()
              .bestPossible(
                  trained.scheme(), Forecast.toMatch(rule.minErrors(), rule.maxFrames()), own);
      rows.add(new Row("new-room", site.measure(trained, rule, unused -> best, own)));
      TrainingFrames frames = site.capture(trained, Adapt.DEFAULT_FRAMES, own);
      for (Method method : List.of(Method.MMSE, Method.TRANSFER)) {
        Job adapting = stageJob(job, method.toString());
        Model adapted = Adaptation.of((Model) trained.scheme(), frames, method, adapting).model();
        rows.add(
            new Row(
                method.toString(),
                site.measure(
                    new Setup(trained.name(), adapted, trained.receiver()),
                    rule,
                    unused -> best,
                    adapting)));
      }
    }
    return new Report(
        "luxrig demo: a receiver moves to a new room",
        summary(trained, trainedRig, newRig, rows, job),
        "stage",
        rows,
        rooms);
  }

  /** A stage has random streams of its own, and its name in front of its tasks. */
  private static Job stageJob(Job job, String stage) {
    Progress named =
        new Progress() {
          @Override
          public void update(String task, double fraction) {
            job.progress().update(stage + ": " + task, fraction);
          }

          @Override
          public void warn(String message) {
            job.progress().warn(stage + ": " + message);
          }
        };
    return new Job(job.branch(stage, 0).seed(), job.workers(), named);
  }

  private static List<String> summary(
      Setup trained, String trainedRig, String newRig, List<Row> rows, Job job) {
    return List.of(
        "%s (%s) was measured on the rig %s, moved to the rig %s, and adapted there from %s frames."
            .formatted(
                trained.name(),
                trained.scheme().spec(),
                trainedRig,
                newRig,
                Table.count(Adapt.DEFAULT_FRAMES)),
        "The MMSE adapter cut the new room's frame error rate %s, and transfer learning %s."
            .formatted(fall(rows.get(1), rows.get(2)), fall(rows.get(1), rows.get(3))),
        "Seed " + job.seed() + ", luxrig " + Version.current() + ".");
  }

  private static String fall(Row before, Row after) {
    Estimate rate = after.point().tally().frameErrorRate();
    double factor =
        before.point().tally().frameErrorRate().value()
            / (rate.value() > 0 ? rate.value() : rate.high());
    return (rate.value() > 0 ? "" : "at least ") + Quantities.digits(factor, 2) + "-fold";
  }
}
