package org.luxrig.internal.virtual.instruments;

import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.luxrig.internal.virtual.Drive;
import org.luxrig.internal.virtual.ResampledPath;
import org.luxrig.internal.virtual.SampleTimes;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.signal.RandomStreams;

/**
 * The voltages at an oscilloscope's inputs around one burst, or for a while between bursts. Channel
 * 1 has the receiver, channel 2 and the external input have the generator's sync, and the others
 * have nothing.
 *
 * @param id selects the noise
 */
record ScopeInputs(VirtualFrontEnd frontEnd, GeneratorSignal signal, int id) {
  static final double SYNC_VOLTS = 3.3;

  /** AC coupling is modelled as the removal of the mean over this long before the samples. */
  private static final double COUPLING_SECONDS = 0.1;

  /**
   * Samples a channel.
   *
   * @param times on the generator's clock, from the start of its waveform
   */
  DoubleSupplier volts(int channel, Vertical.Coupling coupling, SampleTimes times) {
    if (coupling == Vertical.Coupling.GND || channel > 2) {
      return () -> 0;
    }
    DoubleSupplier direct = direct(channel, times);
    if (coupling == Vertical.Coupling.DC) {
      return direct;
    }
    SampleTimes earlier =
        new SampleTimes(times.startSeconds() - COUPLING_SECONDS, COUPLING_SECONDS, 1)
            .withCount(1000);
    double mean =
        DoubleStream.generate(direct(channel, earlier)).limit(earlier.count()).sum()
            / earlier.count();
    return () -> direct.getAsDouble() - mean;
  }

  private DoubleSupplier direct(int channel, SampleTimes times) {
    if (channel == 1) {
      return new ResampledPath(frontEnd, signal.drive(), times, id);
    }
    Drive sync = signal.sync();
    return new DoubleSupplier() {
      private int taken;

      @Override
      public double getAsDouble() {
        double from = times.startSeconds() + taken++ * times.periodSeconds();
        return SYNC_VOLTS * sync.mean(from, times.periodSeconds());
      }
    };
  }

  /** A seeded number from 0 to 1. */
  double uniform(String purpose) {
    return RandomStreams.of(frontEnd.seed(), purpose, id).nextDouble();
  }

  /** When the oscilloscope starts to look: a loop's phase is unknown to it. */
  double nowSeconds() {
    return signal.isLoop() ? uniform("loop phase") / signal.frequencyHz() : 0;
  }
}
