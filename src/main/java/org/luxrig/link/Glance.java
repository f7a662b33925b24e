package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * A blink test: the dark reading, and how much the LED changes it. It needs neither a fast LED nor
 * a calibration. Readings are fractions of the ADC's range, or volts if the rig measures those.
 *
 * @param swing what a full chip adds to the reading; 0 if the LED makes no difference
 * @param darkReading the mean reading with the LED off
 * @param flicker the root mean square of the mains flicker in it
 * @param blinking what was recorded while the LED blinked
 */
public record Glance(double swing, double darkReading, double flicker, Capture blinking) {
  /** Each blink lasts this many chips, so that an LED far too slow for them still shows. */
  private static final int BLINK_CHIPS = 16;

  private static final int BLINKS = 256;

  /** Records the dark, and then blinks the LED. */
  public static Glance at(Station station, UniformRandomProvider random) {
    int blinkChips = Math.min(BLINK_CHIPS, station.burstChips() / BLINKS);
    Clocking clocking = station.rig().clocking();
    float[] dark = station.play(new float[BLINKS * blinkChips / 4], 0, random).readings();
    float[] flicker =
        Flicker.fit(dark, clocking.sampleRateHz())
            .map(found -> Signals.plus(dark, -1, found.removeFrom(dark)))
            .orElse(new float[1]);
    double flickerRms =
        Math.sqrt(
            Signals.centredDot(flicker, flicker, new Span(0, flicker.length)) / flicker.length);

    float[] blinks = new float[BLINKS];
    float[] chips = new float[BLINKS * blinkChips];
    for (int i = 0; i < BLINKS; i++) {
      blinks[i] = random.nextInt(2);
      Arrays.fill(chips, i * blinkChips, (i + 1) * blinkChips, blinks[i]);
    }
    Capture capture = station.play(chips, 0.5, random);
    BurstSynchroniser synchroniser =
        new BurstSynchroniser(
            capture, new Clocking(clocking.sampleRateHz(), clocking.samplesPerChip() * blinkChips));
    List<Span> known = List.of(new Span(2, BLINKS / 2), new Span(BLINKS / 2, BLINKS));
    double swing =
        synchroniser
            .find(blinks, known)
            .map(
                timing ->
                    Signals.centredDot(synchroniser.steady().read(timing, BLINKS), blinks, known)
                        / Signals.centredDot(blinks, blinks, known))
            .orElse(0.0);
    return new Glance(swing, Signals.mean(dark), flickerRms, capture);
  }
}
