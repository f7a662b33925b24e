package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.neural.Trainer;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Training;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

/**
 * Simulates an O-OFDMNet on the channel that it is trained for, and runs gradient descent through
 * that.
 */
record NetDescent(NetSpec spec, Training training, TrainingChannel noise) {
  static final int SAMPLE_CHIPS = 1 << 16;
  private static final int PAPER_SYMBOLS = 100_000;

  /** The adapter follows the transmitter, so it is designed again this often in each stage. */
  private static final int ADAPTERS = 4;

  /**
   * One stage of training.
   *
   * @param peakWeight of the peak-to-average power in the loss
   * @param rate the learning rate for each step
   */
  record Stage(int batch, long steps, double peakWeight, LongToDoubleFunction rate) {}

  NetDescent withEbN0(double ebN0Db) {
    return new NetDescent(spec, training, noise.withEbN0(ebN0Db));
  }

  private Job job() {
    return training.job();
  }

  /** The calibrated link, if it has a learned model. */
  Optional<Channel> learned() {
    return Optional.ofNullable(noise.family().measured())
        .filter(channel -> channel.learned() != null);
  }

  /** The response that the receiver sees. A learned link's adapter takes that link's own out. */
  Fir response() {
    return learned().isPresent() ? Fir.identity() : noise.family().response();
  }

  /** Two networks as a modem. */
  NetModem joined(Network transmitter, Network receiver) {
    Function<Double, NetModem> with =
        ceiling -> new NetModem(spec, () -> transmitter, ceiling, () -> receiver, response());
    return with.apply(EndToEnd.ceiling(spec, sample(with.apply(1.0))));
  }

  private float[] sampleValues(NetModem modem) {
    return modem.map(RandomStreams.bits(job().random("sample", 0), SAMPLE_CHIPS * spec.bits()));
  }

  private float[] sample(NetModem modem) {
    return modem.modulate(sampleValues(modem));
  }

  double meanSquare(NetModem modem) {
    return EndToEnd.meanSquare(sample(modem));
  }

  Channel channel(NetModem modem) {
    return noise.at(meanSquare(modem));
  }

  /** Shifts a transmitter's outputs, in place, so that they have any dimming that was asked for. */
  void holdDimming(NetModem modem) {
    if (training.drive().holdsDimming()) {
      float[][] logits =
          Classifier.of(modem.transmitter())
              .outputs(new Fourier(spec.size()).signals(sampleValues(modem)));
      modem
          .transmitter()
          .shiftOutputs(new DimmingShift(spec.prefix(), training.drive().dimming()).solve(logits));
    }
  }

  /**
   * On a learned link, the adapter that the modem will have at the stated noise, or else at the
   * calibrated.
   */
  private Optional<FineEqualiser> adapter(NetModem modem) {
    return learned()
        .map(measured -> training.ebN0Db().isEmpty() ? measured : channel(modem))
        .map(
            inUse ->
                ThroughLearnedModel.adapter(
                    inUse, sample(modem), response(), job().random("adapter", 0)));
  }

  /** Random symbols of so many chips in all, as the receiver sees them. */
  TrainingSymbols draw(NetModem modem, int chips, String purpose) {
    UnaryOperator<Frames> front =
        adapter(modem)
            .<UnaryOperator<Frames>>map(
                filter -> frames -> frames.withSamples(filter.apply(frames.fine())))
            .orElse(UnaryOperator.identity());
    return TrainingSymbols.draw(
        modem, channel(modem), front, chips / spec.size(), job().random(purpose, 0));
  }

  /** The bit error rate of a modem's best receiver, on so many simulated chips. */
  double bestReceiverErrorRate(NetModem modem, int chips) {
    return ModemScheme.plain(modem)
        .simulatedErrorRate(
            ModemScheme.BEST, channel(modem), chips / spec.size(), job().random("validation", 0));
  }

  private DifferentiableLink link(Network transmitter, Network receiver) {
    if (learned().isEmpty()) {
      return new ThroughTaps(spec.prefix(), noise, job().workers());
    }
    Network dimmed = transmitter.copy();
    holdDimming(joined(dimmed, receiver));
    FineEqualiser adapter = adapter(joined(dimmed, receiver)).orElseThrow();
    return new ThroughLearnedModel(spec.prefix(), noise, adapter, response(), job().workers());
  }

  /** Trains two networks in place. The paper's recipe goes round a fixed set of symbols. */
  Trained run(
      Network transmitter, Network receiver, List<Stage> stages, Trainer.Statistics statistics) {
    long began = System.nanoTime();
    Modem mapper = joined(transmitter, receiver);
    long symbols = 0;
    for (int i = 0; i < stages.size(); i++) {
      Stage stage = stages.get(i);
      Job own = job().branch("stage", symbols);
      EndToEnd system =
          new EndToEnd(
              spec,
              training.drive(),
              new Trainer(transmitter, false, stage.batch, statistics, own.workers()),
              new Trainer(receiver, false, stage.batch, statistics, own.workers()));
      DifferentiableLink link = link(transmitter, receiver);
      for (long step = 0; step < stage.steps; step++) {
        if ((step + 1) % (1 + stage.steps / ADAPTERS) == 0) {
          link = link(transmitter, receiver);
        }
        UniformRandomProvider data =
            own.random(
                "symbols", training.paperRecipe() ? step % (PAPER_SYMBOLS / stage.batch) : step);
        system.step(
            link,
            mapper.map(RandomStreams.bits(data, stage.batch * mapper.bits())),
            stage.peakWeight,
            stage.rate.applyAsDouble(step),
            own.random("noise", step));
        own.progress().update("Training, stage " + (i + 1), (step + 1.0) / stage.steps);
      }
      symbols += stage.steps * stage.batch;
    }
    holdDimming(joined(transmitter, receiver));
    NetModem modem = joined(transmitter, receiver);
    return new Trained(
        new OOfdmNet(modem), symbols, (System.nanoTime() - began) / 1e9, ebN0Db(modem));
  }

  /** Trains a copy of a modem's receiver, behind its unchanged transmitter. */
  Trained runOnReceiver(NetModem start, List<Stage> stages) {
    long began = System.nanoTime();
    Network receiver = start.receiver().copy();
    DifferentiableLink link = link(start.transmitter(), receiver);
    Fourier fourier = new Fourier(spec.size());
    int batch = stages.get(0).batch;
    long steps = stages.stream().mapToLong(Stage::steps).sum();
    Trainer trainer =
        new Trainer(receiver, false, batch, Trainer.Statistics.STORED, job().workers());
    long done = 0;
    for (Stage stage : stages) {
      for (long step = 0; step < stage.steps; step++) {
        UniformRandomProvider random = job().random("receiver's symbols", done++);
        float[] values = start.map(RandomStreams.bits(random, batch * start.bits()));
        float[][] windows = link.send(start.modulate(values), random).windows();
        trainer.backward(
            EndToEnd.reconstruction(
                trainer.forward(windows), fourier.signals(values), new double[1]));
        trainer.update(stage.rate.applyAsDouble(step));
        job().progress().update("Training the receiver", (double) done / steps);
      }
    }
    NetModem modem = start.withReceiver(receiver, response());
    return new Trained(
        new OOfdmNet(modem), steps * batch, (System.nanoTime() - began) / 1e9, ebN0Db(modem));
  }

  /**
   * The Eb/N0 at which a modem is trained. At a peak drive it depends on the modem's own energy.
   */
  double ebN0Db(NetModem modem) {
    return noise.followsTheChips()
        ? noise.ebN0Db()
        : channel(modem).ebN0Db(meanSquare(modem) / spec.bits());
  }
}
