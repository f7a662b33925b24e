package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.link.Link;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.Station;
import org.luxrig.rig.Rig;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;

/** Tracking on captures of a {@link MovingLink}, against receivers that are told the true taps. */
class TrackingTest {
  private static final String VLCNET = "vlcnet-factory-d6";
  private static final int PERIOD = 45_000;

  @TempDir Path folder;

  private Path capture(String scheme, int frames, MovingLink link) throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", scheme, "--frames", frames);
    return MovingLink.save(link.record(chips, 1), folder.resolve("capture.npy"));
  }

  /** The noise gives about 150 errors or more, so that a count is good to a tenth. */
  @Tag(Bed.LONG)
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "vlcnet-factory-d6; ml; ml; 17; 10000; 2",
        "vlcnet-factory-d6; net; ml; 17; 10000; 4",
        "ook:line=4b6b,fec=rs-15-11; best; best; 14; 5000; 2",
        "dco-ofdm:m=4; soft; soft; 35; 5000; 2"
      })
  void followsASwingBetweenTwoRooms(
      String scheme, String receiver, String twin, double snrDb, int frames, double times)
      throws IOException {
    MovingLink link = MovingLink.swinging(Bed.D6, Bed.D1, 0.3, 0, PERIOD, snrDb);
    Path capture = capture(scheme, frames, link);
    double informed = link.informed(scheme, twin, PERIOD, 16, 4 * frames).frameErrorRate().value();
    JsonNode tracked = FrontEndCaptures.measure(scheme, capture, "--receiver", receiver);
    assertThat(tracked.get("frames").asInt()).isEqualTo(frames);
    assertThat(tracked.get("fer").asDouble()).isLessThan(times * informed);
    assertThat(tracked.get("events").findValuesAsText("kind"))
        .contains("change")
        .isSubsetOf("change", "fade");
    JsonNode fixed =
        FrontEndCaptures.measure(scheme, capture, "--receiver", receiver, "--track", "off");
    assertThat(fixed.get("fer").asDouble()).isGreaterThan(2 * tracked.get("fer").asDouble());
  }

  /** At this noise, no family errs on a still link in either room. */
  @Tag(Bed.LONG)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ook:guard=none,k=96",
        "ook:line=8b10b,k=64",
        "vppm:dimming=0.25",
        "pam:m=4",
        "aco-ofdm:m=4",
        "ook:line=manchester,fec=cc-1/2+interleave-frames-4,k=64"
      })
  void servesEveryFamily(String scheme) throws IOException {
    MovingLink link =
        MovingLink.swinging(
            new double[] {1, 0.1}, new double[] {0.7, 0.35, 0.45}, 0.3, 0.25, PERIOD, 38);
    int frames = 60_000 / (Schemes.open(scheme).chipsPerFrame() + 2);
    JsonNode point = FrontEndCaptures.measure(scheme, capture(scheme, frames, link));
    assertThat(point.get("frames").asInt()).isEqualTo(frames);
    assertThat(point.get("frameErrors").asInt()).isLessThan(3);
  }

  @Tag(Bed.LONG)
  @ParameterizedTest
  @ValueSource(strings = {"ml", "net"})
  void recoversFromAJumpWithoutAProbe(String receiver) {
    int jump = 12_000;
    MovingLink link = new MovingLink(chip -> chip < jump ? Bed.D6 : Bed.D1, Math.pow(10, -1.45));
    SchemeSetup setup = SchemeSetup.open(VLCNET, receiver);
    AtomicBoolean calibrated = new AtomicBoolean();
    Rig rig =
        MovingLink.rig(
            () -> calibrated.get() ? link : new MovingLink(chip -> Bed.D6, link.variance()));
    Link over = CalibratedRig.calibrate(new Station("jump", rig, 1, 256), Bed.job(1)).link(setup);
    calibrated.set(true);
    ErrorCounter counter = setup.counter(over);
    int stride = over.model().framing().stride();
    int wrong = 0;
    int counted = 0;
    for (int i = 0; i < 16; i++) {
      UniformRandomProvider random = Bed.job(1).random("burst", i);
      ErrorCounter.Burst burst =
          counter.send(RandomStreams.bits(random, 12 * over.framesPerBurst()), random).get();
      assertThat(burst.arrival().report().events())
          .extracting(LinkEvent::kind)
          .containsExactly(LinkEvent.Kind.CHANGE);
      // Pilots make the jump come a little before this frame.
      int from = 12 * (jump / stride + 100);
      byte[] after = Arrays.copyOfRange(burst.decoded().orElseThrow(), from, burst.bits().length);
      Tally tally =
          Tally.of(
              Arrays.copyOfRange(burst.bits(), from, burst.bits().length), Optional.of(after), 12);
      wrong += (int) tally.frameErrors();
      counted += (int) tally.frames();
    }
    double best =
        new MovingLink(chip -> Bed.D1, link.variance())
            .informed(VLCNET, "ml", 1, 1, 40_000)
            .frameErrorRate()
            .value();
    assertThat((double) wrong / counted).isBetween(best / 2, 2 * best);
  }

  @Test
  void leavesAStillLinkAlone() throws IOException {
    String scheme = "ook:line=4b6b";
    Path capture = capture(scheme, 6000, MovingLink.still(Bed.D6, 15));
    JsonNode on = FrontEndCaptures.measure(scheme, capture, "--receiver", "soft");
    JsonNode off =
        FrontEndCaptures.measure(scheme, capture, "--receiver", "soft", "--track", "off");
    assertThat(on.get("events")).isEmpty();
    assertThat(off.get("frameErrors").asInt()).isGreaterThan(100);
    assertThat(on.get("frameErrors").asDouble())
        .isCloseTo(off.get("frameErrors").asDouble(), Percentage.withPercentage(2));
  }

  /**
   * Decisions are mostly wrong at this noise, and must not make the count worse than the pilots'.
   */
  @Tag(Bed.LONG)
  @Test
  void survivesPoorDecisions() throws IOException {
    String scheme = "ook:line=4b6b,fec=rs-15-11";
    MovingLink link = MovingLink.swinging(Bed.D6, Bed.D1, 0.3, 0, PERIOD, 9);
    JsonNode point =
        FrontEndCaptures.measure(scheme, capture(scheme, 1000, link), "--receiver", "best");
    double informed = link.informed(scheme, "best", PERIOD, 16, 1600).bitErrorRate().value();
    assertThat(point.get("fer").asDouble()).isGreaterThan(0.5);
    assertThat(point.get("ber").asDouble()).isLessThan(1.3 * informed);
  }

  @Tag(Bed.LONG)
  @Test
  void countsDependNeitherOnThreadsNorOnResumingOrReplaying() throws IOException {
    String rig =
        Runs.rig(
            folder,
            "motion.towards = [0.7, 0.2, 0.6]; motion.period = '45 ms'; motion.fade = 0.3;"
                + " blockage.at = '70 ms'; blockage.duration = '2 ms'; dropped-samples.at = '150"
                + " ms'; dropped-samples.count = 9");
    Path run = folder.resolve("run");
    Function<Object[], Object[]> measure =
        more ->
            Stream.concat(
                    Stream.of(
                        "measure", "ook:line=4b6b", "--rig", rig, "--min-errors", "1M", "--json"),
                    Stream.of(more))
                .toArray();
    JsonNode whole =
        Runs.cli(measure.apply(new Object[] {"--max-frames", 40_000, "--threads", 1})).json();
    Runs.cli(measure.apply(new Object[] {"--max-frames", 30_000, "--threads", 1, "--out", run}))
        .json();
    assertThat(Runs.hasCheckpoint(run)).isTrue();
    JsonNode again =
        Runs.cli(measure.apply(new Object[] {"--max-frames", 40_000, "--threads", 3, "--out", run}))
            .json();
    assertThat(Runs.counts(again)).isEqualTo(Runs.counts(whole));
    assertThat(Runs.counts("replay", run)).isEqualTo(Runs.counts(whole));
    assertThat(Runs.counts("replay", run, "--track", "off")).isNotEqualTo(Runs.counts(whole));
    assertThat(again.get("points").get(0).get("events").findValuesAsText("kind"))
        .contains("change", "interruption", "dropped-samples");
    assertThat(Files.readString(run.resolve("report.html"))).contains("Signal against time");
    assertThat(Files.readAllLines(run.resolve("results.csv"))).hasSize(2);
  }
}
