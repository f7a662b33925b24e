package org.luxrig.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.adapt.Adaptation;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.Fit;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Quantities;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.scheme.Quality;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Fir;

/** A table of text, for a terminal or a page. */
public record Table(List<String> header, List<List<String>> rows) {
  /** How to read the error rates. */
  public static final String KEY =
      "In brackets: the 95% interval, at the same power of ten. With no errors: its upper end.";

  /** The same for a table that has bit error rates. */
  static final String KEY_WITH_BITS =
      KEY + "\n3/N is the usual bound for N bits, which holds only if bits fail independently.";

  /** The columns of a measurement that fit a narrow terminal. */
  private static final List<Integer> BRIEF = List.of(0, 2, 4, 5, 6);

  /**
   * The error rates of simulated points, or of measured ones beside what was predicted and
   * possible.
   */
  public static Table of(String firstColumn, List<Row> rows) {
    boolean measured = rows.get(0).point().onRig() != null;
    List<String> header =
        measured
            ? List.of(
                firstColumn,
                "Eb/N0",
                "frames",
                "errors",
                "measured FER",
                "predicted FER",
                "model's best FER",
                "BER",
                "lost",
                "goodput")
            : List.of(firstColumn, "frames", "errors", "FER", "BER");
    if (rows.stream().noneMatch(row -> analytic(row) != null)) {
      return new Table(header, rows.stream().map(Table::cells).toList());
    }
    Function<Row, String> formula =
        row -> Optional.ofNullable(analytic(row)).map(Table::scientific).orElse("-");
    return new Table(
        Stream.concat(header.stream(), Stream.of("analytic BER")).toList(),
        rows.stream()
            .map(row -> Stream.concat(cells(row).stream(), Stream.of(formula.apply(row))).toList())
            .toList());
  }

  private static @Nullable Double analytic(Row row) {
    Point.Setting setting = row.point().setting();
    return setting == null ? null : setting.figures().get(Point.Setting.ANALYTIC_BER);
  }

  private static List<String> cells(Row row) {
    Tally tally = row.point().tally();
    Point.OnRig rig = row.point().onRig();
    String frames = count(tally.frames());
    String errors = count(tally.frameErrors());
    if (rig == null) {
      return List.of(row.fullName(), frames, errors, frameRate(tally), bitRate(tally));
    }
    return List.of(
        row.fullName(),
        decibels(row.point().ebN0Db()),
        frames,
        errors,
        frameRate(tally),
        frameRate(rig.predicted()),
        frameRate(rig.best()),
        bitRate(tally),
        tally.lostBursts() + "/" + tally.bursts(),
        Double.isNaN(rig.goodput()) ? "-" : Quantities.show(rig.goodput(), "b/s"));
  }

  /** How symbols arrived, for the rows that have a constellation. */
  static Optional<Table> ofQuality(String firstColumn, List<Row> rows) {
    List<List<String>> cells = new ArrayList<>();
    for (Row row : rows) {
      Quality quality = row.point().quality();
      if (quality != null) {
        DoubleSummaryStatistics snr =
            quality.subcarriers().stream()
                .mapToDouble(Quality.Subcarrier::snrDb)
                .summaryStatistics();
        cells.add(
            List.of(
                row.fullName(),
                Quantities.digits(100 * quality.evm(), 3) + "%",
                String.format(Locale.ROOT, "%.3f bits a chip", quality.mutualInformation()),
                String.format(Locale.ROOT, "%.1f to %s", snr.getMin(), decibels(snr.getMax())),
                decibels(quality.paprDb(0.1))));
      }
    }
    return cells.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Table(
                List.of(firstColumn, "EVM", "mutual information", "subcarrier SNR", "PAPR at 10%"),
                cells));
  }

  /** What each step of an adaptation gained. */
  public static Table of(Adaptation adaptation) {
    return new Table(
        List.of("step", "held-out errors", "FER on the fitted model"),
        adaptation.steps().stream()
            .map(
                step ->
                    List.of(step.name(), count(step.heldOutErrors()), rate(step.simulatedFer())))
            .toList());
  }

  /** A calibration's figures, one a row. */
  public static Table of(Calibration calibration) {
    Fit fit = calibration.measured();
    Fir response = calibration.response();
    Double rate = calibration.tapRateHz();
    double largest =
        Arrays.stream(response.taps())
            .boxed()
            .max(Comparator.comparingDouble(Math::abs))
            .orElseThrow();
    List<List<String>> rows = new ArrayList<>();
    BiConsumer<String, String> row = (name, value) -> rows.add(List.of(name, value));
    String taps =
        response.taps().length + (rate == null ? "" : " at " + Quantities.show(rate, "Hz"));
    row.accept("taps", taps + ", the largest " + Quantities.digits(largest, 3));
    row.accept("gain", Quantities.digits(response.passbandGain(), 3) + " for each unit of drive");
    row.accept("polarity", response.passbandGain() > 0 ? "upright" : "inverted");
    row.accept("bandwidth", bandwidth(calibration));
    double spread = response.delaySpread();
    row.accept(
        "delay spread",
        rate == null
            ? Quantities.digits(spread, 3) + " taps"
            : Quantities.show(spread / rate, "s"));
    row.accept("LED curve", curve(calibration.curve()));
    LedCurve.Range usable = calibration.usableDrive();
    row.accept(
        "usable drive",
        Quantities.digits(usable.low(), 3) + " to " + Quantities.digits(usable.high(), 3));
    row.accept("dark noise variance", interval(fit.noise().dark()));
    row.accept("bright noise variance", interval(fit.noise().bright()));
    Estimate zeta = fit.noise().zeta();
    String none = "none detected (below " + Quantities.digits(zeta.high(), 2) + ")";
    row.accept("shot noise (zeta)", zeta.value() == 0 && zeta.high() > 0 ? none : interval(zeta));
    Fit.Acquired acquired = fit.acquired();
    row.accept("clock offset", String.format(Locale.ROOT, "%+.1f ppm", acquired.clockOffsetPpm()));
    if (rate != null && acquired.couplingPerTap() > 0) {
      row.accept(
          "AC coupling", Quantities.show(acquired.couplingPerTap() * rate / (2 * Math.PI), "Hz"));
    }
    String linear = ", and " + decibels(fit.linearNmseDb()) + " with taps alone";
    boolean gains = fit.linearNmseDb() > fit.nmseDb() + 0.1;
    row.accept("held-out fit error", decibels(fit.nmseDb()) + (gains ? linear : ""));
    fit.findings().forEach(finding -> rows.add(List.of("found", finding)));
    return new Table(List.of(), rows);
  }

  private static String curve(LedCurve curve) {
    return curve.isStraight()
        ? "none fitted"
        : "bent by "
            + Quantities.digits(100 * curve.bend(), 2)
            + "%"
            + (curve.isMonotonic() ? "" : ", and not monotonic");
  }

  static String bandwidth(Calibration calibration) {
    OptionalDouble perTap = calibration.bandwidthCyclesPerTap();
    Double rateHz = calibration.tapRateHz();
    if (perTap.isEmpty()) {
      return calibration.bandwidthIsLowerBound()
          ? "above half the tap rate"
          : "above 0.7 times the symbol rate";
    }
    return (calibration.bandwidthIsLowerBound() ? "at least " : "")
        + (rateHz == null
            ? Quantities.digits(perTap.getAsDouble(), 3) + " cycles a tap"
            : Quantities.show(
                Double.parseDouble(Quantities.digits(perTap.getAsDouble() * rateHz, 3)), "Hz"));
  }

  /** {@code 3.1e-4}. */
  public static String scientific(double value) {
    return String.format(Locale.ROOT, "%.1e", value).replaceFirst("e-0", "e-");
  }

  public static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  private static String decibels(double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%.1f dB", value);
  }

  private static String bitRate(Tally tally) {
    return rate(tally.bitErrorRate())
        + (tally.bitErrors() == 0
            ? " (3/N: " + scientific(tally.independentBitErrorBound()) + ")"
            : "");
  }

  private static String frameRate(@Nullable Tally tally) {
    return tally == null ? "-" : rate(tally.frameErrorRate());
  }

  /**
   * {@code 3.1e-4 (2.5-3.8)}: the interval shares the value's power of ten, unless it is too wide
   * for that.
   */
  public static String rate(Estimate rate) {
    double shown = rate.value() == 0 ? rate.high() : rate.value();
    int power = (int) Math.floor(Math.log10(shown / 0.995));
    double unit = Math.pow(10, power);
    if (rate.value() > 0 && (rate.high() >= 30 * unit || rate.low() < 0.05 * unit)) {
      return "%s (%s to %s)"
          .formatted(
              scientific(rate.value()),
              rate.low() < 1e-3 * rate.value() ? "0" : scientific(rate.low()),
              scientific(rate.high()));
    }
    return rate.value() == 0
        ? String.format(Locale.ROOT, "< %.1fe%d", shown / unit, power)
        : String.format(
            Locale.ROOT,
            rate.high() - rate.low() < 0.1 * unit ? "%.2fe%d (%.2f-%.2f)" : "%.1fe%d (%.1f-%.1f)",
            shown / unit,
            power,
            rate.low() / unit,
            rate.high() / unit);
  }

  private static String interval(Estimate estimate) {
    return "%s (%s to %s)"
        .formatted(
            Quantities.digits(estimate.value(), 3),
            Quantities.digits(estimate.low(), 3),
            Quantities.digits(estimate.high(), 3));
  }

  /** Of a table of measurements, only the frames and the three frame error rates. */
  public Table brief() {
    UnaryOperator<List<String>> pick = line -> BRIEF.stream().map(line::get).toList();
    return new Table(pick.apply(header), rows.stream().map(pick).toList());
  }

  /** The table in columns of spaces. */
  @Override
  public String toString() {
    List<List<String>> lines =
        Stream.concat(Stream.of(header).filter(h -> !h.isEmpty()), rows.stream()).toList();
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(
        widths,
        column -> lines.stream().mapToInt(line -> line.get(column).length()).max().orElse(0));
    return lines.stream()
        .map(
            line ->
                IntStream.range(0, widths.length)
                    .mapToObj(i -> line.get(i) + " ".repeat(widths[i] - line.get(i).length()))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .collect(Collectors.joining("\n"));
  }
}
