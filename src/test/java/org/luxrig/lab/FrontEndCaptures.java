package org.luxrig.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.luxrig.FrontEnds;
import org.luxrig.TrueLimit;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Schemes;

/**
 * Plays luxrig's waveforms through the {@link FrontEnds}, and runs its commands on the captures.
 */
record FrontEndCaptures(Path folder) {
  /** A capture of random frames, in a multiple of the front end's reference noise. */
  Path of(String scheme, int frames, FrontEnds kind, double noise, long seed) throws IOException {
    Path waveform = folder.resolve("waveform.npy");
    Runs.cli(
            "encode",
            scheme,
            "--frames",
            frames,
            "--seed",
            seed,
            "--symbol-rate",
            "1M",
            "--samples-per-symbol",
            1,
            "--out",
            waveform,
            "--json")
        .json();
    return kind.capture(
        waveform,
        21.3 + seed,
        noise * kind.referenceNoise(),
        seed,
        folder.resolve("capture-" + seed + ".npy"));
  }

  static JsonNode run(String command, Object scheme, Path capture, Object... flags)
      throws IOException {
    return Runs.cli(
            Stream.concat(
                    Stream.of(
                        command,
                        scheme,
                        "--in",
                        capture,
                        "--rate",
                        "4M",
                        "--symbol-rate",
                        "1M",
                        "--json"),
                    Stream.of(flags))
                .toArray())
        .json();
  }

  static JsonNode measure(Object scheme, Path capture, Object... flags) throws IOException {
    return run("measure", scheme, capture, flags).get("points").get(0);
  }

  /** The frame error rate of a detector that knows the front end. */
  static double limit(String scheme, FrontEnds kind, double noise, int frames) {
    return new TrueLimit(
            kind,
            Codebook.of(Schemes.open(scheme)).orElseThrow().words(),
            noise * kind.referenceNoise())
        .frameErrorRate(frames, 1);
  }

  /** Calibrates a front end from a capture of a probe, and returns the calibration's file. */
  Path calibration(FrontEnds kind, double noise, int chips) throws IOException {
    Path probe = folder.resolve("probe.npy");
    Path file = folder.resolve(kind + ".json");
    Runs.cli(
            "probe",
            "--chips",
            chips,
            "--symbol-rate",
            "1M",
            "--samples-per-symbol",
            1,
            "--out",
            probe,
            "--json")
        .json();
    Path capture =
        kind.capture(probe, 17.6, noise * kind.referenceNoise(), 9, folder.resolve("probed.npy"));
    Runs.cli(
            "calibrate",
            "--rx",
            capture,
            "--rate",
            "4M",
            "--symbol-rate",
            "1M",
            "--out",
            file,
            "--json")
        .json();
    return file;
  }

  /** Trains for a peak drive, and returns the model's file. */
  Path trained(String spec, Object channel, Object... flags) throws IOException {
    Path model = folder.resolve("trained.model");
    Stream<Object> words =
        Stream.of("train", spec, "--channel", channel, "--limit", "peak", "--out", model, "--json");
    Runs.cli(Stream.concat(words, Stream.of(flags)).toArray()).json();
    return model;
  }
}
