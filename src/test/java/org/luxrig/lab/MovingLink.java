package org.luxrig.lab;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.Bed;
import org.luxrig.channel.Channel;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Series;
import org.luxrig.format.SeriesWriter;
import org.luxrig.internal.measure.CallbackRig;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.SimulatedLink;
import org.luxrig.rig.Capture;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Rig;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.StopRule;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;

/**
 * A link whose taps change from chip to chip, written apart from the virtual rig and the tracker.
 * It makes captures of luxrig's waveforms at 1 MBd and 4 samples a chip, with white Gaussian noise.
 *
 * @param taps at each chip of the waveform, one chip apart
 * @param variance of the noise in the mean of a chip
 */
record MovingLink(IntFunction<double[]> taps, double variance) {
  static final int SAMPLES = 4;

  /** The samples before the waveform begins. */
  static final int DELAY = 203;

  static MovingLink still(double[] taps, double snrDb) {
    return new MovingLink(chip -> taps, Math.pow(10, -snrDb / 10));
  }

  /** From one room to another and back, with a fade that is deepest a part of a period later. */
  static MovingLink swinging(
      double[] from, double[] to, double fade, double fadeLag, int period, double snrDb) {
    IntFunction<double[]> taps =
        chip -> {
          double turns = (double) chip / period;
          double part = (1 - Math.cos(2 * Math.PI * turns)) / 2;
          double gain = 1 - fade * (1 - Math.cos(2 * Math.PI * (turns - fadeLag))) / 2;
          return mixed(from, to, part, gain);
        };
    return new MovingLink(taps, Math.pow(10, -snrDb / 10));
  }

  /** The taps a part of the way from one room to another, with an energy of the gain squared. */
  static double[] mixed(double[] from, double[] to, double part, double gain) {
    double[] taps = new double[Math.max(from.length, to.length)];
    Arrays.setAll(
        taps,
        i -> (i < from.length ? (1 - part) * from[i] : 0) + (i < to.length ? part * to[i] : 0));
    return Fir.causal(taps).withUnitEnergy().times(gain).taps();
  }

  /** This link with its light multiplied by a factor over some chips. */
  MovingLink dimmed(int from, int to, double factor) {
    return new MovingLink(
        chip ->
            chip >= from && chip < to
                ? Fir.causal(taps.apply(chip)).times(factor).taps()
                : taps.apply(chip),
        variance);
  }

  /** The chips that a command of luxrig writes, such as {@code encode} or {@code probe}. */
  static double[] waveform(Path folder, Object... words) throws IOException {
    Path file = folder.resolve("waveform.npy");
    Stream<Object> rest =
        Stream.of("--symbol-rate", "1M", "--samples-per-symbol", 1, "--out", file, "--json");
    Runs.cli(Stream.concat(Stream.of(words), rest).toArray()).json();
    return SampleFile.read(file).choose(null, "tx").values();
  }

  /** The samples of a waveform that is played once. */
  double[] record(double[] chips, long seed) {
    Random random = new Random(seed);
    double[] samples = new double[2 * DELAY + SAMPLES * chips.length];
    double light = 0.5 * StatUtils.sum(taps.apply(0));
    for (int n = 0; n < samples.length; n++) {
      int chip = (n - DELAY) / SAMPLES;
      if (n >= DELAY && (n - DELAY) % SAMPLES == 0 && chip < chips.length) {
        double[] now = taps.apply(chip);
        light = 0;
        for (int lag = 0; lag < now.length; lag++) {
          light += now[lag] * chips[Math.max(0, chip - lag)];
        }
      }
      samples[n] = 0.2 + light + Math.sqrt(SAMPLES * variance) * random.nextGaussian();
    }
    return samples;
  }

  /** A rig whose every burst passes through the link of that moment, from its chip 0. */
  static Rig rig(Supplier<MovingLink> link) {
    return new CallbackRig(
        new Clocking(SAMPLES * 1e6, SAMPLES),
        Integer.MAX_VALUE,
        playback -> {
          double[] chips = new double[playback.listenChips()];
          Arrays.setAll(
              chips,
              n -> n < playback.levels().length ? playback.levels()[n] : playback.idleLevel());
          double[] samples = link.get().record(chips, playback.id());
          return new Capture(Vectors.of(samples.length, n -> 0.3 + samples[n] / 8));
        });
  }

  /** Samples with some dropped at a place, or with the last few before it repeated. */
  static double[] withGap(double[] samples, int at, int missing) {
    double[] result = new double[samples.length - missing];
    Arrays.setAll(result, n -> samples[n < at ? n : n + missing]);
    return result;
  }

  static Path save(double[] samples, Path file) {
    SeriesWriter.to(file).write(new Series("rx", samples, null));
    return file;
  }

  /**
   * The errors of a receiver that is told the true taps: its counts on still links, frozen at
   * evenly spaced moments of some chips.
   */
  Tally informed(String spec, String receiver, int chips, int moments, int frames) {
    Scheme scheme = Schemes.open(spec);
    return IntStream.range(0, moments)
        .mapToObj(
            moment -> {
              Fir now = Fir.causal(taps.apply((int) ((moment + 0.5) * chips / moments)));
              Channel channel = new Channel(now.withUnitEnergy(), variance / now.energy(), 0);
              Framing framing =
                  new Framing(
                      scheme.chipsPerFrame(),
                      scheme.guardChips(now.memory()),
                      ChipStatistics.of(scheme).mean());
              LinkModel link = new LinkModel(channel, framing);
              return new ErrorCounter(
                      scheme, scheme.receiver(receiver, link), new SimulatedLink(link))
                  .count(new StopRule(Long.MAX_VALUE, frames / moments), Bed.job(moment), "")
                  .tally();
            })
        .reduce(Tally::plus)
        .orElseThrow();
  }
}
