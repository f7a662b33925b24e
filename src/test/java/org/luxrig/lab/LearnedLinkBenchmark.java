package org.luxrig.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.Bed;
import org.luxrig.FrontEnds;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;

/**
 * Prints the tables of docs/learned-links.md. Each argument names one: limits, families or speed.
 */
final class LearnedLinkBenchmark {
  private static final String VLCNET = "vlcnet-factory-d6";
  private static final Set<FrontEnds> KINDS = EnumSet.complementOf(EnumSet.of(FrontEnds.PLAIN));

  private LearnedLinkBenchmark() {}

  public static void main(String[] args) throws IOException {
    FrontEndCaptures captures =
        new FrontEndCaptures(Files.createDirectories(Path.of("target/benchmarks/front-ends")));
    for (String table : args) {
      switch (table) {
        case "limits" -> limits(captures);
        case "families" -> families(captures);
        default -> speed();
      }
    }
  }

  private static void limits(FrontEndCaptures captures) throws IOException {
    Path model = captures.folder().resolve("adapted.model");
    for (FrontEnds kind : KINDS) {
      JsonNode adapted =
          FrontEndCaptures.run(
              "adapt", VLCNET, captures.of(VLCNET, 8000, kind, 1, 1), "--out", model);
      Path capture = captures.of(VLCNET, 100_000, kind, 1, 2);
      System.out.printf(
          "%s: limit %.2e; adapting %.1f s; ml %s; net %s; ml on taps %s%n",
          kind,
          FrontEndCaptures.limit(VLCNET, kind, 1, 400_000),
          adapted.get("seconds").asDouble(),
          rates(FrontEndCaptures.measure(VLCNET, capture, "--receiver", "ml")),
          rates(FrontEndCaptures.measure(model, capture, "--receiver", "net")),
          rates(FrontEndCaptures.measure(VLCNET, capture, "--receiver", "ml", "--linear")));
    }
  }

  private static String rates(JsonNode point) {
    return "%.2e (predicted %.2e)"
        .formatted(point.get("fer").asDouble(), point.get("predictedFer").asDouble());
  }

  /** A scheme, with the noise on each front end as a multiple of its reference. */
  private record Family(String scheme, int frames, List<Double> noises) {}

  private static void families(FrontEndCaptures captures) throws IOException {
    for (Family family :
        List.of(
            new Family("ook:line=4b6b,fec=rs-15-11", 3000, List.of(1.5, 0.9, 1.5, 1.5, 1.1)),
            new Family("pam:m=4", 20_000, List.of(0.3, 0.05, 0.35, 0.3, 0.05)),
            new Family("dco-ofdm:m=4,bias=7", 3000, List.of(0.17, 0.14, 0.2, 0.17, 0.2)),
            new Family("oofdmnet-awgn-m2", 3000, List.of(0.9, 0.2, 0.9, 0.9, 0.3)))) {
      Iterator<Double> noises = family.noises.iterator();
      for (FrontEnds kind : KINDS) {
        Path capture = captures.of(family.scheme, family.frames, kind, noises.next(), 3);
        System.out.printf(
            "%s, %s: bit error rate %.2e on the learned model, and %.2e on taps%n",
            family.scheme,
            kind,
            FrontEndCaptures.measure(family.scheme, capture).get("ber").asDouble(),
            FrontEndCaptures.measure(family.scheme, capture, "--linear").get("ber").asDouble());
      }
    }
  }

  /** Times the receiver alone, on frames that were simulated beforehand. */
  private static void speed() {
    Job job = Bed.allCores();
    Scheme scheme = Schemes.open(VLCNET);
    LinkModel link =
        new LinkModel(
            Calibrate.rig("virtual-harsh", 0, job).channel(),
            new Framing(scheme.chipsPerFrame(), 10, ChipStatistics.of(scheme).mean()));
    Receiver receiver = scheme.receiver("ml", link);
    int count = 1000;
    UniformRandomProvider random = job.random("frames", 0);
    List<Frames> bursts =
        Stream.generate(
                () ->
                    link.transmit(
                        scheme.encode(RandomStreams.bits(random, count * scheme.bitsPerFrame())),
                        random))
            .limit(200)
            .toList();
    for (int round = 0; round < 3; round++) {
      long began = System.nanoTime();
      job.workers().forEach(bursts.size(), i -> receiver.decode(bursts.get(i)));
      System.out.printf(
          "ml on virtual-harsh: %.0f frames a second%n",
          1e9 * count * bursts.size() / (System.nanoTime() - began));
    }
  }
}
