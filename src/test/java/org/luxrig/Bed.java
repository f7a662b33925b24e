package org.luxrig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.format.Storage;
import org.luxrig.scheme.Job;
import org.luxrig.signal.Workers;

/** What tests stand on: jobs, files, outside data and outside tools. */
public final class Bed {
  /** The tag of tests that take many seconds. They run under the Maven profile all-tests. */
  public static final String LONG = "long";

  /** No step takes this long, even on a slow and busy machine. */
  public static final int HANG_SECONDS = 300;

  /** The reference rooms' taps, from an independent NumPy calculation. */
  public static final double[] D6 = {
    0.5986, 0.6245, 0.4527, 0.2006, 0.0752, 0.0270, 0.0114, 0.0051, 0.0020, 0.0002, 0
  };

  public static final double[] D1 = {
    0.9219, 0.3088, 0.1769, 0.1412, 0.0539, 0.0228, 0.0080, 0.0015, 0, 0.0002, 0
  };

  private static final Workers WORKERS = new Workers(2);

  private static final Workers ALL_CORES = new Workers(Runtime.getRuntime().availableProcessors());

  private Bed() {}

  public static Job job(long seed) {
    return new Job(seed, WORKERS, Progress.SILENT);
  }

  public static Job allCores() {
    return new Job(1, ALL_CORES, Progress.SILENT);
  }

  public static Job job(long seed, List<String> warnings) {
    return new Job(
        seed,
        WORKERS,
        new Progress() {
          @Override
          public void warn(String message) {
            warnings.add(message);
          }
        });
  }

  /** Writes a rig file from settings parted by semicolons, and returns its name. */
  public static String rig(Path folder, String settings) {
    Path file = folder.resolve("rig" + Integer.toHexString(settings.hashCode()) + ".toml");
    Storage.write(file, settings.replace("; ", "\n").replace('\'', '"'));
    return file.toString();
  }

  public static Path resource(String name) {
    return Path.of("src/test/resources", name);
  }

  /** A file of the public data that is kept outside the project. */
  public static Path data(String name) {
    Path file = Path.of(System.getProperty("luxrig.data", "../shared/data"), name);
    assumeTrue(Files.exists(file), "the public data set is not at hand: " + name);
    return file;
  }

  /** One of the public IEEE 802.15.7 vectors, whose values are small whole numbers. */
  public static byte[] vector(String name) throws IOException {
    FloatBuffer stored =
        ByteBuffer.wrap(Files.readAllBytes(data("ieee802157/" + name + ".dat")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer();
    byte[] values = new byte[stored.remaining()];
    for (int i = 0; i < values.length; i++) {
      values[i] = (byte) stored.get();
    }
    return values;
  }

  /** Skips where something is missing, except in CI, where that is a failure. */
  public static void need(String what, boolean present) {
    assertThat(present || !"true".equals(System.getenv("CI"))).as("CI must have " + what).isTrue();
    assumeTrue(present, "this test needs " + what);
  }

  public static void needPseudoTerminals() {
    need("pseudo-terminals", !Platform.isWindows() && Files.exists(Path.of("/dev/ptmx")));
  }

  public static void needTools(String... names) {
    for (String name : names) {
      need(name, tool(name).isPresent());
    }
  }

  /** Runs a program, which must succeed, and returns its standard output. */
  public static String output(Object... words) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("%s", Arrays.toString(words)).isZero();
    return text;
  }

  public static Optional<Path> tool(String name) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> Path.of(folder, name))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** Waits for a condition. The deadline only guards against a hang. */
  public static void await(BooleanSupplier condition) throws InterruptedException {
    for (long began = System.nanoTime(); !condition.getAsBoolean(); Thread.sleep(10)) {
      assertThat((System.nanoTime() - began) / 1e9).as("seconds waited").isLessThan(HANG_SECONDS);
    }
  }

  /**
   * Checks a response time when {@code benchmarks/run faults} asks for it, on a machine that is
   * otherwise idle.
   */
  public static void checkTiming(long beganNanos, double seconds) {
    if (Boolean.getBoolean("luxrig.timings")) {
      assertThat((System.nanoTime() - beganNanos) / 1e9).as("seconds").isLessThan(seconds);
    }
  }

  /** Waits for a condition, whose response time is checked as by {@link #checkTiming}. */
  public static void awaitWithin(double seconds, BooleanSupplier condition)
      throws InterruptedException {
    long began = System.nanoTime();
    await(condition);
    checkTiming(began, seconds);
  }

  /** The Gaussian tail probability. */
  public static double tail(double x) {
    return Erf.erfc(x / Math.sqrt(2)) / 2;
  }

  /** Squared error over the truth's energy, at the whole shift that fits best. */
  public static double errorDb(double[] fitted, double[] truth) {
    double least = Double.POSITIVE_INFINITY;
    for (int shift = -truth.length; shift <= fitted.length; shift++) {
      double error = 0;
      for (int i = -truth.length; i < fitted.length + truth.length; i++) {
        double a = i >= 0 && i < fitted.length ? fitted[i] : 0;
        double b = i - shift >= 0 && i - shift < truth.length ? truth[i - shift] : 0;
        error += (a - b) * (a - b);
      }
      least = Math.min(least, error);
    }
    return 10 * Math.log10(least / StatUtils.sumSq(truth));
  }
}
