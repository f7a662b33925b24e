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
 * A signal-to-noise reading and eye diagrams from one short burst, for aiming a receiver.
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
    BurstSynchroniser synchroniser = new BurstSynchroniser(capture, clocking);
    Optional<Timing> timing = synchroniser.find(PROBE.chips(), PROBE.tracked());
    int length = (int) Math.min(capture.samples().length, TRACE_CHIPS * clocking.samplesPerChip());
    double start = timing.map(found -> found.at(PROBE.body().from())).orElse(0.0);
    int first = (int) Math.max(0, Math.min(capture.samples().length - length, start));
    float[] trace = Arrays.copyOfRange(capture.samples(), first, first + length);
    if (timing.isEmpty()) {
      return new Sighting(capture, trace, Double.NaN, List.of());
    }
    LocatedProbe located = new LocatedProbe(PROBE, synchroniser, timing.get());
    return measured(capture, trace, located, clocking.symbolRateHz());
  }

  private static Sighting measured(
      Capture capture, float[] trace, LocatedProbe rough, double symbolRateHz) {
    Span body = PROBE.body();
    FirRegression regression = new FirRegression(PROBE.chips(), List.of(body), FIRST_LAG, LAST_LAG);
    LocatedProbe locked = rough.lockedTo(regression.against(rough.steady()).all());
    LocatedProbe located =
        locked.later(
            SamplingPhase.best(
                locked.synchroniser().steady(),
                delay -> regression.against(locked.later(delay).steady()).all()));
    // Flicker is fitted again to what the chips leave, since the blind fit takes some of them with
    // it.
    float[] raw = located.synchroniser().capture().read(located.timing(), CHIPS);
    float[] unexplained =
        Signals.plus(raw, -1, PROBE.through(regression.against(located.steady()).all()));
    float[] chips =
        Flicker.fit(unexplained, symbolRateHz).map(flicker -> flicker.steadied(raw)).orElse(raw);
    Fir response = regression.against(chips).all();
    float[] residual = Signals.plus(chips, -1, PROBE.through(response));
    int taps = response.taps().length;
    double noise =
        Math.max(
            Signals.centredDot(residual, residual, body) / (body.length() - taps - 1),
            1e-9 * response.energy());
    // Noise adds some energy to each fitted tap, which would overstate a weak signal.
    double energy =
        Math.max(response.energy() - taps * noise / (body.length() / 4.0), 0.1 * response.energy());
    EyeDiagrams eyes =
        new EyeDiagrams(
            located,
            response,
            Signals.mean(Signals.plus(located.steady(), -1, PROBE.through(response)), body));
    return new Sighting(
        capture,
        trace,
        10 * Math.log10(energy / noise),
        List.of(eyes.plain(), eyes.equalised(new Channel(response, noise / energy, 0))));
  }
}
