package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.experiment.AdaptStep;
import org.luxrig.internal.experiment.StepContext;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.train.ProvenanceSummary;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import picocli.CommandLine.Command;

@Command(
    name = "adapt",
    description = "Adapt a model's receiver to a new room. The transmitter never changes.",
    footer = {
      "  luxrig adapt vlcnet-factory-d6 --rig virtual-d1 --out moved.model",
      "  luxrig adapt vlcnet-factory-d6 --in scope.csv --symbol-rate 1M --out moved.model",
      "  luxrig adapt vlcnet-factory-d6 --channel factory-d1 --ebn0 12 --method mmse --out"
          + " moved.model"
    })
final class AdaptCommand extends JobCommand {

  @Override
  FlagGroup flags() {
    return AdaptStep.FLAGS;
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = checkedOutput(given, AdaptStep.OUT);
    Method method = given.get(AdaptStep.METHOD);
    long began = System.nanoTime();
    Adaptation result =
        AdaptStep.prepare(StepContext.alone(given, job.progress())).orElseThrow().run(job);
    ModelFile.write(result.model(), out);
    double seconds = secondsSince(began);
    ProvenanceSummary made = ProvenanceSummary.of(result.model());
    print(
        new Json()
            .put("model", out.toString())
            .put("method", method.toString())
            .put("frames", result.frames())
            .put("descentFrames", result.descentFrames())
            .put("heldOutFrames", result.heldOutFrames())
            .put("errorsBefore", result.errorsBefore())
            .put("errorsAfter", result.errorsAfter())
            .put("keptOld", result.keptOld())
            .put("steps", result.steps().stream().map(AdaptCommand::toJson).toList())
            .put("provenance", made.json())
            .put("seconds", seconds),
        "Adapted by %s in %s s, from %s frames.\nErrors in %s held-out frames: %s before, %s after.%s\n\n%s\n\n%s%s\nModel: %s"
            .formatted(
                method,
                Quantities.digits(seconds, 3),
                Table.count(result.frames()),
                Table.count(result.heldOutFrames()),
                result.errorsBefore(),
                result.errorsAfter(),
                result.keptOld() ? " The old receiver is kept." : "",
                Table.of(result),
                method == Method.MMSE || result.keptOld()
                    ? ""
                    : result.descentFrames() == 0
                        ? "Gradient descent found nothing better, so none of it is kept.\n"
                        : "Gradient descent is kept, from "
                            + Table.count(result.descentFrames())
                            + " captured and simulated frames.\n",
                made.text(),
                out));
  }

  private static Json toJson(Adaptation.Step step) {
    Json json = new Json().put("name", step.name()).put("heldOutErrors", step.heldOutErrors());
    return json.putInterval("simulatedFer", step.simulatedFer());
  }
}
