package org.luxrig.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.luxrig.Bed;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Storage;
import org.luxrig.neural.Stock;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.Fir;
import org.luxrig.signal.FirRegression;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Whole tasks on all cores: a coded simulation, a fit, and reading a capture. */
@State(Scope.Benchmark)
public class WorkBenchmark {
  public static final Path CSV = Path.of("target/benchmarks/capture.csv");
  private static final int SAMPLES = 1_000_000;
  private static final int FRAMES = 2000;

  private final Job job = Bed.allCores();
  private final Setup coded = Setup.open("ook:fec=cc-1/2,k=1024", "soft");
  private final float[] sent =
      Schemes.open("ook:k=1000").encode(RandomStreams.bits(job.random("bits", 0), SAMPLES));
  private final float[] received =
      Signals.plus(
          Fir.causal(1, 0.5, 0.2).apply(sent), 0.1, Stock.gaussian(1, SAMPLES, new Random(1))[0]);

  /** Writes a million rows as an oscilloscope would. */
  public static void writeCsv() {
    Storage.write(
        CSV,
        "time (s),CH1 (V)\n"
            + IntStream.range(0, SAMPLES)
                .mapToObj(n -> String.format(Locale.ROOT, "%.9e,%.6e\n", n * 1e-9, Math.sin(n)))
                .collect(Collectors.joining()));
  }

  /** On-off keying at 6 dB has the error rate of IT++'s antipodal signals at 3 dB. */
  @Benchmark
  @OperationsPerInvocation(FRAMES * 1024)
  public List<Point> simulate() {
    return Simulate.run(
        coded, ChannelSpec.of("awgn"), List.of(6.0), new StopRule(Long.MAX_VALUE, FRAMES), job);
  }

  @Benchmark
  @OperationsPerInvocation(SAMPLES)
  public Fir fit() {
    return new FirRegression(sent, List.of(new Span(0, SAMPLES)), 0, 63).against(received).all();
  }

  @Benchmark
  @OperationsPerInvocation(SAMPLES)
  public SampleFile readCsv() {
    return SampleFile.read(CSV);
  }
}
