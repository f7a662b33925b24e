package org.luxrig.adapt;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.detect.ExtraNoise;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.RandomStreams;

/** Counts a model's errors on held-out and simulated frames, after each step of an adaptation. */
final class StepEvaluator {
  private static final int STRESS_ROUNDS = 16;
  private static final int SIMULATED_BURSTS = 10;
  private static final int BURST_CHIPS = 1 << 15;

  private final LinkModel fitted;
  private final List<KnownFrames> heldOut;
  private final KnownFrames[] simulated = new KnownFrames[SIMULATED_BURSTS];
  private final Job job;

  /** Building a receiver can take a while, and the last model is asked about more than once. */
  private final IdentityHashMap<Model, Receiver> receivers = new IdentityHashMap<>();

  StepEvaluator(Scheme scheme, LinkModel fitted, List<KnownFrames> heldOut, Job job) {
    this.fitted = fitted;
    this.heldOut = heldOut;
    this.job = job;
    int frames = Math.max(1, BURST_CHIPS / fitted.framing().stride());
    job.workers()
        .forEach(
            simulated.length,
            i -> {
              UniformRandomProvider random = job.random("judged", i);
              byte[] bits = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
              simulated[i] = new KnownFrames(bits, fitted.transmit(scheme.encode(bits), random));
            });
  }

  private Receiver receiver(Model model) {
    return receivers.computeIfAbsent(
        model, unused -> model.receiver(model.receivers().get(0), fitted));
  }

  Adaptation.Step evaluate(String name, Model model) {
    Receiver receiver = receiver(model);
    long[] errors = new long[simulated.length];
    job.workers().forEach(errors.length, i -> errors[i] = errors(receiver, List.of(simulated[i])));
    int frames = TrainingFrames.count(List.of(simulated));
    return new Adaptation.Step(
        name,
        heldOutErrors(model),
        Estimate.proportion((double) LongStream.of(errors).sum() / frames, frames));
  }

  long heldOutErrors(Model model) {
    return errors(receiver(model), heldOut);
  }

  /** Breaks a tie between two receivers that made no errors, by doubling the noise. */
  boolean isWorseInMoreNoise(Model model, Model other) {
    UniformRandomProvider random = job.random("stress", 0);
    ExtraNoise noise = new ExtraNoise(fitted, 2, ChipStatistics.of(model.learned()).mean());
    long margin = 0;
    for (int round = 0; round < STRESS_ROUNDS; round++) {
      List<KnownFrames> stressed =
          heldOut.stream()
              .map(burst -> burst.withFrames(noise.addTo(burst.frames(), random)))
              .toList();
      margin += errors(receiver(model), stressed) - errors(receiver(other), stressed);
    }
    return margin > 0;
  }

  /** How many of some frames a receiver gets wrong. */
  static long errors(Receiver receiver, List<KnownFrames> bursts) {
    long errors = 0;
    for (KnownFrames burst : bursts) {
      byte[] decoded = receiver.decode(burst.frames());
      int frameBits = decoded.length / Math.max(1, burst.frames().count());
      for (int first = 0; first < decoded.length; first += frameBits) {
        errors +=
            Arrays.equals(decoded, first, first + frameBits, burst.bits(), first, first + frameBits)
                ? 0
                : 1;
      }
    }
    return errors;
  }
}
