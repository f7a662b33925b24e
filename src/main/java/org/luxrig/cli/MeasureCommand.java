package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.lab.Experiment;
import org.luxrig.lab.Results;
import org.luxrig.run.Captures;
import org.luxrig.scheme.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "measure",
    description =
        "Count a scheme's errors over a rig or in a recording, beside the predicted and the best"
            + " possible rate.",
    footer = {
      "  luxrig measure ook:line=4b6b --rig virtual --amplitude 0.6,0.8,1 --out sweep",
      "  luxrig measure ook:line=4b6b --in scope.csv --symbol-rate 1M"
    })
@SuppressWarnings("unused") // Its flags reach the experiment as they were typed.
final class MeasureCommand extends JobCommand {
  @Mixin private CountOptions count;

  @Mixin private RigOption rig;
  @Mixin private CaptureOptions capture;
  @Mixin private TxOptions tx;
  @Mixin private CurveOptions curve;

  @Option(
      names = "--symbol-rate",
      order = 5,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second, for a capture of a waveform from 'luxrig encode'.")
  private @Nullable Double symbolRateHz;

  @Option(names = "--sent", order = 5, paramLabel = "FILE", description = SENT)
  private @Nullable Path sent;

  @Option(
      names = "--amplitude",
      order = 20,
      paramLabel = "LIST",
      description = "Parts of full drive, as 0.5,1 or 0.2:0.2:1 (default: the rig's).")
  private @Nullable String amplitudes;

  @Option(
      names = "--max-frames",
      order = 31,
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Stop a point after this many frames (default: 1M, or a minute of frames).")
  private long maxFrames;

  @Option(names = "--out", order = 40, paramLabel = "DIR", description = OUT)
  private @Nullable Path out;

  @Option(
      names = "--captures",
      order = 41,
      paramLabel = "all|errors|none",
      description = "Which bursts to keep in DIR, for replay (default: all).")
  private Captures captures = Captures.ALL;

  @Option(
      names = "--watch",
      order = 32,
      description =
          "Watch the pilots, and recalibrate and adapt when the room changes. Each room gives a"
              + " point, and no number of errors stops it unless --min-errors is given.")
  private boolean watch;

  @Override
  void run(Job job) {
    checkFlags();
    Results results =
        Interruption.noted(out, () -> Experiment.command("measure", asStep(), out, job));
    String source = capture.given() ? capture.recording().file().toString() : rig.name();
    print(
        results,
        results.subject() + (capture.given() ? ", in " : ", over ") + source,
        results.anyArrived() ? out : null);
    if (!results.anyArrived()) {
      throw new NoSignalException(source + ": no burst found: every one was lost");
    }
  }

  private void checkFlags() {
    curve.use();
    if (out == null) {
      refuse("needs a folder to keep them in; add --out", "--captures");
    }
    if (!capture.given()) {
      refuse(
          "describes a recording; add --in",
          "--series",
          "--rate",
          "--symbol-rate",
          "--sent",
          "--tx",
          "--tx-series",
          "--tx-rate");
      return;
    }
    refuse(
        "cannot stand beside --in, since all of a recording is counted as it is",
        "--rig",
        "--amplitude",
        "--min-errors",
        "--max-frames",
        "--predistort");
    if (tx.given()) {
      refuse(
          "is for waveforms from 'luxrig encode', which need no --tx; give one or the other",
          "--symbol-rate",
          "--sent");
    } else {
      refuse("describes what was sent; add --tx", "--tx-series", "--tx-rate");
    }
  }
}
