package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;

/** O-OFDMNet's two networks as a modem. Each is frozen when it is first used. */
final class NetModem implements Modem {
  /** Keeps a sigmoid's slope from being a denormal number, which is slow. */
  private static final float LARGEST_LOGIT = 16;

  private final NetSpec spec;
  private final List<Carrier> carriers;
  private final Fourier fourier;
  private final Supplier<Network> transmitter;
  private final Supplier<Network> receiver;
  private final double ceiling;
  private final Fir trainedResponse;
  private @Nullable Classifier frozenTransmitter;

  /**
   * Joins two networks.
   *
   * @param ceiling the transmitter's output at which it is clipped, which is full drive
   */
  NetModem(
      NetSpec spec,
      Supplier<Network> transmitter,
      double ceiling,
      Supplier<Network> receiver,
      Fir trainedResponse) {
    this.spec = spec;
    this.transmitter = transmitter;
    this.ceiling = ceiling;
    this.receiver = receiver;
    this.trainedResponse = trainedResponse;
    carriers = spec.carriers();
    fourier = new Fourier(spec.size());
  }

  /** The same transmitter with another receiver. */
  NetModem withReceiver(Network other, Fir response) {
    NetModem changed = new NetModem(spec, transmitter, ceiling, () -> other, response);
    changed.frozenTransmitter = frozenTransmitter();
    return changed;
  }

  NetSpec spec() {
    return spec;
  }

  Network transmitter() {
    return transmitter.get();
  }

  Network receiver() {
    return receiver.get();
  }

  double ceiling() {
    return ceiling;
  }

  Fir trainedResponse() {
    return trainedResponse;
  }

  @Override
  public List<Carrier> carriers() {
    return carriers;
  }

  @Override
  public int size() {
    return spec.size();
  }

  @Override
  public int prefix() {
    return spec.prefix().chips();
  }

  static float sigmoid(float logit) {
    return (float) (1 / (1 + Math.exp(-Math.max(-LARGEST_LOGIT, Math.min(LARGEST_LOGIT, logit)))));
  }

  private synchronized Classifier frozenTransmitter() {
    if (frozenTransmitter == null) {
      frozenTransmitter = Classifier.of(transmitter.get());
    }
    return frozenTransmitter;
  }

  @Override
  public float[] modulate(float[] values) {
    float[][] signals = fourier.signals(values);
    float[] chips = new float[signals.length * spec.prefix().stride()];
    frozenTransmitter()
        .run(
            signals,
            (symbol, outputs) -> {
              for (int n = 0; n < outputs.length; n++) {
                outputs[n] = Math.min(1, sigmoid(outputs[n]) / (float) ceiling);
              }
              spec.prefix().put(outputs, chips, symbol);
            });
    return chips;
  }

  /** What the receiver sees of some frames. */
  float[][] windows(Frames frames) {
    return spec.prefix().windows(frames, spec.prefix().delay(trainedResponse));
  }

  @Override
  public Function<Frames, float[]> demodulator(String name, LinkModel link, ChipStatistics chips) {
    Classifier frozen = Classifier.of(receiver.get());
    int delay = spec.prefix().delay(trainedResponse);
    return frames -> estimate(frozen, spec.prefix().windows(frames, delay));
  }

  float[] estimate(Classifier frozen, float[][] windows) {
    float[] values = new float[windows.length * 2 * size()];
    frozen.run(windows, (symbol, signal) -> fourier.putSymbol(signal, values, symbol));
    return values;
  }
}
