package org.luxrig.scheme.ook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.InputException;
import org.luxrig.Oscilloscope;
import org.luxrig.Progress;
import org.luxrig.cli.Cli;
import org.luxrig.code.line.WordTable;
import org.luxrig.format.Storage;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Decode;
import org.luxrig.lab.Encode;
import org.luxrig.lab.Send;
import org.luxrig.lab.Setup;
import org.luxrig.lab.Simulate;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;

class OokTest {
  @TempDir Path folder;

  private static Tally simulate(
      String spec, String receiver, ChannelSpec channel, double ebN0Db, int errors, int frames) {
    return Simulate.run(
            Setup.open(spec, receiver),
            channel,
            List.of(ebN0Db),
            new StopRule(errors, frames),
            Bed.job(1))
        .get(0)
        .tally();
  }

  private static double rate(String spec, String receiver, String channel, double ebN0Db) {
    return simulate(spec, receiver, ChannelSpec.of(channel), ebN0Db, 100, 4000)
        .frameErrorRate()
        .value();
  }

  @Property(seed = "1", tries = 60)
  void everySpecReturnsItsBitsWithEveryReceiver(
      @ForAll long seed, @ForAll boolean vppm, @ForAll boolean guarded) {
    Random random = new Random(seed);
    Function<List<String>, String> any = choices -> choices.get(random.nextInt(choices.size()));
    String spec =
        (vppm ? "vppm" : "ook")
            + ":line="
            + any.apply(List.copyOf(WordTable.ALL.keySet()))
            + ",fec="
            + any.apply(
                List.of("none", "rs-15-11", "rs-20-10", "cc-2/3", "polar-32-16", "hamming-7-4"))
            + any.apply(List.of("", ",dimming=0.3", ",dimming=0.75"))
            + ",k=24"
            + (guarded ? "" : ",guard=none");
    Scheme scheme = Schemes.open(spec);
    assertThat(Schemes.open(scheme.spec()).spec()).isEqualTo(scheme.spec());
    for (String receiver : scheme.receivers()) {
      assertThat(
              simulate(spec, receiver, new ChannelSpec("taps:0.2,1,0.5", null, 0.5), 40, 1, 30)
                  .frameErrors())
          .as(spec + " " + receiver)
          .isZero();
    }
  }

  /** A symbol is wrong with the probability of 4B6B alone, and a frame fails beyond t of them. */
  @ParameterizedTest
  @CsvSource({"3, hard, 12", "7, soft, 8", "11, hard, 10.5", "11, soft, 8"})
  void algebraicDecodingFollowsTheBinomialTail(int k, String receiver, double ebN0Db) {
    double wrong =
        simulate(
                "ook:line=4b6b,k=4",
                receiver,
                ChannelSpec.of("awgn"),
                ebN0Db + 10 * Math.log10(k / 15.0),
                20_000,
                1_000_000)
            .frameErrorRate()
            .value();
    double expected =
        1 - new BinomialDistribution(null, 15, wrong).cumulativeProbability((15 - k) / 2);
    // Where decoding fails, the data symbols may still be right, so a few frames fewer are wrong.
    assertThat(
            simulate(
                    "ook:line=4b6b,fec=rs-15-" + k,
                    receiver,
                    ChannelSpec.of("awgn"),
                    ebN0Db,
                    600,
                    100_000)
                .frameErrorRate()
                .value())
        .isBetween(0.65 * expected, 1.15 * expected);
  }

  @ParameterizedTest
  @CsvSource({
    "'4b6b,fec=rs-15-7', awgn, 6.5",
    "'8b10b,fec=rs-32-16', awgn, 8.3",
    "'4b6b,fec=rs-15-11', factory-d6, 14"
  })
  @Tag(Bed.LONG)
  void eachReceiverBeatsTheOneBefore(String code, String channel, double ebN0Db) {
    double[] rates =
        Stream.of("hard", "soft", "kv", "best")
            .mapToDouble(receiver -> rate("ook:line=" + code, receiver, channel, ebN0Db))
            .toArray();
    for (int i = 1; i < rates.length; i++) {
      assertThat(rates[i]).isLessThan(0.8 * rates[i - 1]);
    }
  }

  @Test
  void likelihoodsUseTheShotNoise() {
    // With unequal variances the best threshold lies where the two densities cross.
    double off = 1 / (4 * Math.pow(10, 1.5));
    double on = off * (1 + 9 * Math.sqrt(2));
    double least =
        IntStream.range(0, 500)
            .mapToDouble(
                i ->
                    (Bed.tail(i / 1e3 / Math.sqrt(off)) + Bed.tail((1 - i / 1e3) / Math.sqrt(on)))
                        / 2)
            .min()
            .orElseThrow();
    assertThat(
            simulate("ook:k=100", "soft", new ChannelSpec("awgn", null, 3.0), 15, 2000, 100_000)
                .bitErrorRate()
                .value())
        .isCloseTo(least, withinPercentage(8));
  }

  @Test
  void theSequenceDetectorComesNearMaximumLikelihoodOnWholeFrames() {
    double exact =
        simulate("ook:line=4b6b,k=12", "best", ChannelSpec.of("factory-d6"), 11, 500, 100_000)
            .bitErrorRate()
            .value();
    double inTurns =
        simulate("ook:line=4b6b,k=16", "best", ChannelSpec.of("factory-d6"), 11, 500, 100_000)
            .bitErrorRate()
            .value();
    assertThat(inTurns).isBetween(0.8 * exact, 1.6 * exact);
  }

  @ParameterizedTest
  @CsvSource({
    "'ook:line=4b6b,fec=polar-16-12,dimming=0.4', 0.4",
    "'ook:line=8b10b,k=800,dimming=0.85', 0.85",
    "'ook:line=vl-rll,k=200,dimming=0.5', 0.5",
    "'vppm:line=4b6b,dimming=0.1', 0.1",
    "'ieee802157:mcs=17,dimming=0.75', 0.75"
  })
  @Tag(Bed.LONG)
  void dimsAsAsked(String spec, double dimming) throws IOException {
    assertThat(Cli.run("codebook", spec, "--json").json().get("dimming").asDouble())
        .isCloseTo(dimming, within(0.005));
  }

  @Test
  void vppmPutsItsPulseFirstForZeroAndLastForOne() {
    assertThat(Schemes.open("vppm:k=2,dimming=0.75").encode(new byte[] {0, 1}))
        .containsExactly(1, 1, 1, 0, 0, 1, 1, 1);
  }

  /** The clock in kHz, counted in VPPM's slots of two chips, and the mode's rate in kb/s. */
  @ParameterizedTest
  @CsvSource({
    "0, 200, 11.67",
    "1, 200, 24.44",
    "2, 200, 48.89",
    "3, 200, 73.3",
    "4, 200, 100",
    "5, 800, 35.56",
    "6, 800, 71.11",
    "7, 800, 124.4",
    "8, 800, 266.6",
    "16, 7500, 1250",
    "17, 7500, 2000",
    "18, 15000, 2500",
    "19, 15000, 4000",
    "20, 15000, 5000",
    "21, 15000, 6000",
    "22, 15000, 9600",
    "23, 30000, 12000",
    "24, 30000, 19200",
    "25, 60000, 24000",
    "26, 60000, 38400",
    "27, 120000, 48000",
    "28, 120000, 76800",
    "29, 120000, 96000"
  })
  void everyModeHasItsPublishedRate(int mcs, double chipRate, double bitRate) {
    Scheme scheme = Schemes.open("ieee802157:mcs=" + mcs + (mcs < 16 ? ",k=" + 8 * 616 : ""));
    assertThat(chipRate * scheme.bitsPerFrame() / scheme.chipsPerFrame())
        .isCloseTo(bitRate, withinPercentage(0.2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ook:fec=rs-15-16 | K from 1 to 14", "ook:fec=rs-300-200 | from 16 to 255",
            "ook:fec=hamming-15-10 | -15-11", "ook:fec=cc-1/5 | cc-1/2",
            "ook:fec=polar-64-60-crc8 | K from 1 to 56",
        "ook:fec=turbo | rs-N-K", "ook:fec=rs-15-11+ | rs-N-K",
            "ook:fec=interleave | follows a code", "ook:dimming=1.2 | 0.05 to 0.95",
            "vppm:dimming=0.37 | multiple of 0.05",
        "ook:line=8b10b,k=12 | multiple of 8", "ook:line=vl-rll,fec=rs-255-223 | up to 1024",
            "ieee802157:mcs=9 | 16 to 29", "ieee802157 | 0 to 8", "ieee802157:mcs=1,k=12 | octets"
      })
  void refusesImpossibleParametersWithTheValidOnes(String spec, String advice) {
    assertThatThrownBy(() -> Schemes.open(spec))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(spec)
        .hasMessageContaining(advice);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ook:line=8b10b,fec=rs-64-32",
        "ook:line=vl-dcfree,fec=cc-3/4,dimming=0.3",
        "ieee802157:mcs=1",
        "ieee802157:mcs=7,dimming=0.3",
        "csnet-4b6b-cnn"
      })
  @Tag(Bed.LONG)
  void carriesAFileOverARigAndThroughAnOscilloscope(String spec) throws IOException {
    Path file = folder.resolve("sent");
    byte[] sent = new byte[150];
    new Random(1).nextBytes(sent);
    Storage.write(file, sent);
    Setup setup = Setup.open(spec, null);
    Send.run(
        file,
        setup,
        Bed.rig(folder, "symbol-rate = 20000; samples-per-chip = 2; room.taps = [1, 0.4]"),
        folder.resolve("copy"),
        Bed.job(1));
    assertThat(Files.readAllBytes(folder.resolve("copy"))).isEqualTo(sent);
    Oscilloscope scope = new Oscilloscope();
    Path capture =
        scope.save(
            Encode.file(file, setup.scheme(), 10, new Encode.Shaping(1e6, 1, null), Progress.SILENT)
                .values(),
            1,
            folder.resolve("scope.csv"));
    assertThat(Decode.run(CaptureSpec.of(capture, 1e6), setup.scheme(), null, Bed.job(1)).file())
        .isEqualTo(sent);
  }
}
