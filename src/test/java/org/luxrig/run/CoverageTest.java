package org.luxrig.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.channel.Channel;
import org.luxrig.link.Link;
import org.luxrig.link.SimulatedLink;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Workers;

/** Uncoded on-off keying in white noise has known error rates, which the intervals must cover. */
class CoverageTest {
  private static final int TRIALS = 1000;
  private static final int BITS = 4;

  /** Short bursts are the hard case: the count then stops almost at the very error. */
  private record ShortBursts(LinkModel model, int framesPerBurst) implements Link {
    @Override
    public int burstsInFlight(int threads) {
      return 1;
    }

    @Override
    public OptionalDouble airSeconds(int frames) {
      return OptionalDouble.empty();
    }

    @Override
    public Supplier<Optional<Frames>> send(float[] chips, UniformRandomProvider random) {
      return new SimulatedLink(model).send(chips, random);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 100000",
    "1, 10, 100000",
    "10, 100, 100000",
    "500, 100, 100000",
    "50, 100000, 2000",
    "50, 30, 700"
  })
  @Tag(Bed.LONG)
  void theIntervalsCoverTheTruthUnderAnyStopRule(
      int framesPerBurst, long minErrors, long maxFrames) {
    Scheme scheme = Schemes.open("ook:k=" + BITS);
    double deviation = 0.22;
    double ber = Bed.tail(0.5 / deviation);
    double fer = 1 - Math.pow(1 - ber, BITS);
    LinkModel model =
        new LinkModel(
            new Channel(Fir.identity(), deviation * deviation, 0), new Framing(BITS, 0, 0.5));
    ErrorCounter counter =
        new ErrorCounter(
            scheme, scheme.receiver("hard", model), new ShortBursts(model, framesPerBurst));

    List<Tally> tallies;
    try (Workers one = new Workers(1)) {
      tallies =
          IntStream.range(0, TRIALS)
              .mapToObj(
                  seed ->
                      counter
                          .count(
                              new StopRule(minErrors, maxFrames),
                              new Job(seed, one, Progress.SILENT),
                              "")
                          .tally())
              .toList();
    }

    assertThat(
            tallies.stream()
                .map(Tally::frameErrorRate)
                .filter(rate -> rate.low() <= fer && fer <= rate.high())
                .count())
        .isGreaterThanOrEqualTo(930);
    assertThat(
            tallies.stream()
                .map(Tally::bitErrorRate)
                .filter(rate -> rate.low() <= ber && ber <= rate.high())
                .count())
        .isGreaterThanOrEqualTo(930);
  }
}
