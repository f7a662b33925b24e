package org.luxrig;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.luxrig.format.Quantities;
import org.luxrig.lab.WorkBenchmark;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/**
 * Times luxrig under JMH, and straight afterwards a peer on the same work. benchmarks/run starts
 * it.
 */
public final class Peers {
  private static final String TORCH = "/usr/bin/python3 benchmarks/peers/networks.py ";
  private static final String NUMPY = "/usr/bin/python3 benchmarks/peers/arrays.py ";
  private static final String BUILT = "target/benchmarks/";

  /**
   * One comparison.
   *
   * @param command prints the peer's rate; or another benchmark, or nothing
   */
  private record Race(String work, String benchmark, String peer, String command) {}

  private static final List<Race> RACES =
      List.of(
          new Race(
              "VLCnet, training: frames",
              "VlcNetBenchmark.train",
              "PyTorch",
              TORCH + "vlcnet-train"),
          new Race(
              "VLCnet, training: frames",
              "VlcNetBenchmark.train",
              "stock DL4J",
              "VlcNetBenchmark.trainStock"),
          new Race(
              "VLCnet, decoding: frames",
              "VlcNetBenchmark.decode",
              "PyTorch",
              TORCH + "vlcnet-decode"),
          new Race(
              "O-OFDMNet, training: symbols",
              "OOfdmNetBenchmark.train",
              "PyTorch",
              TORCH + "oofdmnet-train"),
          new Race(
              "O-OFDMNet, both ends: symbols",
              "OOfdmNetBenchmark.decode",
              "PyTorch",
              TORCH + "oofdmnet-decode"),
          new Race("O-OFDMNet, one at a time: symbols", "OOfdmNetBenchmark.decodeOne", "", ""),
          new Race(
              "RS(255,223), no errors: bits",
              "DecoderBenchmark.reedSolomonClean",
              "libfec",
              BUILT + "fec rs 0"),
          new Race(
              "RS(255,223), 16 errors: bits",
              "DecoderBenchmark.reedSolomonDamaged",
              "libfec",
              BUILT + "fec rs 16"),
          new Race(
              "K=7 soft Viterbi: bits",
              "DecoderBenchmark.viterbi",
              "libfec",
              BUILT + "fec viterbi"),
          new Race(
              "Coded simulation: bits", "WorkBenchmark.simulate", "IT++", BUILT + "simulation"),
          new Race("Fitting 64 taps: samples", "WorkBenchmark.fit", "NumPy, SciPy", NUMPY + "fit"),
          new Race(
              "Reading CSV: rows",
              "WorkBenchmark.readCsv",
              "NumPy",
              NUMPY + "csv " + WorkBenchmark.CSV),
          new Race("Capture to bits: samples", "ReceiveBenchmark.receive", "", ""));

  private Peers() {}

  /** Runs the comparisons whose benchmark matches a pattern, or all. */
  public static void main(String[] arguments) throws IOException, RunnerException {
    Pattern wanted = Pattern.compile(arguments.length == 0 ? "" : arguments[0]);
    if (!Files.exists(WorkBenchmark.CSV)) {
      WorkBenchmark.writeCsv();
    }
    System.out.println(
        "| Work, each second | luxrig | Peer | Its rate | Ratio |\n|---|---|---|---|---|");
    for (Race race : RACES.stream().filter(one -> wanted.matcher(one.benchmark).find()).toList()) {
      for (Map.Entry<String, Double> ours : time(race.benchmark).entrySet()) {
        double theirs =
            race.command.isEmpty()
                ? Double.NaN
                : race.command.contains("Benchmark")
                    ? time(race.command).get("")
                    : ask(race.command);
        System.out.printf(
            "| %s%s | %s | %s | %s | %s |%n",
            race.work,
            ours.getKey(),
            shown(ours.getValue()),
            race.peer,
            shown(theirs),
            Double.isNaN(theirs) ? "" : Quantities.digits(ours.getValue() / theirs, 3));
      }
    }
  }

  private static String shown(double rate) {
    return Double.isNaN(rate)
        ? ""
        : rate < 1e6
            ? Quantities.digits(rate / 1e3, 3) + " k"
            : Quantities.digits(rate / 1e6, 3) + " M";
  }

  /** The rate for each value of a benchmark's parameters. */
  private static Map<String, Double> time(String benchmark) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include("\\." + Pattern.quote(benchmark) + "$")
            .forks(1)
            .warmupIterations(4)
            .warmupTime(TimeValue.seconds(1))
            .measurementIterations(4)
            .measurementTime(TimeValue.seconds(1))
            .shouldFailOnError(true)
            .output(BUILT + "jmh.log")
            .build();
    Map<String, Double> rates = new LinkedHashMap<>();
    for (RunResult run : new org.openjdk.jmh.runner.Runner(options).run()) {
      String values =
          run.getParams().getParamsKeys().stream()
              .map(key -> ", " + run.getParams().getParam(key))
              .collect(Collectors.joining());
      rates.put(
          values,
          run.getSecondaryResults().getOrDefault("samples", run.getPrimaryResult()).getScore());
    }
    return rates;
  }

  private static double ask(String command) throws IOException {
    Process peer =
        new ProcessBuilder(command.split(" "))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    return Double.parseDouble(
        new String(peer.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip());
  }
}
