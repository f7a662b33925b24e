package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.format.Json;
import org.luxrig.format.Names;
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
    Scheme other = model == null ? null : Schemes.open(model);
    List<Results.Part> parts = new ArrayList<>();
    List<String> reasons = new ArrayList<>();
    try (RunFolder run = RunFolder.read(folder)) {
      for (Tape tape : Tape.in(run)) {
        Subject sent = tape.sent();
        Setup live = sent.setup();
        Scheme scheme = other == null ? live.scheme() : other;
        String name = model == null ? live.name() : model;
        String chosen =
            receiver != null
                ? receiver
                : scheme.receivers().contains(live.receiver())
                    ? live.receiver()
                    : scheme.receivers().get(0);
        String reason = "";
        if (!sent.sendsAs(scheme)) {
          reason =
              "was sent with other codewords than those of "
                  + name
                  + "; name a model that was adapted from "
                  + live.name();
        } else if (!scheme.receivers().contains(chosen)) {
          reason =
              "is of "
                  + name
                  + ", which has no receiver '"
                  + chosen
                  + "'. "
                  + Names.advise(chosen, scheme.receivers());
        } else {
          List<String> warnings = new ArrayList<>();
          Optional<Outcome> outcome =
              tape.replay(
                  new Setup(name, scheme, chosen),
                  other == null && chosen.equals(live.receiver()),
                  Runner.heard(job, "", warnings));
          outcome.ifPresent(
              found ->
                  parts.add(
                      new Results.Part("", tape.planned(), found.plus(Outcome.noting(warnings)))));
          reason =
              outcome.isPresent()
                  ? ""
                  : "has no kept burst that "
                      + name
                      + " was not trained on; measure for longer, with --captures all";
        }
        if (!reason.isEmpty()) {
          reasons.add("point " + tape.number() + " " + reason);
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
            .toString();
    Heading heading =
        new Heading("luxrig replay", "", List.of(command + ". luxrig " + Version.current() + "."));
    return Runner.run(
        out,
        RunFolder.Maker.REPLAY,
        heading,
        new Json().put("command", command),
        job,
        runner -> {
          parts.forEach(runner::record);
          return heading;
        });
  }
}
