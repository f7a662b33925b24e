package org.luxrig.internal.train;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.measure.CalibratedCapture;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.measure.StoredCaptures;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;
import org.luxrig.link.BurstReport;
import org.luxrig.link.Link;
import org.luxrig.link.Reception;
import org.luxrig.link.Station;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Scheme;

/**
 * Adapts a model to known frames. Each method gets the frames from another source.
 *
 * @param setup the model, as it was opened from a file or by a shipped name
 */
public record ModelAdaptation(SchemeSetup setup, Method method, Job job) {
  public ModelAdaptation {
    // Refuses a scheme that cannot be adapted, before any frame is sent.
    setup.model();
  }

  private CommandLineText command() {
    return new CommandLineText("adapt", Objects.requireNonNull(setup.source()));
  }

  public Adaptation toRig(RigSpec rig, int frames) {
    TrainingFrames captured;
    try (Station station = Station.open(rig.name(), job.progress())) {
      captured =
          CalibratedRig.calibrate(station, rig.curve(), 0, job).trainingFrames(setup, frames, job);
    }
    CommandLineText command =
        command()
            .with("--rig", rig.name())
            .withIf(rig.curve() == CurveUse.PREDISTORT, "--predistort")
            .with("--frames", frames);
    return setup.adapt(captured, method, command, job);
  }

  public Adaptation toCapture(CaptureSpec capture) {
    Scheme scheme = setup.scheme();
    CalibratedCapture recorded = CalibratedCapture.open(capture, 0, job);
    Reception reception =
        recorded.receive(scheme, setup.aligned(recorded.calibration().channel()), true, job);
    List<KnownFrames> bursts =
        CalibratedCapture.knownFrames(reception, recorded.sentBits(scheme, job), scheme);
    CommandLineText command =
        command()
            .with("--in", recorded.name())
            .with("--series", capture.recording().series())
            .with("--rate", capture.recording().rateHz())
            .with("--symbol-rate", capture.symbolRateHz())
            .with("--sent", capture.sent())
            .noting(recorded.fingerprint());
    TrainingFrames frames =
        TrainingFrames.of(
            recorded.name(),
            bursts,
            reception.stretches().stream().map(Reception.Stretch::report).toList(),
            reception.lost().size(),
            job);
    return setup.adapt(frames, method, command, job);
  }

  /** With {@code point} 0, takes the last point that this model's transmitter sent. */
  public Adaptation toRun(Path folder, int point, int frames) {
    try (RunFolder run = RunFolder.read(folder)) {
      StoredCaptures stored = StoredCaptures.forTraining(run, setup, point);
      List<KnownFrames> bursts = new ArrayList<>();
      List<BurstReport> reports = new ArrayList<>();
      long used = stored.knownFrames(setup, frames, bursts, reports, job);
      CommandLineText command =
          command()
              .with("--run", folder)
              .with("--point", point == 0 ? null : point)
              .with("--frames", frames)
              .noting(stored.historyMark(used));
      return setup.adapt(
          TrainingFrames.of(folder.toString(), bursts, reports, 0, job), method, command, job);
    }
  }

  public Adaptation toChannel(ChannelSpec channel, double ebN0Db, int frames) {
    Scheme scheme = setup.scheme();
    ChannelFamily family = new NamedChannel(channel).resolve(job.progress());
    Link link =
        setup.simulatedLink(
            ChipStatistics.of(scheme).channelAt(family, NamedChannel.checkedEbN0(ebN0Db)));
    CommandLineText command =
        command().with(channel).with("--ebn0", ebN0Db).with("--frames", frames);
    return setup.adapt(TrainingFrames.capture(scheme, link, frames, job), method, command, job);
  }
}
