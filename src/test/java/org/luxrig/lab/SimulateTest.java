package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.internal.simulate.NamedChannel;
import org.luxrig.report.Row;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Workers;

class SimulateTest {
  private static Tally simulate(
      String scheme, String receiver, ChannelSpec channel, double ebN0Db, long errors) {
    return Simulate.run(
            Setup.open(scheme, receiver),
            channel,
            List.of(ebN0Db),
            new StopRule(errors, 10_000_000),
            Bed.job(1))
        .get(0)
        .tally();
  }

  /** Four standard errors, with room for clusters and for a reference of two digits. */
  private static void assertBitErrorRate(Tally tally, double expected) {
    assertThat(tally.bitErrorRate().value())
        .isCloseTo(expected, withinPercentage(1 + 450 / Math.sqrt((double) tally.frameErrors())));
  }

  @ParameterizedTest
  @CsvSource({
    "ook, soft, 8",
    "ook, hard, 10",
    "ook, best, 6",
    "ook:line=manchester, soft, 8",
    "'ook:k=100,guard=none', soft, 9"
  })
  void onOffKeyingMeetsItsFormula(String scheme, String receiver, double ebN0Db) {
    assertBitErrorRate(
        simulate(scheme, receiver, ChannelSpec.of("awgn"), ebN0Db, 3000),
        Bed.tail(Math.pow(10, ebN0Db / 20)));
  }

  private static double counted(String field, String flags) throws IOException {
    Object[] words = ("simulate " + flags + " --min-errors 3000 --json").split(" ");
    return Runs.cli(words).json().findValue(field).asDouble();
  }

  /** 4-PAM lights three chips in four and carries two bits, so Eb at peak drive is 3/8. */
  @Test
  void peakEnergyCountsEveryLitChipAtFullDrive() throws IOException {
    double sigma = Math.sqrt(3 / 8.0 / (2 * Math.pow(10, 1.6)));

    assertThat(counted("ber", "pam:m=4 --channel awgn --ebn0 16 --energy peak"))
        .isCloseTo(0.75 * Bed.tail(1 / 6.0 / sigma), withinPercentage(8));
  }

  /** The rates are from an independent NumPy calculation, with 150,000 frames each. */
  @ParameterizedTest
  @CsvSource({
    "'cwc:k=4,n=7,m=2 --receiver iterative', rate, 7.3e-2",
    "'cwc:k=4,n=7,m=2 --receiver iterative', weight, 2.3e-2",
    "'ook:k=4,fec=hamming-7-4 --receiver zf', weight, 3.3e-2"
  })
  void iterativeSortingBeatsHammingOnlyAtEqualMolecules(String scheme, String scale, double fer)
      throws IOException {
    assertThat(counted("fer", scheme + " --channel diffusion:r0=15,ts=1,scale=" + scale))
        .isCloseTo(fer, withinPercentage(10));
  }

  @Test
  void shotNoiseFollowsTheThesisConvention() {
    double sigma = Math.sqrt(1 / (2 * Math.pow(10, 1.2)));
    double half = Math.sqrt(2) / 2;
    double expected =
        (Bed.tail(half / sigma) + Bed.tail(half / (sigma * Math.sqrt(1 + 4 * Math.sqrt(2))))) / 2;

    assertBitErrorRate(
        simulate("ook", "hard", new ChannelSpec("awgn", null, 2.0), 12, 3000), expected);
  }

  /** The expected rates come from an independent NumPy simulation. */
  @ParameterizedTest
  @CsvSource({
    "hard, 4, 0.186",
    "hard, 8, 4.37e-2",
    "hard, 10, 1.10e-2",
    "soft, 4, 8.8e-2",
    "soft, 8, 6.2e-3",
    "soft, 10, 4.7e-4"
  })
  void fourBSixBMeetsItsReference(String receiver, double ebN0Db, double expected) {
    assertBitErrorRate(
        simulate("ook:line=4b6b", receiver, ChannelSpec.of("awgn"), ebN0Db, 3000), expected);
  }

  /** An unbiased MMSE equaliser's ratio of signal to error follows from the channel's spectrum. */
  @Test
  void theEqualiserReachesTheMmseBound() {
    double snr = 0.5 * 2 * Math.pow(10, 1.2);
    double mmse =
        IntStream.range(0, 1000)
                .mapToDouble(i -> 1 / (1 + snr * (1 + 0.8 * Math.cos(Math.PI * (i + 0.5) / 1000))))
                .sum()
            / 1000;

    Tally tally = simulate("ook:k=1000,guard=none", "soft", ChannelSpec.of("taps:2,1"), 12, 300);

    // The formula takes the remaining interference for Gaussian, which is a little pessimistic.
    assertThat(tally.bitErrorRate().value() / Bed.tail(Math.sqrt(1 / mmse - 1)))
        .isBetween(0.75, 1.1);
  }

  @Test
  @Tag(Bed.LONG)
  void threadsNeverChangeACount() {
    List<List<Tally>> results = new ArrayList<>();
    for (int threads : new int[] {1, 2, 5}) {
      try (Workers workers = new Workers(threads)) {
        Job job = new Job(7, workers, Progress.SILENT);
        Setup setup = Setup.open("ook:line=4b6b", null);
        Stream<Point> simulated =
            Simulate.run(
                setup,
                ChannelSpec.of("factory-d1"),
                List.of(9.0, 12.0),
                new StopRule(200, 33_333),
                job)
                .stream();
        Stream<Point> measured =
            Measure.run(setup, "virtual-d1", List.of(0.8, 1.0), 50, 9999, job).rows().stream()
                .map(Row::point);
        results.add(Stream.concat(simulated, measured).map(Point::tally).toList());
      }
    }

    assertThat(results).containsOnly(results.get(0));
    assertThat(results.get(0).get(0).frameErrors()).isGreaterThanOrEqualTo(200);
    assertThat(results.get(0).get(1).frames()).isEqualTo(33_333);
  }

  @Test
  void theShippedRoomsHaveTheReferenceTaps() {
    assertThat(
            new NamedChannel(ChannelSpec.of("factory-d6"))
                .resolve(Progress.SILENT)
                .response()
                .taps())
        .containsExactly(Bed.D6, within(1e-4));
    assertThat(
            new NamedChannel(ChannelSpec.of("factory-d1"))
                .resolve(Progress.SILENT)
                .response()
                .taps())
        .containsExactly(Bed.D1, within(1e-4));
  }

  @Test
  void takesThePublicImpulseResponsesAsTheyAre() {
    Function<String, Fir> taps =
        name ->
            new NamedChannel(
                    new ChannelSpec(Bed.data("cir/" + name + ".mat").toString(), 1e8, null))
                .resolve(Progress.SILENT)
                .response();

    assertThat(Bed.errorDb(taps.apply("factory/D6").taps(), Bed.D6)).isLessThan(-70);
    assertThat(Bed.errorDb(taps.apply("factory/D1").taps(), Bed.D1)).isLessThan(-70);
    for (int i = 1; i <= 8; i++) {
      assertThat(taps.apply("home/D" + i).energy()).isCloseTo(1, within(1e-9));
      assertThat(taps.apply("factory/D" + i).taps().length).isBetween(5, 15);
    }
  }
}
