package org.luxrig.format;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Derives a sample rate from the times of day that a logger stamped on its lines. */
final class WallClock {
  private static final Pattern TIME =
      Pattern.compile("(?<![\\d:])(\\d\\d?):([0-5]\\d):([0-5]\\d)(\\.\\d{1,12})?");
  private static final double DAY_SECONDS = 86_400;

  private final TimeColumn times = new TimeColumn();
  private double last = Double.NaN;
  private double days;

  static boolean isOn(String line) {
    return TIME.matcher(line).find();
  }

  void note(String line) {
    Matcher time = TIME.matcher(line);
    if (time.find()) {
      double seconds =
          3600.0 * Integer.parseInt(time.group(1))
              + 60.0 * Integer.parseInt(time.group(2))
              + Double.parseDouble(time.group(3) + Objects.requireNonNullElse(time.group(4), ""));
      days += seconds < last - DAY_SECONDS / 2 ? 1 : 0;
      last = seconds;
      times.accept(seconds + days * DAY_SECONDS);
    }
  }

  /**
   * Arrival is often uneven where sampling was not, so uneven stamps only leave the rate unknown.
   */
  TimeBase.Rate rate(SourceFile source, long rows) {
    boolean usable =
        times.count() == rows
            && (times.even() || times.rounded())
            && times.rateUncertainty() <= 0.01;
    if (source.options().rateHz() == null) {
      source.warn(
          (usable
                  ? "the rate comes from times of day, which a computer may have stamped late; if"
                      + " you know it, "
                  : "its times of day are too uneven or too coarse to give a rate; "
                      + meanRate(rows))
              + TimeBase.STATE_THE_RATE);
    }
    return usable
        ? new TimeBase.Rate(times.rateHz(1), "the times of day")
        : TimeBase.Rate.stated(null);
  }

  private String meanRate(long rows) {
    double rateHz = times.meanRate();
    return times.count() == rows && rateHz > 0 && Double.isFinite(rateHz)
        ? "their mean rate is %1$s Hz, so if the samples were even, try --rate %1$s, or else "
            .formatted(Quantities.digits(rateHz, 3))
        : "";
  }
}
