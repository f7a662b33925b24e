package org.luxrig.internal.virtual;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;

/**
 * A chain that is simulated in time steps: the LED, the echoes, the photodiode's noise, a pole, the
 * amplifier's saturation, another pole, and the noise behind the amplifier.
 *
 * <p>Each part passes on its mean over a step. The steps divide the ADC's period, so that every
 * sample holds the same amount of noise whatever the phase between the clocks.
 */
final class SteppedChain implements SignalChain {
  private static final int LEAST_STEPS_PER_CHIP = 16;

  /** A burst starts at least this many time constants after the noise entered the poles. */
  private static final double SETTLING = 4;

  private final UnivariateFunction curve;
  private final DoubleUnaryOperator led;
  private final DelayLine echoes;
  private final Pole inputPole;
  private final AmplifierResponse response;
  private final Pole outputPole;
  private final NormalizedGaussianSampler gaussian;
  private final int steps;
  private final double stepsPerChip;
  private final double idleLight;
  private final double thermalStepVariance;
  private final double shotStepVariance;
  private final double deviationBehind;

  private double previousDrive;
  private double drive;

  SteppedChain(
      VirtualFrontEnd frontEnd,
      Propagation propagation,
      SampleClock clock,
      double idleLevel,
      double ambient,
      NormalizedGaussianSampler gaussian) {
    this.gaussian = gaussian;
    // The margin keeps a clock offset from adding a step.
    steps = (int) Math.ceil(0.94 * LEAST_STEPS_PER_CHIP * clock.periodChips());
    stepsPerChip = steps / clock.periodChips();
    double stepSeconds = clock.periodSeconds() / steps;

    curve = frontEnd.led().curve();
    drive = curve.value(idleLevel);
    previousDrive = drive;
    double emitted = frontEnd.led().steadyLight(drive);
    led = frontEnd.led().inSteps(stepSeconds, drive);
    echoes = new DelayLine(propagation, stepSeconds, emitted);
    idleLight = emitted * propagation.totalGain();

    response = frontEnd.amplifier().response();
    inputPole = new Pole(response.inputBandwidthHz(), stepSeconds, idleLight + ambient);
    outputPole = new Pole(response.outputBandwidthHz(), stepSeconds, idleOutput(ambient));
    boolean behind = response.thermalNoiseBehind();
    thermalStepVariance = behind ? 0 : frontEnd.thermalDensity() / stepSeconds;
    shotStepVariance = frontEnd.shotDensity() / stepSeconds;
    deviationBehind = behind ? Math.sqrt(frontEnd.thermalDensity() / clock.periodSeconds()) : 0;

    double settlingSeconds = SETTLING * response.timeConstantSeconds();
    for (int i = 0; i < settlingSeconds / stepSeconds; i++) {
      step(drive, ambient);
    }
  }

  @Override
  public double idleOutput(double ambient) {
    return response.saturate(idleLight + ambient);
  }

  @Override
  public void play(double level) {
    previousDrive = drive;
    drive = curve.value(level);
  }

  @Override
  public double sample(double chipFraction, double ambient) {
    double stepsIntoChip = chipFraction * stepsPerChip;
    double sum = 0;
    for (int stepsLeft = steps - 1; stepsLeft >= 0; stepsLeft--) {
      // A step that holds the edge between two chips takes each one's drive for its part.
      double part = stepsIntoChip - stepsLeft;
      double mean =
          part >= 1 ? drive : part <= 0 ? previousDrive : part * drive + (1 - part) * previousDrive;
      sum += step(mean, ambient);
    }
    return sum / steps + (deviationBehind == 0 ? 0 : deviationBehind * gaussian.sample());
  }

  private double step(double meanDrive, double ambient) {
    double current = echoes.step(led.applyAsDouble(meanDrive)) + ambient;
    double variance = thermalStepVariance + (current > 0 ? shotStepVariance * current : 0);
    if (variance > 0) {
      current += Math.sqrt(variance) * gaussian.sample();
    }
    return outputPole.step(response.saturate(inputPole.step(current)));
  }
}
