package org.luxrig.adapt;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Fir;

/**
 * A model adapted to a room. Its transmitter is the same as before.
 *
 * @param model the new model, or the old one if the new one did worse
 * @param frames the captured frames that were learnt from
 * @param descentFrames the frames that gradient descent ran on, simulated ones too
 * @param heldOutFrames the frames on which both receivers were judged
 */
public record Adaptation(
    Model model,
    boolean keptOld,
    int frames,
    long descentFrames,
    int heldOutFrames,
    long errorsBefore,
    long errorsAfter) {
  private static final int STRESS_ROUNDS = 16;

  public static Adaptation of(Model old, TrainingFrames frames, Method method, Job job) {
    LearnedScheme learned = old.learned();
    LinkModel fitted = frames.fit(learned);
    ChipStatistics chips = ChipStatistics.of(learned);
    boolean equalises = learned.expectedResponse(learned.receivers().get(0)).isEmpty();
    if (equalises && method == Method.MMSE) {
      job.progress()
          .warn(
              "this receiver has an MMSE equaliser of its own, so an adapter changes nothing; try"
                  + " --method transfer");
    }
    MmseAdapter adapter =
        method == Method.TRANSFER || equalises ? null : adapter(learned, frames, fitted);
    if (adapter == null
        && !equalises
        && isCutOff(fitted.channel().response(), learned.trainedResponse())) {
      job.progress()
          .warn(
              "this room's response is longer than the one that the network was trained on, so it"
                  + " misses part of each frame; try --method both, or train for this room");
    }
    long descentFrames = 0;
    if (method != Method.MMSE) {
      Transfer transfer =
          adapter == null
              ? new Transfer(
                  frames.lessons(),
                  fitted,
                  UnaryOperator.identity(),
                  fitted.channel().response(),
                  job)
              : new Transfer(
                  frames.lessons(), fitted, adapter.forChips(chips), adapter.trained(), job);
      Trained trained = learned.retrained(transfer);
      learned = trained.scheme();
      descentFrames = trained.frames();
    }
    Model adapted = new Model(learned, adapter, old.history());

    String name = old.receivers().get(0);
    Receiver before = old.receiver(name, fitted);
    Receiver after = adapted.receiver(name, fitted);
    long errorsBefore = errors(before, frames.heldOut(), old);
    long errorsAfter = errors(after, frames.heldOut(), old);
    boolean worse = errorsAfter > errorsBefore;
    if (errorsAfter == errorsBefore) {
      // Good receivers make no error in a few hundred frames. With twice the noise, they do.
      UniformRandomProvider random = job.random("stress", 0);
      double variance = fitted.channel().varianceAtLevel(chips.mean());
      long margin = 0;
      for (int round = 0; round < STRESS_ROUNDS; round++) {
        List<KnownFrames> stressed =
            frames.heldOut().stream()
                .map(b -> b.withFrames(b.frames().withNoise(variance, random)))
                .toList();
        margin += errors(after, stressed, old) - errors(before, stressed, old);
      }
      worse = margin > 0;
    }
    return new Adaptation(
        worse ? old : adapted,
        worse,
        TrainingFrames.count(frames.lessons()),
        descentFrames,
        TrainingFrames.count(frames.heldOut()),
        errorsBefore,
        errorsAfter);
  }

  /**
   * A filter cannot undo a curve. A network that was trained behind it needs only the taps put
   * right; one that was not does better with the best linear fit. The lessons tell which it is.
   */
  private static MmseAdapter adapter(
      LearnedScheme learned, TrainingFrames frames, LinkModel fitted) {
    ChipStatistics chips = ChipStatistics.of(learned);
    Function<LinkModel, MmseAdapter> design =
        link -> MmseAdapter.between(link.channel(), learned.trainedResponse(), chips);
    if (fitted.channel().curve().isStraight()) {
      return design.apply(fitted);
    }
    String name = learned.receivers().get(0);
    return Stream.of(fitted, frames.fit(learned, false))
        .map(design)
        .min(
            Comparator.comparingLong(
                adapter ->
                    errors(
                        new Model(learned, adapter, List.of()).receiver(name, fitted),
                        frames.lessons(),
                        learned)))
        .orElseThrow();
  }

  /** Whether a tenth of a room's energy or more falls outside the lags of the trained response. */
  private static boolean isCutOff(Fir room, Fir trained) {
    double seen =
        IntStream.rangeClosed(trained.firstLag(), trained.lastLag())
            .mapToDouble(lag -> Math.pow(room.at(lag), 2))
            .sum();
    return seen < 0.9 * room.energy();
  }

  /** The same figures, for the model with a longer history. */
  public Adaptation withModel(Model other) {
    return new Adaptation(
        other, keptOld, frames, descentFrames, heldOutFrames, errorsBefore, errorsAfter);
  }

  private static long errors(Receiver receiver, List<KnownFrames> bursts, Scheme scheme) {
    long errors = 0;
    int each = scheme.bitsPerFrame();
    for (KnownFrames burst : bursts) {
      byte[] decoded = receiver.decode(burst.frames());
      for (int first = 0; first < decoded.length; first += each) {
        errors +=
            Arrays.equals(decoded, first, first + each, burst.bits(), first, first + each) ? 0 : 1;
      }
    }
    return errors;
  }
}
