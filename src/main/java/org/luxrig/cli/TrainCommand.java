package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.experiment.PreparedWork;
import org.luxrig.internal.experiment.StepContext;
import org.luxrig.internal.experiment.TrainStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.ProvenanceSummary;
import org.luxrig.internal.train.TrainingRound;
import org.luxrig.report.Table;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import picocli.CommandLine.Command;

@Command(
    name = "train",
    description =
        "Train a scheme's codewords and receiver for a channel, or over the air on a rig.",
    footer = {
      "  luxrig train vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 --channel factory-d6 --out my.model",
      "  luxrig train vlcnet --channel room.json --limit peak --out room.model",
      "  luxrig train vlcnet --rig virtual-harsh --out harsh.model"
    })
final class TrainCommand extends JobCommand {
  @Override
  FlagGroup flags() {
    return TrainStep.FLAGS;
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = checkedOutput(given, TrainStep.OUT);
    long began = System.nanoTime();
    PreparedWork<ModelTraining> work =
        TrainStep.prepare(StepContext.alone(given, job.progress())).orElseThrow();
    Consumer<ModelTraining> save = done -> ModelFile.write(done.model(), out);
    ModelTraining trained;
    if (given.has(Flags.RIG)) {
      Path rounds = Path.of(out + ".rounds");
      trained = ResumeHint.during(rounds, () -> work.runIn(rounds, job, save));
    } else {
      trained = work.run(job);
      save.accept(trained);
    }
    double seconds = secondsSince(began);
    ProvenanceSummary made = ProvenanceSummary.of(trained.model());
    Json json =
        new Json()
            .put("model", out.toString())
            .put("scheme", trained.model().spec())
            .put("frames", trained.frames())
            .put("seconds", seconds)
            .put("framesPerSecond", trained.framesPerSecond())
            .put("provenance", made.json())
            .put("ebn0", trained.ebN0Db());
    trained
        .keptRound()
        .ifPresent(
            kept ->
                json.put("keptRound", kept.number())
                    .put("rounds", trained.rounds().stream().map(TrainCommand::toJson).toList()));
    print(
        json,
        "Trained %s in %s s%s\n%s\nModel: %s"
            .formatted(
                trained.model().spec(),
                Quantities.digits(seconds, 3),
                details(trained),
                made.text(),
                out));
  }

  private static String details(ModelTraining trained) {
    TrainingRound kept = trained.keptRound().orElse(null);
    if (kept == null) {
      return ", on %s frames at %s dB."
          .formatted(Table.count(trained.frames()), Quantities.digits(trained.ebN0Db(), 3));
    }
    Table table =
        new Table(
            List.of("round", "receiver", "dimming", "frames", "errors", "measured FER", "BER"),
            trained.rounds().stream().map(TrainCommand::cells).toList());
    String outcome =
        kept.number() == 0
            ? "No round beat the model that was given, so that is kept."
            : "Round "
                + kept.number()
                + " is kept. It was chosen by this count, so measure it afresh for a figure to"
                + " publish.";
    return ".\n\n" + table + "\n\n" + outcome;
  }

  private static List<String> cells(TrainingRound round) {
    Tally tally = round.tally();
    return List.of(
        round.number() == 0 ? "given" : Integer.toString(round.number()),
        round.receiver(),
        Quantities.digits(round.dimming(), 3),
        Table.count(tally.frames()),
        Table.count(tally.frameErrors()),
        Table.rate(tally.frameErrorRate()),
        Table.rate(tally.bitErrorRate()));
  }

  private static Json toJson(TrainingRound round) {
    Tally tally = round.tally();
    return new Json()
        .put("round", round.number())
        .put("receiver", round.receiver())
        .put("dimming", round.dimming())
        .put("frames", tally.frames())
        .put("frameErrors", tally.frameErrors())
        .putInterval("fer", tally.frameErrorRate())
        .putInterval("ber", tally.bitErrorRate())
        .put("seconds", round.seconds());
  }
}
