package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Names;
import org.luxrig.internal.experiment.ResumableRun;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.measure.StoredCaptures;
import org.luxrig.internal.measure.Tracking;
import org.luxrig.internal.results.PlannedResult;
import org.luxrig.internal.results.ReportHeading;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

/** Decodes a run's captures again, with another receiver or model. */
public final class Replay {
  private Replay() {}

  /**
   * Replays every point that has captures, and that the receiver or the model suits.
   *
   * @param receiver or null for that of the live count
   * @param model or null for that of the live count; it must have the same transmitter
   * @param out a folder for the results as a run of their own, or null
   */
  public static Results run(
      Path folder, @Nullable String receiver, @Nullable String model, @Nullable Path out, Job job) {
    return run(folder, receiver, model, null, out, job);
  }

  /**
   * The same, with a choice of tracking.
   *
   * @param tracking whether to follow a link that changes, or null to do as the live count did
   */
  public static Results run(
      Path folder,
      @Nullable String receiver,
      @Nullable String model,
      @Nullable Boolean tracking,
      @Nullable Path out,
      Job job) {
    Scheme other = model == null ? null : Schemes.open(model);
    List<PlannedResult> parts = new ArrayList<>();
    List<String> reasons = new ArrayList<>();
    try (RunFolder run = RunFolder.read(folder)) {
      for (StoredCaptures stored : StoredCaptures.allIn(run)) {
        SchemeSetup live = stored.liveSetup();
        Scheme scheme = other == null ? live.scheme() : other;
        String name = model == null ? live.name() : model;
        String chosen =
            receiver != null
                ? receiver
                : scheme.receivers().contains(live.receiver())
                    ? live.receiver()
                    : scheme.receivers().get(0);
        String reason = "";
        if (!live.sendsAs(scheme)) {
          reason =
              ("was sent with other codewords than those of %s; name a model that was adapted"
                      + " from %s")
                  .formatted(name, live.name());
        } else if (!scheme.receivers().contains(chosen)) {
          reason =
              "is of %s, which has no receiver '%s'. %s"
                  .formatted(name, chosen, Names.advise(chosen, scheme.receivers()));
        } else {
          boolean tracksAsLive = tracking == null || tracking == live.tracks();
          SchemeSetup setup =
              SchemeSetup.of(name, scheme, chosen, null)
                  .with(tracksAsLive ? live.tracking() : Tracking.of(!live.tracks()));
          boolean asLive = other == null && tracksAsLive && chosen.equals(live.receiver());
          TaskResult result =
              TaskProgress.notingWarnings(job, "", own -> stored.replay(setup, asLive, own));
          if (result.entries().isEmpty()) {
            reason =
                "has no kept burst that "
                    + name
                    + " was not trained on; measure for longer, with --captures all";
          } else {
            parts.add(new PlannedResult("", stored.planned(), result));
          }
        }
        if (!reason.isEmpty()) {
          reasons.add("point " + stored.number() + " " + reason);
        }
      }
    }
    if (parts.isEmpty()) {
      throw new InputException(folder + ": " + reasons.get(0));
    }
    reasons.forEach(reason -> job.progress().warn("left out: " + reason));
    String command =
        new CommandLineText("replay", folder.toString())
            .with("--receiver", receiver)
            .with("--model", model)
            .with("--track", tracking == null ? null : tracking ? "on" : "off")
            .toString();
    ReportHeading heading =
        new ReportHeading(
            "luxrig replay", "", List.of(command + ". luxrig " + Version.current() + "."));
    return new Results(
        ResumableRun.run(
            out,
            RunFolder.Maker.REPLAY,
            heading,
            new Json().put("command", command),
            job,
            runner -> {
              parts.forEach(runner::addResult);
              return heading;
            }));
  }
}
