package org.luxrig.format;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Series that have been given a rate from their rows' times.
 *
 * @param origin where the rate came from, in words
 */
record TimedSeries(List<Series> series, String origin, boolean resampled) {
  static TimedSeries at(TimeBase.Rate rate, List<Series> series) {
    return new TimedSeries(
        series.stream().map(one -> one.at(rate.hertz())).toList(), rate.origin(), false);
  }

  static TimedSeries of(
      SourceFile source,
      TimeBase base,
      double[] times,
      @Nullable Double statedHz,
      List<Series> series) {
    return of(source, base, TimeColumn.of(times), () -> times, statedHz, series);
  }

  /**
   * Gives even rows their rate, splits pairs of extremes, and resamples or refuses uneven rows.
   *
   * @param allTimes is asked only if the rows are not plain even samples
   */
  static TimedSeries of(
      SourceFile source,
      TimeBase base,
      TimeColumn times,
      Supplier<double[]> allTimes,
      @Nullable Double statedHz,
      List<Series> series) {
    if (times.paired() && PeakPairs.alternateIn(series)) {
      double[] both = allTimes.get();
      double[] once = IntStream.range(0, both.length / 2).mapToDouble(i -> both[2 * i]).toArray();
      return of(source, base, once, null, PeakPairs.split(source, series, null));
    }
    Double givenHz = source.options().rateHz();
    Double unitSeconds = base.unitSeconds();
    boolean uneven =
        times.uneven()
            || (times.varies() && UnevenRows.areTransitions(series))
            || (givenHz != null && times.wanders());
    if (uneven && unitSeconds != null) {
      UnevenRows rows = new UnevenRows(source, base.name(), unitSeconds, allTimes.get(), series);
      if (givenHz == null) {
        throw rows.withoutRate(times.worstSample());
      }
      return new TimedSeries(
          rows.at(givenHz), base.name() + ", resampled to the rate that was given", true);
    }
    if (uneven && givenHz != null) {
      source.warn(
          ("%s is uneven at sample %s, but has no known unit, so the rows are taken as evenly"
                  + " spaced; to resample them, give --time-unit")
              .formatted(base.name(), times.worstSample()));
    }
    return at(base.rate(source, times, statedHz), series);
  }

  /** The same time base for other series. */
  TimedSeries with(List<Series> others) {
    return new TimedSeries(others, origin, resampled);
  }

  SampleFile result(SourceFile source, String format) {
    SampleFile file = source.result(format, origin, series);
    return resampled
        ? new SampleFile(file.path(), file.series(), format, origin, file.warnings())
        : file;
  }
}
