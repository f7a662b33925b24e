package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.internal.descent.BestSoFar;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.RandomStreams;

/** How an O-OFDMNet is trained: in two stages, of which only the first weighs peak power. */
final class NetTraining {
  private static final double PEAK_WEIGHT = 1e-3;

  /** The paper trains where the bit error rate is from 1e-3 to 1e-2. */
  private static final double TRAINING_BER = 5e-3;

  private static final int START_CHIPS = 1 << 16;
  private static final int VALIDATION_CHIPS = 1 << 19;
  private static final int FAST_BATCH = 512;
  private static final long FAST_SYMBOLS = 1_000_000;
  private static final double FAST_RATE = 6e-4;

  /**
   * Training is kept only if it lowers the validation error to this fraction, since a smaller gain
   * may be chance.
   */
  private static final double ERROR_TO_BEAT = 0.97;

  private static final int PAPER_SYMBOLS = 100_000;

  /**
   * One stage of training.
   *
   * @param rate the learning rate for each step
   */
  private record Stage(int batch, long steps, double peakWeight, LongToDoubleFunction rate) {}

  private final NetSpec spec;
  private final ChannelFamily family;
  private final Job job;

  private NetTraining(NetSpec spec, Training training) {
    this.spec = spec;
    family = training.channel();
    job = training.job();
  }

  static Trained train(NetSpec spec, Training training) {
    if (training.ebN0Db().size() > 1) {
      throw new InputException("--ebn0: O-OFDMNet trains at one Eb/N0; give one, or leave it out");
    }
    spec.prefix().warning(training.channel().response()).ifPresent(training.job().progress()::warn);
    NetTraining recipes = new NetTraining(spec, training);
    Optional<Double> stated = training.ebN0Db().stream().findFirst();
    return training.paperRecipe()
        ? recipes.paper(stated.orElse(spec.bits() == 1 ? 8.0 : 13.0), training.frames())
        : recipes.fast(stated, training.frames());
  }

  /** Table IV. A budget of symbols shortens both stages in proportion. */
  private Trained paper(double ebN0Db, long budget) {
    long whole = 1000L * spec.bits() * PAPER_SYMBOLS;
    long symbols = budget > 0 ? budget : whole;
    Network transmitter = Network.initial(spec.transmitter(seed(0)));
    Network receiver = Network.initial(spec.receiver(seed(1)));
    long lastSteps = Math.max(1, Math.round(20.0 * PAPER_SYMBOLS * symbols / whole / 2000));
    List<Stage> stages =
        List.of(
            new Stage(1000, Math.max(1, symbols / 1000), PEAK_WEIGHT, step -> 1e-3),
            new Stage(2000, lastSteps, 0, step -> 1e-4));
    return descend(transmitter, receiver, ebN0Db, stages, true);
  }

  private Trained fast(Optional<Double> statedDb, long budget) {
    Network transmitter = NetInitialiser.transmitter(spec, family.curve(), seed(0));
    NetModem sending = joined(transmitter, Network.initial(spec.receiver(seed(1))));
    double ebN0Db =
        statedDb.orElseGet(
            () ->
                trainingLevel(
                    level -> errorRate(started(sending, level), level, START_CHIPS), 0, 45));
    NetModem start = started(sending, ebN0Db);
    long steps = Math.max(2, (budget > 0 ? budget : FAST_SYMBOLS) / FAST_BATCH);
    long first = steps * 3 / 4;
    LongToDoubleFunction rate = step -> FAST_RATE * Schedule.cosine(step, steps);
    Stage withPeaks = new Stage(FAST_BATCH, first, PEAK_WEIGHT, rate);
    Stage without =
        new Stage(FAST_BATCH, steps - first, 0, step -> rate.applyAsDouble(first + step));
    List<Stage> stages = List.of(withPeaks, without);
    Trained trained = descend(transmitter.copy(), start.receiver().copy(), ebN0Db, stages, false);
    BestSoFar<LearnedScheme> best =
        new BestSoFar<>(
            new OOfdmNet(start), errorRate(start, ebN0Db, VALIDATION_CHIPS), ERROR_TO_BEAT);
    best.offer(
        trained.scheme(),
        errorRate(((OOfdmNet) trained.scheme()).converters(), ebN0Db, VALIDATION_CHIPS));
    return new Trained(best.get(), trained.frames(), trained.descentSeconds(), ebN0Db);
  }

  /** The level, in decibels, at which an error rate falls to the one to train at. */
  static double trainingLevel(DoubleUnaryOperator errorRate, double low, double high) {
    TrainingNoise found =
        TrainingNoise.search(low, high, 0.4, db -> errorRate.applyAsDouble(db) > TRAINING_BER);
    return Math.round(found.noisyDb() + found.quietDb()) / 2.0;
  }

  private long seed(int network) {
    return job.random("weights", network).nextLong();
  }

  private NetModem joined(Network transmitter, Network receiver) {
    Function<Double, NetModem> with =
        ceiling ->
            new NetModem(spec, () -> transmitter, ceiling, () -> receiver, family.response());
    return with.apply(EndToEnd.ceiling(spec, sample(with.apply(1.0))));
  }

  private float[] sample(NetModem modem) {
    return modem.modulate(
        modem.map(RandomStreams.bits(job.random("sample", 0), START_CHIPS * spec.bits())));
  }

  private Channel channel(NetModem modem, double ebN0Db) {
    return EndToEnd.channel(spec, family, ebN0Db, EndToEnd.meanSquare(sample(modem)));
  }

  private NetModem started(NetModem sending, double ebN0Db) {
    Channel channel = channel(sending, ebN0Db);
    TrainingSymbols examples = draw(sending, channel, START_CHIPS, "start");
    return sending.withReceiver(
        NetInitialiser.receiver(spec, channel, examples, seed(1)), family.response());
  }

  private TrainingSymbols draw(NetModem modem, Channel channel, int chips, String purpose) {
    int count = chips / spec.size();
    return TrainingSymbols.draw(
        modem, channel, UnaryOperator.identity(), count, job.random(purpose, 0));
  }

  private double errorRate(NetModem modem, double ebN0Db, int chips) {
    return draw(modem, channel(modem, ebN0Db), chips, "validation").bitErrorRate(modem);
  }

  /**
   * Trains two networks in place.
   *
   * @param asPaper whether to go round a fixed set of symbols, with each batch's own statistics
   */
  private Trained descend(
      Network transmitter, Network receiver, double ebN0Db, List<Stage> stages, boolean asPaper) {
    long began = System.nanoTime();
    Modem mapper = joined(transmitter, receiver);
    Trainer.Statistics statistics =
        asPaper ? Trainer.Statistics.OF_BATCH : Trainer.Statistics.STORED;
    long symbols = 0;
    for (Stage stage : stages) {
      Job own = job.branch("stage", symbols);
      EndToEnd system =
          new EndToEnd(
              spec,
              family,
              ebN0Db,
              new Trainer(transmitter, false, stage.batch, statistics, job.workers()),
              new Trainer(receiver, false, stage.batch, statistics, job.workers()));
      for (long step = 0; step < stage.steps; step++) {
        UniformRandomProvider data =
            own.random("symbols", asPaper ? step % (PAPER_SYMBOLS / stage.batch) : step);
        system.step(
            mapper.map(RandomStreams.bits(data, stage.batch * mapper.bits())),
            stage.peakWeight,
            stage.rate.applyAsDouble(step),
            own.random("noise", step));
        job.progress()
            .update(
                symbols == 0 ? "Training, stage 1" : "Training, stage 2",
                (step + 1.0) / stage.steps);
      }
      symbols += stage.steps * stage.batch;
    }
    return new Trained(
        new OOfdmNet(joined(transmitter, receiver)),
        symbols,
        (System.nanoTime() - began) / 1e9,
        ebN0Db);
  }
}
