package org.luxrig.link;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.channel.Channel;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.SamplingPhase;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.luxrig.signal.Timing;

/**
 * A quick look at a rig to aim by, from one short burst and no calibration.
 *
 * @param trace the samples of the burst's first chips, or of the capture's if it was not found
 * @param snrDb the energy of a full chip over the noise and distortion, as a rig file's {@code
 *     snr-db}; NaN if the burst was not found
 * @param eyes after the matched filter and behind an equaliser, or none
 */
public record Sighting(Capture capture, float[] trace, double snrDb, List<Eye> eyes) {
  private static final int CHIPS = 640;
  private static final int TRACE_CHIPS = 48;
  private static final int FIRST_LAG = -6;
  private static final int LAST_LAG = 20;

  /** Always the same chips, so that the trace stands still. */
  private static final Probe PROBE = Probe.ofOnOff(CHIPS, RandomStreams.of(0, "sighting", 0));

  public static Sighting at(Station station, UniformRandomProvider random) {
    Clocking clocking = station.rig().clocking();
    Capture capture = station.play(PROBE.chips(), Probe.IDLE_LEVEL, random);
    Synchroniser synchroniser = new Synchroniser(capture, clocking);
    Optional<Timing> timing = synchroniser.find(PROBE.chips(), PROBE.tracked());
    int length = (int) Math.min(capture.samples().length, TRACE_CHIPS * clocking.samplesPerChip());
    int first =
        (int)
            Math.max(
                0,
                Math.min(
                    capture.samples().length - length,
                    timing.map(found -> found.at(PROBE.body().from())).orElse(0.0)));
    float[] trace = Arrays.copyOfRange(capture.samples(), first, first + length);
    return timing
        .map(
            found ->
                measured(
                    capture,
                    trace,
                    new HeardProbe(PROBE, synchroniser, found),
                    clocking.symbolRateHz()))
        .orElseGet(() -> new Sighting(capture, trace, Double.NaN, List.of()));
  }

  private static Sighting measured(
      Capture capture, float[] trace, HeardProbe rough, double symbolRateHz) {
    Span body = PROBE.body();
    FirRegression regression = new FirRegression(PROBE.chips(), List.of(body), FIRST_LAG, LAST_LAG);
    HeardProbe locked = rough.lockedTo(regression.against(rough.steady()).all());
    HeardProbe heard =
        locked.later(
            SamplingPhase.best(
                locked.synchroniser().steady(),
                delay -> regression.against(locked.later(delay).steady()).all()));
    // Flicker is fitted again to what the chips leave, since the blind fit takes some of them with
    // it.
    float[] raw = heard.synchroniser().capture().read(heard.timing(), CHIPS);
    float[] unexplained =
        Signals.plus(raw, -1, PROBE.through(regression.against(heard.steady()).all()));
    float[] chips =
        Flicker.fit(unexplained, symbolRateHz).map(flicker -> flicker.steadied(raw)).orElse(raw);
    Fir response = regression.against(chips).all();
    float[] residual = Signals.plus(chips, -1, PROBE.through(response));
    int taps = response.taps().length;
    double noise =
        Math.max(
            Signals.centredDot(residual, residual, body) / (body.length() - taps - 1),
            1e-9 * response.energy());
    // Noise lends each fitted tap some energy, which would flatter a weak signal.
    double energy =
        Math.max(response.energy() - taps * noise / (body.length() / 4.0), 0.1 * response.energy());
    Eyes eyes =
        new Eyes(
            heard,
            response,
            Signals.mean(Signals.plus(heard.steady(), -1, PROBE.through(response)), body));
    return new Sighting(
        capture,
        trace,
        10 * Math.log10(energy / noise),
        List.of(eyes.plain(), eyes.equalised(new Channel(response, noise / energy, 0))));
  }
}
