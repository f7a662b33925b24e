package org.luxrig.lab;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.luxrig.Bed;
import org.luxrig.run.Point;
import org.luxrig.run.StopRule;

/**
 * Finds the Eb/N0 at which an error rate crosses a target. Each line of standard input has a
 * scheme, a receiver, a channel, fer or ber, the target, a first guess, the step and the errors a
 * point; and then ζ, if any. It steps until two points lie either side, and interpolates the
 * logarithm.
 */
public final class CrossingBenchmark {
  private static final double HIGHEST_DB = 45;

  private CrossingBenchmark() {}

  public static void main(String[] arguments) {
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .filter(line -> !line.isBlank())
        .forEach(
            line -> System.out.println(line.strip() + "  ->  " + find(line.strip().split("\\s+"))));
  }

  private static String find(String[] words) {
    Setup setup = Setup.open(words[0], words[1]);
    ChannelSpec channel =
        new ChannelSpec(words[2], null, words.length > 8 ? Double.valueOf(words[8]) : null);
    boolean frames = words[3].equals("fer");
    double target = Double.parseDouble(words[4]);
    int errors = Integer.parseInt(words[7]);
    StopRule rule =
        new StopRule(
            errors,
            (long)
                (errors / target / (frames ? 1 : Math.max(1, setup.scheme().bitsPerFrame() / 16))));
    DoubleFunction<Point> at =
        db -> Simulate.run(setup, channel, List.of(db), rule, Bed.job(1)).get(0);
    ToDoubleFunction<Point> excess =
        point ->
            Math.log(
                Math.max(0.5, frames ? point.tally().frameErrors() : point.tally().bitErrors())
                    / (frames ? point.tally().frames() : point.tally().bits())
                    / target);
    Point near = at.apply(Double.parseDouble(words[5]));
    double step = Math.copySign(Double.parseDouble(words[6]), excess.applyAsDouble(near));
    Point far = at.apply(near.ebN0Db() + step);
    while (excess.applyAsDouble(far) * step > 0) {
      if (far.ebN0Db() > HIGHEST_DB) {
        return String.format(
            Locale.ROOT,
            "never: %.1e at %.0f dB",
            target * Math.exp(excess.applyAsDouble(far)),
            far.ebN0Db());
      }
      near = far;
      far = at.apply(near.ebN0Db() + step);
    }
    double crossing =
        near.ebN0Db()
            + step
                * excess.applyAsDouble(near)
                / (excess.applyAsDouble(near) - excess.applyAsDouble(far));
    return String.format(
        Locale.ROOT,
        "%.2f dB, %.0f frames/s",
        crossing,
        (near.tally().frames() + far.tally().frames()) / (near.seconds() + far.seconds()));
  }
}
