package org.luxrig.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Playback;
import org.luxrig.rig.Rig;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;

/** What the virtual rig cannot do to a burst: block it, or change the light while it plays. */
class RigLinkTest {
  private static final Scheme OOK = Schemes.open("ook");
  private static final Channel CHANNEL = new Channel(Fir.identity(), 0.03, 0);

  /** The reading for a drive level, in a burst, at a place from 0 to 1 within it. */
  private interface Path {
    double reading(double level, int burst, double place);
  }

  private static Tally count(Path path, long frames) {
    Random random = new Random(1);
    Rig rig =
        new Rig() {
          private int bursts;

          @Override
          public String description() {
            return "test";
          }

          @Override
          public Clocking clocking() {
            return new Clocking(2e8, 2);
          }

          @Override
          public Capture play(Playback playback) {
            float[] samples = new float[2 * playback.listenChips()];
            for (int n = 0; n < samples.length; n++) {
              double level =
                  n / 2 < playback.levels().length
                      ? playback.levels()[n / 2]
                      : playback.idleLevel();
              samples[n] =
                  (float)
                      path.reading(
                          level + Math.sqrt(0.06) * random.nextGaussian(),
                          bursts,
                          (double) n / samples.length);
            }
            bursts++;
            return new Capture(samples);
          }

          @Override
          public void close() {}
        };
    Link link = new RigLink(new Station("test", rig, 1, 100), CHANNEL, 0, OOK);
    return new ErrorCounter(OOK, OOK.receiver("soft", link.model()), link)
        .count(new StopRule(Long.MAX_VALUE, frames), Bed.job(1), "")
        .tally();
  }

  @Test
  void tracksAGainAndAnOffsetThatChangeWithinABurst() {
    Tally tally =
        count(
            (level, burst, place) ->
                (1 + 0.5 * Math.sin(7 * place + burst)) * level + Math.cos(5 * place),
            20_000);

    // Each pilot's own noise is in the track, which costs a few tenths of a decibel.
    assertThat(tally.bitErrorRate().value() / Bed.tail(0.5 / Math.sqrt(0.03))).isBetween(0.85, 1.4);
  }

  @Test
  void aSteadyLinkLosesNothingToTracking() {
    Tally tally = count((level, burst, place) -> 0.3 - 0.01 * level, 60_000);

    assertThat(tally.bitErrorRate().value())
        .isCloseTo(
            Bed.tail(0.5 / Math.sqrt(0.03)),
            withinPercentage(400 / Math.sqrt((double) tally.bitErrors())));
  }

  @Test
  void aBlockedBurstIsCountedAsLost() {
    Random noise = new Random(2);
    Tally tally =
        count(
            (level, burst, place) -> burst == 1 ? noise.nextGaussian() : burst == 3 ? 0 : level,
            5 * 2730);

    assertThat(tally.bursts()).isEqualTo(5);
    assertThat(tally.lostBursts()).isEqualTo(2);
    assertThat(tally.frameErrors()).isGreaterThanOrEqualTo(2 * 2730);
    assertThat(tally.frameErrorRate().high() - tally.frameErrorRate().low())
        .as("five bursts say little")
        .isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void carriesABurstOfAFewFrames(int frames) {
    Tally tally = count((level, burst, place) -> level, frames);

    assertThat(tally.frames()).isEqualTo(frames);
    assertThat(tally.lostBursts()).isZero();
    assertThat(tally.bitErrors()).isLessThan(3);
  }

  @Test
  void theLightKeepsItsMeanThroughGuardsAndPilots() {
    BurstLayout layout = BurstLayout.of(100, new Framing(20, 10, 0.3), Fir.causal(Bed.D6));
    float[] mean = new float[20];
    Arrays.fill(mean, 0.3f);
    float[] chips = layout.with(mean, 20);

    assertThat(layout.pilots())
        .allSatisfy(span -> assertThat(Signals.mean(chips, span)).isCloseTo(0.3, within(0.01)));
    assertThat(Signals.mean(chips)).isCloseTo(0.3, within(0.002));
  }
}
