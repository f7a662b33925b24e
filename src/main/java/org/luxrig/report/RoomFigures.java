package org.luxrig.report;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Fit;
import org.luxrig.calibration.Noise;
import org.luxrig.channel.LedCurve;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.link.Eye;
import org.luxrig.signal.Fir;

/** The figures of calibrated rooms. */
final class RoomFigures {
  private static final int POINTS = 200;

  /** A frequency response is drawn down to this. */
  private static final double LOWEST_DB = -30;

  private RoomFigures() {}

  static List<Figure> of(List<RoomView> rooms) {
    if (rooms.isEmpty()) {
      return List.of();
    }
    List<Figure> figures = new ArrayList<>();
    boolean bounded = rooms.stream().anyMatch(room -> room.calibration().bandwidthIsLowerBound());
    String caption =
        "Frequency response, with its -3 dB point."
            + (bounded
                ? " It includes the hold and the averaging over each chip, so the link's own"
                    + " bandwidth is at least that."
                : "");
    figures.add(Figure.of("frequency-response", caption, frequencyResponses(rooms)));
    figures.add(Figure.of("responses", "Impulse responses, one tap a chip.", responses(rooms)));
    List<RoomView> fitted =
        rooms.stream().filter(room -> room.calibration().fit() != null).toList();
    if (!fitted.isEmpty()) {
      figures.add(
          Figure.of(
              "led-curve",
              "The LED's light against its drive, each as a part of its range.",
              curves(fitted)));
      figures.add(
          Figure.of(
              "noise",
              "Noise against light level, with the fitted line. Its slope is shot noise.",
              noise(fitted)));
      caption =
          "Noise against frequency, as the calibration models it. It is flat unless a learned model"
              + " found otherwise.";
      figures.add(Figure.of("noise-spectrum", caption, noiseSpectra(fitted)));
    }
    for (int i = 0; i < rooms.size(); i++) {
      RoomView room = rooms.get(i);
      if (room.eye().traces().length > 0) {
        caption = "Eye diagram after the matched filter, " + room.name() + ".";
        figures.add(Figure.of("eye-" + (i + 1), caption, eye(room.eye(), i)));
        caption = "The same chips behind an MMSE equaliser.";
        figures.add(Figure.of("equalised-eye-" + (i + 1), caption, eye(room.equalisedEye(), i)));
      }
    }
    return figures;
  }

  private static @Nullable String name(List<RoomView> rooms, int index) {
    return rooms.size() == 1 ? null : rooms.get(index).name();
  }

  /** Hertz for each cycle a tap, in the unit of an axis; 1 if some rate is not known. */
  private record Frequencies(String title, double[] perCycle) {
    static Frequencies of(List<RoomView> rooms) {
      if (rooms.stream().anyMatch(room -> room.calibration().tapRateHz() == null)) {
        return new Frequencies(
            "frequency (cycles a tap)", rooms.stream().mapToDouble(room -> 1).toArray());
      }
      double[] rates =
          rooms.stream()
              .mapToDouble(room -> Objects.requireNonNull(room.calibration().tapRateHz()))
              .toArray();
      SweptAxis axis =
          SweptAxis.of(".frequency", Arrays.stream(rates).map(rate -> rate / 2).toArray(), false);
      return new Frequencies(
          axis.title().substring(1),
          Arrays.stream(rates).map(rate -> rate / axis.unit()).toArray());
    }
  }

  private static Plot frequencyResponses(List<RoomView> rooms) {
    Frequencies frequencies = Frequencies.of(rooms);
    Plot plot = new Plot(frequencies.title, "gain (dB)");
    double lowest = -6;
    double highest = 2;
    for (int i = 0; i < rooms.size(); i++) {
      Calibration calibration = rooms.get(i).calibration();
      Fit.Gains gains = calibration.gains();
      double scale = frequencies.perCycle[i];
      double[] x =
          IntStream.range(1, gains.decibels().length)
              .mapToDouble(n -> scale * n * gains.step())
              .toArray();
      plot.add(
          name(rooms, i),
          x,
          Arrays.copyOfRange(gains.decibels(), 1, x.length + 1),
          Plot.colour(i),
          Plot.Line.SOLID,
          Plot.Marker.NONE);
      lowest = Math.min(lowest, Math.max(LOWEST_DB, StatUtils.min(gains.decibels())));
      highest = Math.max(highest, StatUtils.max(gains.decibels()) + 1);
      OptionalDouble corner = gains.halfPowerFrequency();
      if (corner.isPresent()) {
        String at = Table.bandwidth(calibration);
        plot.add(
            "-3 dB: " + at,
            new double[] {scale * corner.getAsDouble()},
            new double[] {gains.at(corner.getAsDouble())},
            Plot.colour(i),
            Plot.Line.NONE,
            Plot.Marker.of(i));
      }
    }
    plot.across.logarithmic = true;
    plot.up.limit(lowest, highest);
    return plot;
  }

  private static Plot responses(List<RoomView> rooms) {
    Plot plot = new Plot("delay (chips)", "tap (unit energy)");
    for (int i = 0; i < rooms.size(); i++) {
      Fir shape = rooms.get(i).calibration().shape();
      double[] lags =
          IntStream.rangeClosed(shape.firstLag() - 1, shape.lastLag() + 1)
              .asDoubleStream()
              .toArray();
      double[] taps = Arrays.stream(lags).map(lag -> shape.at((int) lag)).toArray();
      plot.add(
          name(rooms, i),
          lags,
          taps,
          Plot.colour(i),
          Plot.Line.SOLID,
          lags.length > 60 ? Plot.Marker.NONE : Plot.Marker.of(i));
    }
    return plot;
  }

  private static Plot curves(List<RoomView> rooms) {
    Plot plot = new Plot("drive", "light");
    plot.line(new double[] {0, 1}, new double[] {0, 1}, Color.GRAY, Plot.Line.DASHED);
    for (int i = 0; i < rooms.size(); i++) {
      LedCurve curve = rooms.get(i).calibration().curve().normalised();
      plot.add(
          name(rooms, i),
          curve.drives(),
          curve.lights(),
          Plot.colour(i),
          Plot.Line.SOLID,
          Plot.Marker.NONE);
    }
    return plot;
  }

  private static Plot noise(List<RoomView> rooms) {
    double largest =
        rooms.stream()
            .mapToDouble(room -> room.calibration().measured().noise().bright().value())
            .max()
            .orElseThrow();
    int power = (int) Math.floor(Math.log10(largest));
    double unit = Math.pow(10, power);
    Plot plot =
        new Plot(
            "light level (0 = LED off, 1 = held on)",
            "noise variance (" + Axes.powerOfTen(power) + ")");
    for (int i = 0; i < rooms.size(); i++) {
      Noise noise = rooms.get(i).calibration().measured().noise();
      double[] ends = {noise.dark().value() / unit, noise.bright().value() / unit};
      plot.line(new double[] {0, 1}, ends, Plot.colour(i), Plot.Line.SOLID);
      double[] variances =
          Arrays.stream(noise.variances()).map(variance -> variance / unit).toArray();
      plot.add(
          name(rooms, i),
          noise.levels(),
          variances,
          Plot.colour(i),
          Plot.Line.NONE,
          Plot.Marker.of(i));
    }
    plot.up.low = 0;
    return plot;
  }

  private static Plot noiseSpectra(List<RoomView> rooms) {
    Frequencies frequencies = Frequencies.of(rooms);
    Plot plot = new Plot(frequencies.title, "noise density (dB over its least)");
    double highest = 3;
    for (int i = 0; i < rooms.size(); i++) {
      LearnedLink model = LearnedLink.of(rooms.get(i).calibration().channel());
      double[] cycles =
          IntStream.rangeClosed(0, 4 * POINTS).mapToDouble(n -> n / (8.0 * POINTS)).toArray();
      double[] decibels =
          Arrays.stream(cycles)
              .map(f -> 10 * Math.log10(model.noise().spectrum(f / model.samplesPerChip())))
              .toArray();
      double least = StatUtils.min(decibels);
      double scale = frequencies.perCycle[i];
      highest = Math.max(highest, StatUtils.max(decibels) - least + 1);
      plot.add(
          name(rooms, i),
          Arrays.stream(cycles).map(f -> scale * f).toArray(),
          Arrays.stream(decibels).map(db -> db - least).toArray(),
          Plot.colour(i),
          Plot.Line.SOLID,
          Plot.Marker.NONE);
    }
    plot.up.limit(-1, highest);
    return plot;
  }

  private static Plot eye(Eye eye, int index) {
    Plot plot = new Plot("time from the sampling instant (chips)", "level (0 = off, 1 = on)");
    for (double[] trace : eye.traces()) {
      double[] times =
          IntStream.range(0, trace.length)
              .mapToDouble(i -> 2.0 * i / (trace.length - 1) - 1)
              .toArray();
      plot.line(times, trace, Plot.colour(index, 70), Plot.Line.THIN);
    }
    plot.across.limit(-1, 1);
    plot.up.limit(-0.5, 1.5);
    return plot;
  }
}
