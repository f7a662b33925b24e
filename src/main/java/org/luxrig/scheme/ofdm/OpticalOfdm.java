package org.luxrig.scheme.ofdm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.jtransforms.fft.FloatFFT_1D;
import org.luxrig.channel.LedCurve;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * OFDM that Hermitian symmetry makes real, and clipping at zero makes positive. With a bias it is
 * DCO-OFDM. Without one, each layer is clipped alone, which halves its own subcarriers and disturbs
 * only those of later layers: ACO-OFDM has one layer, and layered ACO-OFDM more.
 */
final class OpticalOfdm implements Modem {
  private static final int TRIAL_CHIPS = 1 << 16;

  private final CyclicPrefix prefix;
  private final List<Carrier> carriers;

  /** Which carriers each layer has. */
  private final List<Span> layers = new ArrayList<>();

  /** The bias in standard deviations, or 0 for clipped layers. */
  private final double bias;

  private final FloatFFT_1D transform;

  /** The drive for a unit of the signal. */
  private final double scale;

  /**
   * Builds a modem.
   *
   * @param clipDb how far full drive lies above the signal's root mean square
   */
  OpticalOfdm(CyclicPrefix prefix, List<List<Carrier>> layered, double bias, double clipDb) {
    this.prefix = prefix;
    this.bias = bias;
    carriers = layered.stream().flatMap(List::stream).toList();
    for (List<Carrier> layer : layered) {
      int first = layers.isEmpty() ? 0 : layers.get(layers.size() - 1).to();
      layers.add(new Span(first, first + layer.size()));
    }
    transform = new FloatFFT_1D(prefix.size());
    double[] deviations = layers.stream().mapToDouble(this::deviation).toArray();
    double squares = StatUtils.sumSq(deviations);
    double meanSquare =
        bias > 0
            ? squares * biasedMeanSquare(bias)
            : squares / 2 + (Math.pow(StatUtils.sum(deviations), 2) - squares) / (2 * Math.PI);
    scale = Math.pow(10, -clipDb / 20) / Math.sqrt(meanSquare);
  }

  /** The mean square of a standard Gaussian that is raised by a bias and clipped at zero. */
  static double biasedMeanSquare(double bias) {
    NormalDistribution normal = new NormalDistribution(null, 0, 1);
    return (1 + bias * bias) * normal.cumulativeProbability(bias) + bias * normal.density(bias);
  }

  /** A layer's standard deviation before it is clipped. */
  private double deviation(Span layer) {
    return Math.sqrt(
        2
            * carriers.subList(layer.from(), layer.to()).stream().mapToDouble(Carrier::power).sum()
            / size());
  }

  @Override
  public List<Carrier> carriers() {
    return carriers;
  }

  @Override
  public int size() {
    return prefix.size();
  }

  @Override
  public int prefix() {
    return prefix.chips();
  }

  @Override
  public float[] modulate(float[] values) {
    return clipped(unclipped(values));
  }

  private static float[] clipped(float[] drives) {
    float[] levels = new float[drives.length];
    for (int n = 0; n < levels.length; n++) {
      levels[n] = Math.max(0, Math.min(1, drives[n]));
    }
    return levels;
  }

  /** The drive that an LED with no limits would get. */
  private float[] unclipped(float[] values) {
    int symbolValues = 2 * carriers.size();
    float[] chips = new float[values.length / symbolValues * prefix.stride()];
    float[] sum = new float[size()];
    float[] signal = new float[size()];
    float offset = (float) (scale * bias * deviation(layers.get(0)));
    for (int symbol = 0; symbol < values.length / symbolValues; symbol++) {
      Arrays.fill(sum, offset);
      for (Span layer : layers) {
        synthesise(layer, values, symbol * symbolValues, signal);
        for (int n = 0; n < sum.length; n++) {
          sum[n] += (float) scale * signal[n];
        }
      }
      prefix.put(sum, chips, symbol);
    }
    return chips;
  }

  private void synthesise(Span layer, float[] values, int first, float[] signal) {
    Arrays.fill(signal, 0);
    for (int c = layer.from(); c < layer.to(); c++) {
      Carrier carrier = carriers.get(c);
      float amplitude = (float) Math.sqrt(carrier.power() * size());
      signal[2 * carrier.index()] = amplitude * values[first + 2 * c];
      signal[2 * carrier.index() + 1] = amplitude * values[first + 2 * c + 1];
    }
    transform.realInverse(signal, true);
    for (int n = 0; bias == 0 && n < signal.length; n++) {
      signal[n] = Math.max(0, signal[n]);
    }
  }

  /** The linear gain that remains after clipping and the LED's curve, by Bussgang's theorem. */
  private double linearGain(LedCurve curve) {
    float[] drives =
        unclipped(
            map(RandomStreams.bits(RandomStreams.of(0, "gain", 0), TRIAL_CHIPS / size() * bits())));
    Span all = new Span(0, drives.length);
    return Signals.centredDot(curve.apply(clipped(drives)), drives, all)
        / Signals.centredDot(drives, drives, all);
  }

  @Override
  public Function<Frames, float[]> demodulator(
      String receiver, LinkModel link, ModemScheme scheme) {
    if (receiver.equals(ModemScheme.BEST)) {
      return new DistortionCanceller(this, link, scheme)::estimate;
    }
    Fir response = link.channel().response();
    float[] gains = prefix.gains(response.times(scale * linearGain(link.channel().curve())));
    int delay = prefix.delay(response);
    return frames -> {
      float[][] windows = prefix.windows(frames, delay);
      float[] values = new float[windows.length * 2 * carriers.size()];
      for (int symbol = 0; symbol < windows.length; symbol++) {
        transform.realForward(windows[symbol]);
        equalise(windows[symbol], gains);
        cancelLayers(windows[symbol], values, symbol * 2 * carriers.size());
      }
      return values;
    };
  }

  /**
   * The carriers of some frames whose chips have been equalised, each up to a factor. Every chip of
   * a prefix is averaged with its original.
   */
  float[] transformed(Frames frames) {
    float[][] windows = prefix.windows(frames, 0);
    float[][] prefixes = prefix.windows(frames, -prefix.chips());
    float[] values = new float[windows.length * 2 * carriers.size()];
    for (int symbol = 0, at = 0; symbol < windows.length; symbol++) {
      float[] signal = windows[symbol];
      for (int i = 0, n = size() - prefix.chips(); n < size(); i++, n++) {
        signal[n] = (signal[n] + prefixes[symbol][i]) / 2;
      }
      transform.realForward(signal);
      for (Carrier carrier : carriers) {
        values[at++] = signal[2 * carrier.index()];
        values[at++] = signal[2 * carrier.index() + 1];
      }
    }
    return values;
  }

  /** One tap for each subcarrier. */
  private static void equalise(float[] spectrum, float[] gains) {
    for (int i = 2; i < spectrum.length; i += 2) {
      float power = gains[i] * gains[i] + gains[i + 1] * gains[i + 1] + 1e-12f;
      float real = (spectrum[i] * gains[i] + spectrum[i + 1] * gains[i + 1]) / power;
      spectrum[i + 1] = (spectrum[i + 1] * gains[i] - spectrum[i] * gains[i + 1]) / power;
      spectrum[i] = real;
    }
  }

  /** Decodes the layers in turn, subtracting each one's decided signal before the next. */
  private void cancelLayers(float[] spectrum, float[] values, int first) {
    float[] decided = new float[2 * carriers.size()];
    float[] signal = new float[size()];
    for (Span layer : layers) {
      for (int c = layer.from(); c < layer.to(); c++) {
        Carrier carrier = carriers.get(c);
        float factor = (float) ((bias == 0 ? 2 : 1) / Math.sqrt(carrier.power() * size()));
        values[first + 2 * c] = factor * spectrum[2 * carrier.index()];
        values[first + 2 * c + 1] = factor * spectrum[2 * carrier.index() + 1];
        decided[2 * c] = carrier.real().levels()[carrier.real().nearest(values[first + 2 * c])];
        decided[2 * c + 1] =
            carrier.imaginary().levels()[carrier.imaginary().nearest(values[first + 2 * c + 1])];
      }
      if (layer.to() < carriers.size()) {
        synthesise(layer, decided, 0, signal);
        transform.realForward(signal);
        for (int i = 0; i < signal.length; i++) {
          spectrum[i] -= signal[i];
        }
      }
    }
  }
}
