package org.luxrig.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.regex.Pattern;
import org.luxrig.Bed;

/**
 * Tracking against receivers that are told the link. The argument is a pattern that picks links.
 */
public final class TrackingBenchmark {
  private static final int PERIOD = 45_000;

  /** A room with a late, strong echo, unlike either reference room. */
  private static final double[] ECHO = {0.7, 0.1, 0, 0.55, 0.3, 0.1};

  /** A scheme, its receiver, the informed receiver that it is held against, and their noise. */
  private record Case(String scheme, String receiver, String twin, double snrDb, int frames) {}

  private static final List<Case> CASES =
      List.of(
          new Case("vlcnet-factory-d6", "ml", "ml", 18.5, 30_000),
          new Case("vlcnet-factory-d6", "net", "ml", 18.5, 30_000),
          new Case("ook:line=4b6b,fec=rs-15-11", "best", "best", 16, 10_000),
          new Case("dco-ofdm:m=4", "soft", "soft", 35, 12_000));

  private TrackingBenchmark() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("tracking");
    Map<String, DoubleFunction<MovingLink>> links = new LinkedHashMap<>();
    links.put(
        "d6 to d1, fading at d1", snr -> MovingLink.swinging(Bed.D6, Bed.D1, 0.3, 0, PERIOD, snr));
    links.put(
        "d6 to d1, fading at d6",
        snr -> MovingLink.swinging(Bed.D6, Bed.D1, 0.3, 0.5, PERIOD, snr + 2));
    links.put("d1 to an echo", snr -> MovingLink.swinging(Bed.D1, ECHO, 0.3, 0.25, PERIOD, snr));
    links.put(
        "d6 to d1, 3 times as fast",
        snr -> MovingLink.swinging(Bed.D6, Bed.D1, 0.3, 0, PERIOD / 3, snr));
    links.put("still d6", snr -> MovingLink.still(Bed.D6, snr - 1));
    for (Map.Entry<String, DoubleFunction<MovingLink>> link : links.entrySet()) {
      for (Case one : CASES) {
        String name = link.getKey() + ": " + one.scheme + " " + one.receiver;
        if (args.length == 0 || Pattern.compile(args[0]).matcher(name).find()) {
          compare(name, link.getValue().apply(one.snrDb), one, folder);
        }
      }
    }
    System.exit(0);
  }

  private static void compare(String name, MovingLink link, Case one, Path folder)
      throws IOException {
    double[] chips = MovingLink.waveform(folder, "encode", one.scheme, "--frames", one.frames);
    Path capture = MovingLink.save(link.record(chips, 1), folder.resolve("capture.npy"));
    JsonNode on = FrontEndCaptures.measure(one.scheme, capture, "--receiver", one.receiver);
    JsonNode off =
        FrontEndCaptures.measure(one.scheme, capture, "--receiver", one.receiver, "--track", "off");
    double informed =
        link.informed(one.scheme, one.twin, PERIOD, 24, 8 * one.frames).frameErrorRate().value();
    System.out.printf(
        Locale.ROOT,
        "%-62s informed %.1e, tracked %.1e (%d errors, %.2f times, %.1f s), untracked %.1e (%.1f"
            + " s), %d events%n",
        name,
        informed,
        on.get("fer").asDouble(),
        on.get("frameErrors").asInt(),
        on.get("fer").asDouble() / informed,
        on.get("seconds").asDouble(),
        off.get("fer").asDouble(),
        off.get("seconds").asDouble(),
        on.get("events").size());
  }
}
