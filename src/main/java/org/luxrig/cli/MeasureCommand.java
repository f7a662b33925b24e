package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.NoSignalException;
import org.luxrig.internal.experiment.MeasureStep;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.Results;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;

@Command(
    name = "measure",
    description =
        "Count a scheme's errors over a rig or in a recording, beside the predicted and the best"
            + " possible rate.",
    footer = {
      "  luxrig measure ook:line=4b6b --rig virtual --amplitude 0.6,0.8,1 --out sweep",
      "  luxrig measure ook pam:m=4 --rig virtual --set room.distance=1:0.5:3 --out far",
      "  luxrig measure ook:line=4b6b --in scope.csv --symbol-rate 1M"
    })
final class MeasureCommand extends JobCommand {

  @Override
  FlagGroup flags() {
    return FlagGroup.of(withSchemes(MeasureStep.FLAGS), YES, Flags.RUN_FOLDER);
  }

  @Override
  void run(Arguments given, Job job) {
    Path out = given.orNull(Flags.RUN_FOLDER);
    if (out == null) {
      given.refuse("needs a folder to keep them in; add --out", MeasureStep.CAPTURES);
    }
    Results results = runAsStep("measure", MeasureStep.FLAGS, given, job);
    Path capture = given.orNull(Flags.IN.file());
    String source = capture != null ? capture.toString() : given.get(Flags.RIG);
    print(
        results,
        results.subject() + (capture != null ? ", in " : ", over ") + source,
        results.anyArrived() ? out : null);
    if (!results.anyArrived()) {
      throw new NoSignalException(source + ": no burst found: every one was lost");
    }
  }
}
