package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.experiment.StepContext;
import org.luxrig.internal.experiment.TrainStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.train.ModelTraining;
import org.luxrig.internal.train.ProvenanceSummary;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Trained;
import picocli.CommandLine.Command;

@Command(
    name = "train",
    description = "Train a scheme's codewords and receiver for a channel.",
    footer =
        "  luxrig train vlcnet:k=12,n=20,l=5,c=2,lambda=0.6 --channel factory-d6 --out my.model")
final class TrainCommand extends JobCommand {

  @Override
  FlagGroup flags() {
    return TrainStep.FLAGS;
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = checkedOutput(given, TrainStep.OUT);
    long began = System.nanoTime();
    ModelTraining trained =
        TrainStep.prepare(StepContext.alone(given, job.progress())).orElseThrow().work().apply(job);
    Trained descent = trained.descent();
    ModelFile.write(trained.model(), out);
    double seconds = secondsSince(began);
    print(
        new Json()
            .put("model", out.toString())
            .put("scheme", trained.model().spec())
            .put("frames", descent.frames())
            .put("seconds", seconds)
            .put("framesPerSecond", descent.frames() / descent.descentSeconds())
            .put("provenance", ProvenanceSummary.of(trained.model()).json())
            .put("ebn0", descent.ebN0Db()),
        "Trained %s in %s s, on %s frames at %s dB.\n%s\nModel: %s"
            .formatted(
                trained.model().spec(),
                Quantities.digits(seconds, 3),
                Table.count(descent.frames()),
                Quantities.digits(descent.ebN0Db(), 3),
                ProvenanceSummary.of(trained.model()).text(),
                out));
  }
}
