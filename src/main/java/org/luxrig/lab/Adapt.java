package org.luxrig.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.luxrig.InputException;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.link.Link;
import org.luxrig.link.Reception;
import org.luxrig.link.Station;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Scheme;

/** Adapts a model's receiver to a rig, to a capture, or to a channel that is treated as unknown. */
public final class Adapt {
  /** How many frames are sent by default, the held-out fifth included. */
  public static final int DEFAULT_FRAMES = 2000;

  private Adapt() {}

  public static Adaptation toRig(String model, String rig, Method method, int frames, Job job) {
    return toRig(model, RigSpec.of(rig), method, frames, job);
  }

  /** The same, with a choice of what to do about the LED's curve. */
  public static Adaptation toRig(String model, RigSpec rig, Method method, int frames, Job job) {
    Setup setup = open(model);
    TrainingFrames captured;
    try (Station station = Station.open(rig.name(), job.progress())) {
      captured = Site.calibrate(station, rig.curve(), 0, job).capture(setup, frames, job);
    }
    return run(
        setup,
        captured,
        method,
        new CommandLineText("adapt", model)
            .with("--rig", rig.name())
            .withIf(rig.curve() == CurveUse.PREDISTORT, "--predistort")
            .with("--frames", frames),
        job);
  }

  /** Learns from every frame of a recorded capture, but for the fifth that is held out. */
  public static Adaptation toCapture(String model, CaptureSpec capture, Method method, Job job) {
    Setup setup = open(model);
    Scheme scheme = setup.scheme();
    Take take = Take.open(capture, 0, job);
    Reception reception = take.receive(scheme, setup.aligned(take.calibration().channel()), job);
    byte[] sent = take.sentBits(scheme, job);
    List<KnownFrames> bursts =
        reception.stretches().stream()
            .map(one -> new KnownFrames(Take.bitsOf(one.indices(), sent, scheme), one.frames()))
            .toList();
    CommandLineText command =
        new CommandLineText("adapt", model)
            .with("--in", capture.name())
            .with("--series", capture.recording().series())
            .with("--rate", capture.recording().rateHz())
            .with("--symbol-rate", capture.symbolRateHz())
            .with("--sent", capture.sent())
            .noting(take.fingerprint());
    return run(
        setup,
        TrainingFrames.of(capture.name(), bursts, reception.lost().size()),
        method,
        command,
        job);
  }

  /**
   * Learns from the captures that a run has kept.
   *
   * @param point which of its points, counted from 1, or 0 for the last that the model's
   *     transmitter sent
   */
  public static Adaptation toRun(
      String model, Path folder, int point, Method method, int frames, Job job) {
    Setup setup = open(model);
    try (RunFolder run = RunFolder.read(folder)) {
      Tape tape = Tape.forTraining(run, setup, point);
      List<KnownFrames> bursts = new ArrayList<>();
      long used = tape.knownFrames(setup, frames, bursts, job);
      CommandLineText command =
          new CommandLineText("adapt", model)
              .with("--run", folder)
              .with("--point", point == 0 ? null : point)
              .with("--frames", frames)
              .noting(tape.mark(used));
      return run(setup, TrainingFrames.of(folder.toString(), bursts, 0), method, command, job);
    }
  }

  /** The channel only makes the frames: adaptation sees their samples and nothing else. */
  public static Adaptation toChannel(
      String model, ChannelSpec channel, double ebN0Db, Method method, int frames, Job job) {
    Setup setup = open(model);
    Link link =
        setup.simulated(
            ChipStatistics.of(setup.scheme())
                .channelAt(channel.resolve(job.progress()), ChannelSpec.checkedEbN0(ebN0Db)));
    CommandLineText command =
        new CommandLineText("adapt", model)
            .with(channel)
            .with("--ebn0", ebN0Db)
            .with("--frames", frames);
    return run(
        setup, TrainingFrames.capture(setup.scheme(), link, frames, job), method, command, job);
  }

  static Setup open(String model) {
    Setup setup = Setup.open(model, null);
    if (!(setup.scheme() instanceof Model)) {
      throw new InputException(
          model
              + ": only a trained model can be adapted; this scheme's receivers follow each"
              + " calibration by themselves");
    }
    return setup;
  }

  static Adaptation run(
      Setup setup, TrainingFrames frames, Method method, CommandLineText command, Job job) {
    Adaptation adaptation = Adaptation.of((Model) setup.scheme(), frames, method, job);
    if (adaptation.keptOld()) {
      job.progress()
          .warn("the adapted receiver did worse on the held-out frames, so the old one is kept");
      return adaptation;
    }
    return adaptation.withModel(
        adaptation.model().after(command.with("--method", method).origin(job)));
  }
}
