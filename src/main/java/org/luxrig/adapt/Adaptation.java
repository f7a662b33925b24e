package org.luxrig.adapt;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.luxrig.internal.refit.FrameFit;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Fir;

/**
 * A model adapted to a room. Its transmitter is the same as before.
 *
 * @param model the new model, or the old one if the new one did worse
 * @param frames the captured frames that the model has learnt from; 0 if the old one is kept
 * @param descentFrames the frames of gradient descent that it has learnt from, simulated ones too
 * @param heldOutFrames the frames on which both receivers were judged
 * @param steps the old receiver, and then the receiver after each step that changed it
 * @param provenance how each part that changed was made; empty if the old model is kept
 */
public record Adaptation(
    Model model,
    boolean keptOld,
    int frames,
    long descentFrames,
    int heldOutFrames,
    long errorsBefore,
    long errorsAfter,
    List<Step> steps,
    List<Provenance> provenance) {
  /**
   * The receiver after one step.
   *
   * @param name {@code before}, {@code mmse}, {@code closed-form} or {@code descent}
   * @param heldOutErrors its errors in the held-out frames
   * @param simulatedFer its frame error rate on the fitted link, where more frames can be had
   */
  public record Step(String name, long heldOutErrors, Estimate simulatedFer) {}

  /** An adaptation that does not say how its parts were made. */
  public Adaptation(
      Model model,
      boolean keptOld,
      int frames,
      long descentFrames,
      int heldOutFrames,
      long errorsBefore,
      long errorsAfter,
      List<Step> steps) {
    this(
        model,
        keptOld,
        frames,
        descentFrames,
        heldOutFrames,
        errorsBefore,
        errorsAfter,
        steps,
        List.of());
  }

  /** An adaptation with no record of its steps. */
  public Adaptation(
      Model model,
      boolean keptOld,
      int frames,
      long descentFrames,
      int heldOutFrames,
      long errorsBefore,
      long errorsAfter) {
    this(
        model, keptOld, frames, descentFrames, heldOutFrames, errorsBefore, errorsAfter, List.of());
  }

  public static Adaptation of(Model old, TrainingFrames frames, Method method, Job job) {
    LearnedScheme learned = old.learned();
    FrameFit fit = new FrameFit(learned, frames.lessons());
    LinkModel fitted = fit.link();
    StepEvaluator evaluator = new StepEvaluator(old, fitted, frames.heldOut(), job);
    List<Step> steps = new ArrayList<>(List.of(evaluator.evaluate("before", old)));
    Model adapted = new Model(learned, null, old.history());
    List<Provenance> made = new ArrayList<>();
    if (learned.expectedResponse(learned.receivers().get(0)).isEmpty()) {
      if (method == Method.MMSE) {
        job.progress()
            .warn(
                "this receiver has an MMSE equaliser of its own, so an adapter changes nothing; try"
                    + " --method transfer");
      }
    } else if (method != Method.TRANSFER || fitted.channel().learned() != null) {
      // A network sees one sample a chip, so only a filter can give it the rest, or take a tone
      // out.
      adapted = withAdapter(adapted, fit, fitted, frames.lessons());
      steps.add(evaluator.evaluate("mmse", adapted));
      made.add(Provenance.solved(Provenance.Part.ADAPTER));
    } else if (isCutOff(fitted.channel().response(), learned.trainedResponse())) {
      job.progress()
          .warn(
              "this room's response is longer than the one that the network was trained on, so it"
                  + " misses part of each frame; try --method both, or train for this room");
    }
    long descentFrames = 0;
    if (method != Method.MMSE) {
      Trained trained =
          learned.retrained(
              transfer(adapted, frames.lessons(), fitted, method != Method.DESCENT, job));
      LearnedScheme start = trained.start();
      if (start != null) {
        steps.add(evaluator.evaluate("closed-form", withNetwork(adapted, start)));
      }
      adapted = withNetwork(adapted, trained.scheme());
      made.addAll(ofReceiver(trained));
      descentFrames = trained.keptFrames();
      if (descentFrames > 0) {
        steps.add(evaluator.evaluate("descent", adapted));
      }
    }
    if (made.isEmpty()) {
      made.add(new Provenance(Provenance.Part.RECEIVER, Provenance.Method.UNCHANGED, 0));
    }
    long before = steps.get(0).heldOutErrors;
    long after = evaluator.heldOutErrors(adapted);
    boolean worse =
        after > before || (after == before && evaluator.isWorseInMoreNoise(adapted, old));
    return new Adaptation(
        worse ? old : adapted,
        worse,
        worse ? 0 : TrainingFrames.count(frames.lessons()),
        worse ? 0 : descentFrames,
        TrainingFrames.count(frames.heldOut()),
        before,
        after,
        List.copyOf(steps),
        worse ? List.of() : List.copyOf(made));
  }

  /** What a transfer says that it did, or else what its start and its kept frames show. */
  private static List<Provenance> ofReceiver(Trained trained) {
    if (!trained.provenance().isEmpty()) {
      return trained.provenance();
    }
    Provenance descent = Provenance.descended(Provenance.Part.RECEIVER, trained.keptFrames());
    return trained.start() == null
        ? trained.madeBy(descent).provenance()
        : trained.madeBy(Provenance.solved(Provenance.Part.RECEIVER), descent).provenance();
  }

  private static Model withNetwork(Model model, LearnedScheme network) {
    return new Model(network, model.adapter(), model.history(), model.followsLink());
  }

  /** What a network learns from, behind whatever adapter its model has. */
  private static Transfer transfer(
      Model model, List<KnownFrames> captured, LinkModel fitted, boolean maySolve, Job job) {
    LearnedScheme learned = model.learned();
    MmseAdapter adapter = model.adapter();
    if (adapter == null && !model.followsLink()) {
      return new Transfer(
          captured, fitted, UnaryOperator.identity(), fitted.channel().response(), job, maySolve);
    }
    UnaryOperator<Frames> front =
        adapter == null
            ? MmseAdapter.following(fitted, learned.trainedResponse(), learned)
            : adapter.forChips(ChipStatistics.of(learned));
    return new Transfer(captured, fitted, front, learned.trainedResponse(), job, maySolve);
  }

  /**
   * Adds the MMSE adapter. A linear filter cannot undo the LED's curve, so there are two designs:
   * for the taps behind the curve, and for the best linear fit. The one with fewer errors is kept.
   */
  private static Model withAdapter(
      Model model, FrameFit fit, LinkModel fitted, List<KnownFrames> training) {
    if (fitted.channel().curve().isStraight() || fitted.channel().learned() != null) {
      return model.adaptedTo(fitted);
    }
    return Stream.of(fitted, fit.plain(false))
        .map(model::adaptedTo)
        .min(
            Comparator.comparingLong(
                adapted ->
                    StepEvaluator.errors(
                        adapted.receiver(model.receivers().get(0), fitted), training)))
        .orElseThrow();
  }

  /** Whether a tenth of a room's energy or more falls outside the lags of the trained response. */
  private static boolean isCutOff(Fir room, Fir trained) {
    return Vectors.energy(room, trained.firstLag(), trained.lastLag()) < 0.9 * room.energy();
  }

  /** The same figures, for the model with a longer history. */
  public Adaptation withModel(Model other) {
    return new Adaptation(
        other,
        keptOld,
        frames,
        descentFrames,
        heldOutFrames,
        errorsBefore,
        errorsAfter,
        steps,
        provenance);
  }
}
