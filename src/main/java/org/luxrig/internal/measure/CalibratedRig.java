package org.luxrig.internal.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.luxrig.adapt.Method;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.internal.results.TaskResult;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.RigSpec;
import org.luxrig.link.Link;
import org.luxrig.link.RigLink;
import org.luxrig.link.Sounding;
import org.luxrig.link.Station;
import org.luxrig.report.RoomView;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.scheme.Job;

/** An open rig with its calibration at one amplitude, on which any scheme can be measured. */
public record CalibratedRig(
    Station station, Sounding sounding, Calibration calibration, Probes probes) {
  /** The most taps that a user may ask a calibration to fit. */
  public static final int MOST_TAPS = 1024;

  /** How many frames are sent to adapt a model, unless the user says otherwise. */
  public static final int USUAL_TRAINING_FRAMES = 2000;

  /** The seed and the captures of the calibration's probes, from which a replay repeats it. */
  public record Probes(long seed, boolean fitCurve, List<Capture> captures) {}

  /** Opens a rig, calibrates it, and closes it again. */
  public static Calibration calibrateOnce(RigSpec rig, int taps, Job job) {
    try (Station station = Station.open(rig.name(), job.progress())) {
      return calibrate(station, rig.curve(), taps, job).calibration();
    }
  }

  /** Calibrates a rig as usual, and passes on the warnings. */
  public static CalibratedRig calibrate(Station station, Job job) {
    return calibrate(station, CurveUse.FIT, 0, job);
  }

  /**
   * Calibrates a rig. With predistortion it does so twice: the second time through the inverse of
   * the curve that the first found.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static CalibratedRig calibrate(Station station, CurveUse curve, int taps, Job job) {
    Probes probes = new Probes(job.seed(), curve != CurveUse.IGNORE, new ArrayList<>());
    Rig rig = station.rig();
    Function<Playback, Capture> recorded =
        playback -> {
          Capture capture = rig.play(playback);
          probes.captures.add(capture);
          return capture;
        };
    CallbackRig recorder = new CallbackRig(rig.clocking(), rig.maxChips(), recorded);
    Sounding sounding =
        Sounding.of(
            CountConditions.StationSettings.of(station).on(station.name(), recorder),
            probes.fitCurve,
            job);
    Calibration calibration = sounding.calibration(taps);
    if (curve == CurveUse.PREDISTORT) {
      if (!calibration.curve().isStraight()) {
        return calibrate(
            station.predistorted(calibration.curve().normalised()),
            CurveUse.FIT,
            taps,
            job.branch("predistorted", 0));
      }
      job.progress().warn("no curve shows in this LED, so predistortion changes nothing");
    }
    Diagnosis.of(calibration).calibrationWarnings().forEach(job.progress()::warn);
    return new CalibratedRig(station, sounding, calibration, probes);
  }

  TaskResult.StoredRoom storedRoom(String name) {
    return TaskResult.StoredRoom.of(
        new RoomView(name, calibration, sounding.eye(), sounding.equalisedEye(calibration)));
  }

  /**
   * Sends known frames. They are sampled at the phase of most energy, which the model then keeps.
   */
  public TrainingFrames trainingFrames(SchemeSetup setup, int frames, Job job) {
    TrainingFrames captured =
        TrainingFrames.capture(
            setup.scheme(), link(setup, setup.aligned(calibration.channel())), frames, job);
    if (captured.lostBursts() > 0) {
      job.progress()
          .warn(
              captured.lostBursts() + " burst(s) of training frames were lost; the rest are used");
    }
    return captured;
  }

  /** The setup with its model adapted to this rig by transfer learning, under a new name. */
  public SchemeSetup adapted(SchemeSetup setup, String newName, Job job) {
    CommandLineText command =
        new CommandLineText("adapt", setup.name()).with("--rig", station.name());
    TrainingFrames frames = trainingFrames(setup, USUAL_TRAINING_FRAMES, job);
    return setup.withModel(newName, setup.adapt(frames, Method.TRANSFER, command, job).model());
  }

  /** The setup with the best receiver for this rig, unless one was named. */
  public SchemeSetup chooseReceiver(SchemeSetup asked) {
    return asked.forMeasured(sounding, calibration);
  }

  /** The channel for a receiver, aligned as that expects. */
  public Channel channel(SchemeSetup setup) {
    return setup.channel(sounding, calibration);
  }

  public Link link(SchemeSetup setup) {
    return link(setup, channel(setup));
  }

  public Link link(SchemeSetup setup, Channel channel) {
    return new RigLink(
        station,
        channel,
        calibration.measured().acquired().couplingPerTap(),
        setup.scheme(),
        RigLink.Spacing.of(setup.scheme(), channel),
        setup.tracks());
  }
}
