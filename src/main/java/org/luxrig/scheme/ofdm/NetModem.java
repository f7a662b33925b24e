package org.luxrig.scheme.ofdm;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MmseAdapter;
import org.luxrig.signal.Fir;

/** O-OFDMNet's two networks as a modem. Each is frozen for inference when it is first used. */
final class NetModem implements Modem {
  /** Keeps a sigmoid's slope from being a denormal number, which is slow. */
  private static final float LARGEST_LOGIT = 16;

  private static final int STEPS = 128;
  private static final float[] SIGMOID = sigmoids();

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

  /** A tabulated sigmoid, accurate to a millionth, which is far finer than any LED's driver. */
  private static float tabulated(float logit) {
    float place =
        (Math.max(-LARGEST_LOGIT, Math.min(LARGEST_LOGIT, logit)) + LARGEST_LOGIT) * STEPS;
    int below = (int) place;
    return SIGMOID[below] + (place - below) * (SIGMOID[below + 1] - SIGMOID[below]);
  }

  private static float[] sigmoids() {
    return Vectors.of(
        2 * (int) LARGEST_LOGIT * STEPS + 2, i -> sigmoid((float) i / STEPS - LARGEST_LOGIT));
  }

  private synchronized Classifier frozenTransmitter() {
    if (frozenTransmitter == null) {
      frozenTransmitter =
          Classifier.of(transmitter.get()).between(fourier::signal, UnaryOperator.identity());
    }
    return frozenTransmitter;
  }

  @Override
  public float[] modulate(float[] values) {
    float[][] symbols = fourier.symbols(values);
    float[] chips = new float[symbols.length * spec.prefix().stride()];
    float gain = (float) (1 / ceiling);
    frozenTransmitter()
        .run(
            symbols,
            (symbol, outputs) -> {
              for (int n = 0; n < outputs.length; n++) {
                outputs[n] = Math.min(1, tabulated(outputs[n]) * gain);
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
  public Optional<Function<Frames, float[]>> sequenceDetector(LinkModel link) {
    return ChipLevels.of(this).map(levels -> levels.detector(link));
  }

  @Override
  public Function<Frames, float[]> demodulator(String name, LinkModel link, ModemScheme scheme) {
    Classifier frozen = frozenReceiver();
    int delay = spec.prefix().delay(trainedResponse);
    UnaryOperator<Frames> adapter =
        name.equals(ModemScheme.BEST)
            ? MmseAdapter.following(link, trainedResponse, scheme)
            : UnaryOperator.identity();
    return frames -> estimate(frozen, spec.prefix().windows(adapter.apply(frames), delay));
  }

  /** From a window of samples straight to its symbol. */
  Classifier frozenReceiver() {
    return Classifier.of(receiver.get()).between(UnaryOperator.identity(), fourier::symbol);
  }

  float[] estimate(Classifier frozen, float[][] windows) {
    float[] values = new float[windows.length * 2 * size()];
    frozen.run(
        windows,
        (index, symbol) ->
            System.arraycopy(symbol, 0, values, index * symbol.length, symbol.length));
    return values;
  }
}
