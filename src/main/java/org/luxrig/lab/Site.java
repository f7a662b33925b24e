package org.luxrig.lab;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.link.Link;
import org.luxrig.link.RigLink;
import org.luxrig.link.Sounding;
import org.luxrig.link.Station;
import org.luxrig.report.RoomView;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Rig;
import org.luxrig.scheme.Job;

/** A rig at one amplitude, calibrated, on which any scheme can now be measured. */
record Site(Station station, Sounding sounding, Calibration calibration, Probes probes) {
  /** What it takes to make the sounding again. */
  record Probes(long seed, boolean mayBend, List<Capture> captures) {}

  /** Calibrates a rig as usual, and passes on the warnings. */
  static Site calibrate(Station station, Job job) {
    return calibrate(station, CurveUse.FIT, 0, job);
  }

  /**
   * Calibrates a rig. With predistortion it does so twice: the second time through the inverse of
   * the curve that the first found.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  static Site calibrate(Station station, CurveUse curve, int taps, Job job) {
    Probes probes = new Probes(job.seed(), curve != CurveUse.IGNORE, new ArrayList<>());
    Rig rig = station.rig();
    Deck tapped =
        new Deck(
            rig.clocking(),
            rig.maxChips(),
            playback -> {
              Capture capture = rig.play(playback);
              probes.captures.add(capture);
              return capture;
            });
    Sounding sounding =
        Sounding.of(
            new Station(
                station.name(),
                tapped,
                station.amplitude(),
                station.slackChips(),
                station.predistortion()),
            probes.mayBend,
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
    calibration.measured().warnings().forEach(job.progress()::warn);
    return new Site(station, sounding, calibration, probes);
  }

  Outcome.Room view(String name) {
    return Outcome.Room.of(
        new RoomView(name, calibration, sounding.eye(), sounding.equalisedEye(calibration)));
  }

  /** Captures at the room's own best phase, to which the adapted model then keeps its links. */
  TrainingFrames capture(Setup setup, int frames, Job job) {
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

  /** A scheme with the receiver that it takes here. */
  Setup suited(Setup asked) {
    return asked.on(calibration.channel());
  }

  /** The channel for a receiver, aligned as that expects. */
  Channel channel(Setup setup) {
    return setup.channel(sounding, calibration);
  }

  Link link(Setup setup) {
    return link(setup, channel(setup));
  }

  Link link(Setup setup, Channel channel) {
    return new RigLink(
        station, channel, calibration.measured().acquired().couplingPerTap(), setup.scheme());
  }
}
