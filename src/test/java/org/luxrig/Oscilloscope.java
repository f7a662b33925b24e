package org.luxrig;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.luxrig.format.Storage;

/**
 * A generator, a link and an oscilloscope, written from the textbook and sharing nothing with the
 * virtual rig. Time is continuous: the LED's pole is integrated exactly between a waveform's steps.
 */
public final class Oscilloscope {
  public double symbolRateHz = 1e6;
  public double samplesPerChip = 2.5;
  public double ppm = 800;
  public double bandwidthPerChip = 0.35;
  public double echoChips = 2.3;
  public double echoGain = 0.3;
  public double couplingPerChip = 2e-4;
  public double flicker = 0.3;
  public double noise = 0.02;
  public double gain = -0.4;
  public DoubleUnaryOperator led = drive -> drive;

  /** Where in the waveform the capture begins, and how long it is, in periods. */
  public double start = 0.37;

  public double periods = 2.2;
  public boolean loops = true;
  public int pauseChips;
  public long seed = 1;

  public double rateHz() {
    return symbolRateHz * samplesPerChip;
  }

  /** Records a waveform with that many values a chip, in volts rounded to 8 bits. */
  public double[] record(double[] played, int valuesPerChip) {
    double[] waveform = Arrays.copyOf(played, played.length + pauseChips * valuesPerChip);
    double period = (double) waveform.length / valuesPerChip;
    double step = 1 / (samplesPerChip * (1 + ppm * 1e-6));
    int settling = 4000;
    int count = (int) (periods * period / step) + settling;
    double first = start * period - settling * step;
    double[] direct = light(waveform, valuesPerChip, first, step, count);
    double[] echo = light(waveform, valuesPerChip, first - echoChips, step, count);
    Random random = new Random(seed);
    double[] volts = new double[count - settling];
    double charge = couplingPerChip == 0 ? 0 : 0.5 * (1 + echoGain);
    for (int n = 0; n < count; n++) {
      double lamp = flicker * Math.sin(2 * Math.PI * 100 * n * step / symbolRateHz + seed);
      double current = direct[n] + echoGain * echo[n] + lamp - charge;
      charge += current * -Math.expm1(-2 * Math.PI * couplingPerChip * step);
      if (n >= settling) {
        double lsb = Math.abs(gain) * (3 + 2 * flicker + 8 * noise) / 256;
        volts[n - settling] =
            lsb * Math.rint(gain * (current + noise * random.nextGaussian()) / lsb);
      }
    }
    return volts;
  }

  private double[] light(
      double[] waveform, int valuesPerChip, double first, double step, int count) {
    double[] light = new double[count];
    double level = 0;
    double now = first * valuesPerChip;
    for (int n = 0; n < count; n++) {
      double until = (first + n * step) * valuesPerChip;
      while (now < until) {
        long index = (long) Math.floor(now);
        double next = Math.min(until, index + 1.0);
        boolean playing = loops || (index >= 0 && index < waveform.length);
        double target =
            playing ? led.applyAsDouble(waveform[Math.floorMod(index, waveform.length)]) : 0;
        level =
            target
                + (level - target)
                    * Math.exp(-2 * Math.PI * bandwidthPerChip * (next - now) / valuesPerChip);
        now = next;
      }
      light[n] = level;
    }
    return light;
  }

  /** Records a waveform, and saves it as an instrument would: a header, seconds and volts. */
  public Path save(double[] waveform, int valuesPerChip, Path file) {
    double[] volts = record(waveform, valuesPerChip);
    StringBuilder text = new StringBuilder("x-axis,1\r\nsecond,Volt\r\n");
    for (int n = 0; n < volts.length; n++) {
      text.append((n - 500) / rateHz()).append(',').append((float) volts[n]).append("\r\n");
    }
    Storage.write(file, text.toString());
    return file;
  }
}
