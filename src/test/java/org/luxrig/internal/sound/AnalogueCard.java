package org.luxrig.internal.sound;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.function.UnaryOperator;

/**
 * A simulated card at 48 kHz with an LED and a photodiode between its jacks. It uses nothing of the
 * rig, and it runs as fast as it is read.
 */
final class AnalogueCard implements SoundCard {
  static final double RATE_HZ = 48_000;

  private static final int REACH = 48;
  private static final int PHASES = 2048;

  double bandHz = 20_000;
  double outputCornerHz = 24;
  double inputCornerHz = 8;
  double ledHz = 30_000;

  /** The LED's light is x + bend x². */
  double bend;

  double gain = -0.5;
  double ppm = 200;
  double latestSeconds = 0.5;
  double hum = 0.02;
  double humHz = 50;
  double noise = 0.003;

  /** The time in which an automatic gain control recovers; 0 if there is none. */
  double releaseSeconds;

  boolean stalled;

  /** What the sound system does to a waveform before the card gets it. */
  UnaryOperator<float[]> system = waveform -> waveform;

  /** For each of the next waveforms, what befalls it. */
  final Deque<Fault> faults = new ArrayDeque<>();

  float[] played = new float[0];
  double delaySamples;
  int recorded;
  int starts;

  private final Random random;
  private double[][] kernels = new double[0][];
  private Fault fault = new Fault(0, 0);
  private double humPhase;
  private double outputCharge;
  private double inputCharge;
  private double light;
  private double envelope;

  /** At this time in the waveform, the input loses samples, or if negative the output pauses. */
  record Fault(double atSeconds, int samples) {}

  AnalogueCard(long seed) {
    random = new Random(seed);
  }

  @Override
  public String description() {
    return "simulated";
  }

  @Override
  public void start(float[] waveform) {
    if (starts++ == 0) {
      kernels = lowPass();
    }
    played = system.apply(waveform);
    delaySamples = latestSeconds * RATE_HZ * random.nextDouble();
    humPhase = 2 * Math.PI * random.nextDouble();
    fault = faults.isEmpty() ? new Fault(0, 0) : faults.remove();
    recorded = 0;
  }

  /** The converters' filters as one windowed sinc, at every fraction of a sample. */
  private double[][] lowPass() {
    double[][] table = new double[PHASES][2 * REACH];
    double band = 2 * bandHz / RATE_HZ;
    for (int phase = 0; phase < PHASES; phase++) {
      for (int j = 0; j < 2 * REACH; j++) {
        double x = Math.PI * (j - REACH + 1 - (phase + 0.5) / PHASES);
        double blackman = 0.42 + 0.5 * Math.cos(x / REACH) + 0.08 * Math.cos(2 * x / REACH);
        table[phase][j] = blackman * Math.sin(band * x) / x;
      }
    }
    return table;
  }

  @Override
  public float[] read() {
    float[] samples = new float[1 + random.nextInt(1000)];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = digitised(amplified(converted(recorded++)));
    }
    return samples;
  }

  private double converted(int sample) {
    double time = (sample - delaySamples) / (1 + ppm * 1e-6);
    double since = time - fault.atSeconds * RATE_HZ;
    if (since >= 0 && since < -fault.samples) {
      return 0;
    }
    time += since >= 0 ? fault.samples : 0;
    int whole = (int) Math.floor(time);
    double[] kernel = kernels[Math.min(PHASES - 1, (int) ((time - whole) * PHASES))];
    double sum = 0;
    for (int j = Math.max(0, REACH - 1 - whole);
        j < kernel.length && whole - REACH + 1 + j < played.length;
        j++) {
      sum += kernel[j] * played[whole - REACH + 1 + j];
    }
    return stalled ? 0 : sum;
  }

  private double amplified(double volts) {
    double drive = volts - outputCharge;
    outputCharge += pole(outputCornerHz) * drive;
    light += pole(ledHz) * (drive + bend * drive * drive - light);
    humPhase += 2 * Math.PI * humHz / RATE_HZ;
    double mains =
        hum * (Math.sin(humPhase) + 0.5 * Math.sin(2 * humPhase) + 0.2 * Math.sin(3 * humPhase));
    double input = gain * light + mains - inputCharge;
    inputCharge += pole(inputCornerHz) * input;
    return input + noise * random.nextGaussian();
  }

  /** The control attacks in 2 ms, and aims at peaks of 0.3 with a gain of at most 10. */
  private float digitised(double volts) {
    double level = volts;
    if (releaseSeconds > 0) {
      double seconds = Math.abs(volts) > envelope ? 0.002 : releaseSeconds;
      envelope += (Math.abs(volts) - envelope) / (seconds * RATE_HZ);
      level *= 0.3 / Math.max(0.03, envelope);
    }
    return (float) Math.max(-1, Math.min(1, Math.rint(level * 32767) / 32767));
  }

  private static double pole(double cornerHz) {
    return -Math.expm1(-2 * Math.PI * cornerHz / RATE_HZ);
  }

  /** A waveform after linear interpolation to another rate and back, as ALSA's plug may do it. */
  static float[] through(double rateHz, float[] waveform) {
    return interpolated(interpolated(waveform, RATE_HZ / rateHz), rateHz / RATE_HZ);
  }

  private static float[] interpolated(float[] samples, double step) {
    float[] result = new float[(int) ((samples.length - 1) / step)];
    for (int n = 0; n < result.length; n++) {
      int i = (int) (n * step);
      result[n] = (float) (samples[i] + (n * step - i) * (samples[i + 1] - samples[i]));
    }
    return result;
  }

  @Override
  public boolean outputIsStalled() {
    return stalled;
  }

  @Override
  public void close() {}
}
