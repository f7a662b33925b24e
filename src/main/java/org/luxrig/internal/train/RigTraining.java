package org.luxrig.internal.train;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.adapt.TrainingFrames;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.CommandLineText;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.refit.FrameFit;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.internal.results.TaskProgress;
import org.luxrig.lab.Train;
import org.luxrig.link.Link;
import org.luxrig.link.Station;
import org.luxrig.run.RunFolder;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;

/**
 * Trains a transmitter over the air. The first round trains on a calibration. Each later round fits
 * the link's model to the best codewords so far, as they really arrive, and trains again. Every
 * round ends by counting errors on fresh frames, and the rounds go on while those fall.
 *
 * @param baseline a model to count first, which is kept if no round beats it
 * @param maxFrames of each count, or 0 for {@link #COUNTED_SECONDS} on the air
 */
public record RigTraining(
    TrainingPlan plan, @Nullable Model baseline, int mostRounds, long minErrors, long maxFrames) {
  public static final int USUAL_ROUNDS = 4;

  private static final double COUNTED_SECONDS = 30;
  private static final int MOST_COUNTED_CHIPS = 1 << 22;
  private static final double FITTED_SECONDS = 10;
  private static final int MOST_FITTED_CHIPS = 1 << 17;

  /** A finished round as the ledger holds it. The component names are part of the run format. */
  private record Stored(
      TrainingRound round, String file, long frames, double descentSeconds, double ebN0Db) {}

  /** The usual rounds and counts. */
  public static RigTraining of(String spec, @Nullable Model baseline, double dimming) {
    TrainingPlan plan =
        new TrainingPlan(spec, Train.Recipe.FAST, new Training.Drive(true, dimming), List.of(), 0);
    return new RigTraining(plan, baseline, USUAL_ROUNDS, StopRule.DEFAULT_ERRORS, 0);
  }

  /** Opens the rig, trains, and closes it again. */
  public ModelTraining run(String rig, TaskLedger ledger, Job job) {
    plan.checkDuration(job);
    try (Station station = Station.open(rig, job.progress())) {
      return run(station, ledger, job);
    }
  }

  /** Does the rounds that the ledger does not hold yet, and returns the best measured model. */
  public ModelTraining run(Station station, TaskLedger ledger, Job whole) {
    Job job = DistinctWarnings.of(whole);
    List<TrainingRound> rounds = new ArrayList<>();
    ModelTraining best = null;
    if (baseline != null) {
      best =
          round(
              0,
              own -> new ModelTraining(baseline, 0, 0, Double.NaN, List.of()),
              station,
              ledger,
              job);
      rounds.addAll(best.rounds());
      if (rounds.get(0).tally().frameErrors() == 0) {
        job.progress()
            .warn(
                "the given model made no errors, so no round could beat it, and none is trained;"
                    + " lower the amplitude, raise the symbol rate, or count more frames");
        return best;
      }
    }
    Model latest = null;
    for (int number = 1; number <= mostRounds; number++) {
      Model earlier = latest;
      ModelTraining done;
      try {
        done = round(number, own -> train(station, earlier, own, job), station, ledger, job);
      } catch (NoSignalException e) {
        if (earlier == null) {
          throw e;
        }
        job.progress()
            .warn(
                "round %d is given up, and the best before it is kept: %s"
                    .formatted(number, e.getMessage()));
        break;
      }
      TrainingRound round = done.rounds().get(0);
      rounds.add(round);
      boolean gained = Collections.min(rounds, TrainingRound.FEWEST_ERRORS).equals(round);
      best = gained ? done : best;
      if (!gained || round.tally().frameErrors() == 0) {
        break;
      }
      latest = done.model();
    }
    ModelTraining kept = Objects.requireNonNull(best);
    return new ModelTraining(
        kept.model(), kept.frames(), kept.descentSeconds(), kept.ebN0Db(), List.copyOf(rounds));
  }

  private ModelTraining round(
      int number, Function<Job, ModelTraining> make, Station station, TaskLedger ledger, Job job) {
    TaskLedger entry = ledger.part("round-" + number);
    ModelTraining done = restore(entry).orElse(null);
    if (done == null) {
      long began = System.nanoTime();
      Job own = TaskProgress.prefixed(job.branch("round", number), "Round " + number + ": ");
      ModelTraining made = make.apply(own);
      SchemeSetup setup = strongest(made.model());
      Tally tally = count(station, setup, own.branch("count", 0));
      TrainingRound round =
          new TrainingRound(
              number,
              setup.receiver(),
              tally,
              ChipStatistics.of(made.model()).mean(),
              (System.nanoTime() - began) / 1e9);
      if (entry.isPersistent()) {
        String file = entry.store(ModelFile.bytesOf(made.model()), ".model");
        entry.saveResult(
            new Stored(round, file, made.frames(), made.descentSeconds(), made.ebN0Db()));
      }
      done =
          new ModelTraining(
              made.model(), made.frames(), made.descentSeconds(), made.ebN0Db(), List.of(round));
    }
    job.progress().update(done.rounds().get(0).summary(), 1);
    return done;
  }

  private static Optional<ModelTraining> restore(TaskLedger entry) {
    return entry
        .result(Stored.class)
        .filter(stored -> Files.exists(RunFolder.within(entry.folder(), stored.file)))
        .map(
            stored ->
                new ModelTraining(
                    Schemes.open(RunFolder.within(entry.folder(), stored.file).toString())
                        .asModel()
                        .orElseThrow(),
                    stored.frames,
                    stored.descentSeconds,
                    stored.ebN0Db,
                    List.of(stored.round)));
  }

  /**
   * Transmitters are compared under the receiver that a calibration gives, which needs no adapting.
   */
  public static SchemeSetup strongest(Model model) {
    String receiver =
        Stream.of("ml", "best").filter(model.receivers()::contains).findFirst().orElse(null);
    return SchemeSetup.of(model.spec(), model, receiver, null);
  }

  /** Trains on a new calibration, or on a fit to an earlier model's frames. */
  private ModelTraining train(Station station, @Nullable Model earlier, Job own, Job whole) {
    CalibratedRig rig = CalibratedRig.calibrate(station, own);
    Channel measured = rig.calibration().channel();
    if (earlier != null) {
      int frames =
          Math.max(
              TrainingFrames.LEAST, framesIn(station, earlier, FITTED_SECONDS, MOST_FITTED_CHIPS));
      TrainingFrames arrived = rig.trainingFrames(strongest(earlier), frames, own);
      measured = new FrameFit(earlier, arrived.lessons()).link().channel();
    }
    ChannelFamily family = ChannelFamily.around(measured);
    ModelTraining.checkNoise(plan, station.name(), family, own);
    Trained trained = plan.train(family, earlier == null ? null : earlier.learned(), own);
    CommandLineText command =
        plan.addTo(
                new CommandLineText("train", trained.scheme().spec()).with("--rig", station.name()))
            .with("--rounds", mostRounds)
            .with("--min-errors", minErrors)
            .with("--max-frames", maxFrames > 0 ? maxFrames : null);
    return ModelTraining.of(trained, family, command.origin(whole));
  }

  /** The room may have drifted during training, so the count has a calibration of its own. */
  private Tally count(Station station, SchemeSetup setup, Job job) {
    long frames =
        maxFrames > 0
            ? maxFrames
            : framesIn(station, setup.scheme(), COUNTED_SECONDS, MOST_COUNTED_CHIPS);
    Link link = CalibratedRig.calibrate(station, job).link(setup);
    Tally tally =
        setup.counter(link).count(new StopRule(minErrors, frames), job, "Counting errors").tally();
    if (tally.lostBursts() == tally.bursts()) {
      throw new NoSignalException(
          station.name()
              + ": no burst found: every one was lost. Keep the beam clear, and try again");
    }
    return tally;
  }

  private static int framesIn(Station station, Scheme scheme, double seconds, int mostChips) {
    return 1 + (int) Math.min(mostChips, seconds * station.symbolRateHz()) / scheme.chipsPerFrame();
  }
}
