package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.InputException;
import org.luxrig.channel.Channel;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.descent.BestSoFar;
import org.luxrig.internal.descent.TrainingNoise;
import org.luxrig.neural.Network;
import org.luxrig.neural.Schedule;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Provenance;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;

/**
 * The three recipes for an O-OFDMNet. Each has two stages, of which only the first weighs peak
 * power.
 */
final class NetTraining {
  private static final double PEAK_WEIGHT = 1e-3;

  /** The paper trains where the bit error rate is from 1e-3 to 1e-2. */
  private static final double TRAINING_BER = 5e-3;

  private static final int VALIDATION_CHIPS = 1 << 19;
  private static final int BATCH = 512;
  private static final long FAST_SYMBOLS = 1_000_000;
  private static final double FAST_RATE = 6e-4;

  /** A closed form is further from the best on a link that is not linear, so steps are larger. */
  private static final double LEARNED_LINK_RATE = 6e-3;

  private static final long LEARNED_SYMBOLS_PER_BIT = 2_000_000;
  private static final double LEARNED_RATE = 1e-2;
  private static final long PAPER_SYMBOLS_PER_BIT = 100_000_000;

  /**
   * Training is kept only if it lowers the validation error to this fraction, since a smaller gain
   * may be chance.
   */
  private static final double ERROR_TO_BEAT = 0.97;

  private final NetSpec spec;
  private final Training training;
  private final Job job;
  private final NetDescent descent;

  private NetTraining(NetSpec spec, Training training) {
    this.spec = spec;
    this.training = training;
    job = training.job();
    double papersDb = spec.bits() == 1 ? 8 : 13;
    double[] even = LevelDesign.even(spec.bits(), LedCurve.STRAIGHT);
    descent =
        new NetDescent(
            spec,
            training,
            new TrainingChannel(
                training.channel(),
                spec.bits(),
                training.ebN0Db().stream().findFirst().orElse(papersDb),
                training.drive().peakLimited() ? StatUtils.sumSq(even) / even.length : Double.NaN));
  }

  static Trained train(NetSpec spec, Training training) {
    if (training.ebN0Db().size() > 1) {
      throw new InputException("--ebn0: O-OFDMNet trains at one Eb/N0; give one, or leave it out");
    }
    if (training.drive().holdsDimming() && !Double.isNaN(spec.clipDb())) {
      throw new InputException(
          "--dimming cannot be held beside clip, which scales the chips to their own power; leave"
              + " one out");
    }
    NetTraining recipes = new NetTraining(spec, training);
    spec.prefix().warning(recipes.descent.response()).ifPresent(training.job().progress()::warn);
    if (training.learnedRecipe()) {
      return recipes.learned();
    }
    return training.paperRecipe() ? recipes.paper() : recipes.fast();
  }

  private long symbols(long usual) {
    return training.frames() > 0 ? training.frames() : usual;
  }

  /** Table IV. A budget of symbols shortens both stages in proportion. */
  private Trained paper() {
    long whole = spec.bits() * PAPER_SYMBOLS_PER_BIT;
    long symbols = symbols(whole);
    List<NetDescent.Stage> stages =
        List.of(
            new NetDescent.Stage(1000, Math.max(1, symbols / 1000), PEAK_WEIGHT, step -> 1e-3),
            new NetDescent.Stage(
                2000, Math.max(1, Math.round(1000.0 * symbols / whole)), 0, step -> 1e-4));
    Network transmitter = Network.initial(spec.transmitter(seed(0)));
    Network receiver = Network.initial(spec.receiver(seed(1)));
    return byDescentAlone(descent.run(transmitter, receiver, stages, Trainer.Statistics.OF_BATCH));
  }

  private Trained learned() {
    SparseStart start = new SparseStart(spec, job.random("weights", 0));
    Fir response = descent.response();
    int peak = response.firstLag() - response.alignedTo(Fir.identity()).firstLag();
    // PAM only sets the level of the noise. None of its weights are used.
    NetDescent noisy =
        atTrainingLevel(pam(LevelDesign.even(spec.bits(), training.channel().curve())));
    return byDescentAlone(
        noisy.run(
            start.transmitter(),
            start.receiver(peak - spec.prefix().delay(response)),
            stages(symbols(spec.bits() * LEARNED_SYMBOLS_PER_BIT), LEARNED_RATE),
            Trainer.Statistics.OF_BATCH));
  }

  private static Trained byDescentAlone(Trained trained) {
    return trained.madeBy(
        Provenance.descended(Provenance.Part.TRANSMITTER, trained.frames()),
        Provenance.descended(Provenance.Part.RECEIVER, trained.frames()));
  }

  private Trained fast() {
    boolean asPaper = descent.learned().isEmpty() && training.drive().equals(Training.Drive.ENERGY);
    NetModem sending =
        pam(
            asPaper
                ? LevelDesign.even(spec.bits(), training.channel().curve())
                : LevelDesign.of(descent.noise(), training.drive(), job));
    NetDescent noisy = atTrainingLevel(sending);
    NetModem start = withSolvedReceiver(sending, noisy);
    List<NetDescent.Stage> stages =
        stages(symbols(FAST_SYMBOLS), descent.learned().isEmpty() ? FAST_RATE : LEARNED_LINK_RATE);
    Trained trained =
        noisy.run(
            start.transmitter().copy(), start.receiver().copy(), stages, Trainer.Statistics.STORED);
    long frames = trained.frames();
    double seconds = trained.descentSeconds();
    // Descent may move the transmitter away from PAM, which then loses its sequence detector.
    boolean keepsPam =
        descent.learned().isPresent()
            && noisy.bestReceiverErrorRate(modem(trained), VALIDATION_CHIPS)
                >= ERROR_TO_BEAT * noisy.bestReceiverErrorRate(start, VALIDATION_CHIPS);
    if (keepsPam) {
      trained = noisy.runOnReceiver(start, stages);
      frames += trained.frames();
      seconds += trained.descentSeconds();
    }
    BestSoFar<NetModem> best =
        new BestSoFar<>(start, errorRate(start, noisy, VALIDATION_CHIPS), ERROR_TO_BEAT);
    long kept =
        best.offer(modem(trained), errorRate(modem(trained), noisy, VALIDATION_CHIPS))
            ? trained.frames()
            : 0;
    return new Trained(
            new OOfdmNet(best.get()), frames, seconds, noisy.ebN0Db(best.get()), null, kept)
        .madeBy(
            Provenance.designed(Provenance.Part.TRANSMITTER),
            Provenance.descended(Provenance.Part.TRANSMITTER, keepsPam ? 0 : kept),
            Provenance.solved(Provenance.Part.RECEIVER),
            Provenance.descended(Provenance.Part.RECEIVER, kept));
  }

  private static NetModem modem(Trained trained) {
    return ((OOfdmNet) trained.scheme()).converters();
  }

  /** Both stages under one falling learning rate. At a peak drive, peak power costs nothing. */
  private List<NetDescent.Stage> stages(long symbols, double peakRate) {
    long steps = Math.max(2, symbols / BATCH);
    long first = steps * 3 / 4;
    LongToDoubleFunction rate = step -> peakRate * Schedule.cosine(step, steps);
    return List.of(
        new NetDescent.Stage(BATCH, first, training.drive().peakLimited() ? 0 : PEAK_WEIGHT, rate),
        new NetDescent.Stage(BATCH, steps - first, 0, step -> rate.applyAsDouble(first + step)));
  }

  /** A modem that sends Gray PAM on these levels, and has no receiver yet. */
  private NetModem pam(double[] levels) {
    return descent.joined(
        NetInitialiser.transmitter(spec, levels, seed(0)), Network.initial(spec.receiver(seed(1))));
  }

  /**
   * The descent at the stated Eb/N0, or else where a solved receiver makes enough errors to learn
   * from. A learned link is never made quieter than it is.
   */
  private NetDescent atTrainingLevel(NetModem sending) {
    if (!training.ebN0Db().isEmpty()) {
      return descent;
    }
    double ownDb =
        descent
            .learned()
            .map(
                link ->
                    descent.noise().ebN0Db()
                        + 10
                            * Math.log10(
                                descent.channel(sending).darkVariance() / link.darkVariance()))
            .orElse(Double.NaN);
    DoubleUnaryOperator errorRate =
        db ->
            errorRate(
                withSolvedReceiver(sending, descent.withEbN0(db)),
                descent.withEbN0(db),
                NetDescent.SAMPLE_CHIPS);
    if (Double.isNaN(ownDb)) {
      return descent.withEbN0(trainingLevel(errorRate, 0, 45));
    }
    return descent.withEbN0(
        errorRate.applyAsDouble(ownDb) > TRAINING_BER
            ? ownDb
            : trainingLevel(errorRate, ownDb - 40, ownDb));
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

  private NetModem withSolvedReceiver(NetModem sending, NetDescent noisy) {
    Channel link = noisy.channel(sending);
    Channel channel = link.withResponse(descent.response()).withLearned(link.learned());
    TrainingSymbols examples = noisy.draw(sending, NetDescent.SAMPLE_CHIPS, "start");
    return sending.withReceiver(
        NetInitialiser.receiver(spec, channel, examples, seed(1)), descent.response());
  }

  private static double errorRate(NetModem modem, NetDescent noisy, int chips) {
    return noisy.draw(modem, chips, "validation").bitErrorRate(modem);
  }
}
