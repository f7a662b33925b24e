package org.luxrig.lab;

import java.nio.file.Path;
import org.luxrig.adapt.Adaptation;
import org.luxrig.adapt.Method;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.train.ModelAdaptation;
import org.luxrig.scheme.Job;

/** Adapts a model's receiver to a rig, to a capture, or to a channel that is treated as unknown. */
public final class Adapt {
  /** How many frames are sent by default, the held-out fifth included. */
  public static final int DEFAULT_FRAMES = CalibratedRig.USUAL_TRAINING_FRAMES;

  private Adapt() {}

  public static Adaptation toRig(String model, String rig, Method method, int frames, Job job) {
    return toRig(model, RigSpec.of(rig), method, frames, job);
  }

  /** The same, with a choice of what to do about the LED's curve. */
  public static Adaptation toRig(String model, RigSpec rig, Method method, int frames, Job job) {
    return of(model, method, job).toRig(rig, frames);
  }

  /** Learns from every frame of a recorded capture, except the fifth that is held out. */
  public static Adaptation toCapture(String model, CaptureSpec capture, Method method, Job job) {
    return of(model, method, job).toCapture(capture);
  }

  /**
   * Learns from the captures that a run has kept.
   *
   * @param point which of its points, counted from 1, or 0 for the last that the model's
   *     transmitter sent
   */
  public static Adaptation toRun(
      String model, Path folder, int point, Method method, int frames, Job job) {
    return of(model, method, job).toRun(folder, point, frames);
  }

  /** The channel only makes the frames: adaptation sees their samples and nothing else. */
  public static Adaptation toChannel(
      String model, ChannelSpec channel, double ebN0Db, Method method, int frames, Job job) {
    return of(model, method, job).toChannel(channel, ebN0Db, frames);
  }

  private static ModelAdaptation of(String model, Method method, Job job) {
    return new ModelAdaptation(SchemeSetup.open(model, null), method, job);
  }
}
