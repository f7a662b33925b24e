package org.luxrig.internal.experiment;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.luxrig.internal.measure.SchemeFiles;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.internal.simulate.MolecularSpec;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.internal.simulate.Sweep;
import org.luxrig.internal.simulate.SweepPoint;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;

/** The flags of {@code simulate}, and a task for each point of its sweep. */
public final class SimulateStep {
  static final Flag<List<Double>> EBN0 =
      Flag.numbers(
          "ebn0",
          NamedChannel::checkedEbN0,
          "Eb/N0 in dB, as 8,10,12 or 0:2:14 (default: a calibration's own, or 0:2:14).");
  private static final Flag<Sweep.Energy> ENERGY =
      Flag.choice(
              "energy",
              Sweep.Energy.class,
              "What Eb counts: the energy that is sent (default), or every lit chip at peak drive,"
                  + " as VLCnet's thesis does.")
          .orElse(Sweep.Energy.SENT);
  public static final FlagGroup FLAGS =
      FlagGroup.of(
          Flags.SCHEME,
          Flags.RECEIVER,
          Flags.CHANNEL,
          Flags.OF_CHANNEL,
          EBN0,
          ENERGY,
          Flags.MIN_ERRORS,
          Flags.MAX_FRAMES);

  private SimulateStep() {}

  static List<Task> tasks(StepContext step) {
    Arguments given = step.arguments();
    StopRule rule = new StopRule(given.get(Flags.MIN_ERRORS), given.get(Flags.MAX_FRAMES));
    List<Double> levels = given.get(EBN0);
    Optional<SchemeSetup> asked = step.schemeSetup(Flags.SCHEME);
    Optional<ChannelSpec> channel = step.channel();
    if (asked.isEmpty() || channel.isEmpty()) {
      channel.filter(spec -> !MolecularSpec.isNamedBy(spec.name())).ifPresent(step::checkChannel);
      return Collections.nCopies(Math.max(1, levels.size()), Task.PENDING);
    }
    String name = channel.get().name();
    ChannelSpec named = channel.get();
    Sweep.Energy energy = given.get(ENERGY);
    List<SweepPoint> points =
        given.at(
            Flags.CHANNEL,
            () -> Sweep.points(named, asked.get().scheme(), levels, energy, step.progress()));
    SchemeSetup setup = points.get(0).chooseReceiver(asked.get(), step.progress());
    // A molecular channel's keys are among each point's figures, except for the kind of its counts.
    String content =
        ExperimentInputs.digestOfAll(name).replaceFirst("(?s)^(diffusion|brownian):.*", "$1");
    String counts = name.contains("binomial") ? " binomial" : "";
    String shared = String.join("\n", "simulate", SchemeFiles.identity(setup), content);
    return points.stream()
        .map(swept -> swept.renamed(name, given.get(Flags.CHANNEL)))
        .map(
            swept ->
                task(new Task.Simulation(setup, swept, rule, shared + swept.setting() + counts)))
        .toList();
  }

  private static Task task(Task.Simulation sweep) {
    SweepPoint swept = sweep.point();
    BiFunction<TaskLedger, Job, TaskResult> count =
        (ledger, job) -> {
          TaskLedger own = sweep.ledger(ledger, job.seed());
          Point point = swept.simulate(sweep.setup(), sweep.rule(), own, job);
          return TaskResult.of(sweep.setup().entry(swept.setting().channel(), "", point, null));
        };
    // Stored runs know their points by this text.
    String rule =
        "StopRule[minErrors="
            + sweep.rule().minErrors()
            + ", maxFrames="
            + sweep.rule().maxFrames()
            + "]";
    return new Task(Task.Kind.ANYWHERE, () -> sweep.identity() + rule, count, sweep);
  }
}
