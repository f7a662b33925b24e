package org.luxrig.calibration;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.LearnedLinkJson;
import org.luxrig.signal.Estimate;
import org.luxrig.signal.Fir;

/** The JSON form of a calibration, which docs/formats.md describes. */
public final class CalibrationFile {
  /** The rooms that ship in calibration/. */
  public static final List<String> REFERENCE_ROOMS = List.of("factory-d6", "factory-d1");

  private static final String FORMAT = "luxrig-calibration";

  /**
   * Version 2 adds the curve, and 3 the learned model. A calibration is written in the lowest
   * version that holds it.
   */
  private static final int VERSION = 3;

  private CalibrationFile() {}

  public static Optional<Calibration> reference(String name) {
    return Storage.shipped("calibration", name, ".json").map(content -> parse(name, content));
  }

  public static Calibration read(Path file) {
    return parse(file.toString(), Storage.read(file));
  }

  public static void write(Calibration calibration, Path file) {
    Storage.write(file, toJson(calibration) + "\n");
  }

  public static Json toJson(Calibration calibration) {
    Fir response = calibration.response();
    Json json =
        new Json()
            .put("format", FORMAT)
            .put(
                "version",
                calibration.learned() != null ? VERSION : calibration.curve().isStraight() ? 1 : 2)
            .put("origin", calibration.origin())
            .put("taps", response.taps())
            .put("precursors", response.precursors())
            .put("tapRate", calibration.tapRateHz())
            .put("bandwidth", calibration.bandwidthHz())
            .put("bandwidthCyclesPerTap", calibration.bandwidthCyclesPerTap())
            .put("bandwidthIsLowerBound", calibration.bandwidthIsLowerBound())
            .put("delaySpread", calibration.delaySpreadSeconds())
            .put("delaySpreadTaps", response.delaySpread());
    LedCurve curve = calibration.curve();
    if (!curve.isStraight()) {
      json.put("curveDrives", curve.drives()).put("curveLights", curve.lights());
    }
    Fit fit = calibration.fit();
    if (fit != null) {
      json.put("offset", fit.offset())
          .put("txLow", fit.txLow())
          .put("txHigh", fit.txHigh())
          .put("bend", curve.bend())
          .put("monotonic", curve.isMonotonic())
          .put("usableLow", calibration.usableDrive().low())
          .put("usableHigh", calibration.usableDrive().high())
          .putInterval("noiseVarianceDark", fit.noise().dark())
          .putInterval("noiseVarianceBright", fit.noise().bright())
          .putInterval("zeta", fit.noise().zeta())
          .put("noiseLevels", fit.noise().levels())
          .put("noiseVariances", fit.noise().variances())
          .put("clockOffsetPpm", fit.acquired().clockOffsetPpm())
          .put("delayTaps", fit.acquired().delayTaps())
          .put("couplingPerTap", fit.acquired().couplingPerTap())
          .put("nmseDb", fit.nmseDb())
          .put("linearNmseDb", fit.linearNmseDb())
          .put("findings", fit.findings())
          .put("warnings", fit.warnings());
      if (fit.gains() != null) {
        json.put("gainStep", fit.gains().step()).put("gainsDb", fit.gains().decibels());
      }
    }
    if (calibration.learned() instanceof LearnedLink learned) {
      json.put("learned", LearnedLinkJson.toJson(learned));
    }
    return json;
  }

  /** Reads what {@link #toJson} gave. */
  public static Calibration parse(String source, byte[] content) {
    Settings json = Settings.json(source, content, FORMAT, VERSION);
    return new Calibration(
        json.has("origin") ? json.text("origin") : source,
        json.response(""),
        json.has("tapRate") ? positive(json, "tapRate") : null,
        json.has("noiseVarianceDark") ? fit(json) : null,
        json.has("curveDrives") ? curve(json) : LedCurve.STRAIGHT,
        json.integer("version", 1, 1, VERSION) == VERSION ? learned(json) : null);
  }

  private static LearnedLink learned(Settings json) {
    if (!json.has("noiseVarianceDark")) {
      throw json.error("learned", "needs the noise fields beside it; calibrate again");
    }
    return LearnedLinkJson.parse(json);
  }

  private static LedCurve curve(Settings json) {
    try {
      return new LedCurve(json.numbers("curveDrives"), json.numbers("curveLights"));
    } catch (IllegalArgumentException e) {
      throw json.error("curveDrives", "and curveLights do not fit: " + e.getMessage());
    }
  }

  private static Fit fit(Settings json) {
    if (json.number("txHigh") <= json.number("txLow")) {
      throw json.error("txHigh", "must be above txLow");
    }
    Noise noise =
        new Noise(
            interval(json, "noiseVarianceDark", positive(json, "noiseVarianceDark")),
            interval(json, "noiseVarianceBright", positive(json, "noiseVarianceBright")),
            interval(json, "zeta", json.number("zeta")),
            json.numbers("noiseLevels"),
            json.numbers("noiseVariances"));
    return new Fit(
        json.number("offset"),
        json.number("txLow"),
        json.number("txHigh"),
        noise,
        json.number("nmseDb"),
        new Fit.Acquired(
            json.number("clockOffsetPpm"), json.number("delayTaps"), json.number("couplingPerTap")),
        json.texts("warnings"),
        json.has("linearNmseDb") ? json.number("linearNmseDb") : Double.NaN,
        json.texts("findings"),
        json.has("gainsDb") ? gains(json) : null);
  }

  private static Fit.Gains gains(Settings json) {
    if (json.numbers("gainsDb").length < 2) {
      throw json.error("gainsDb", "needs at least two values; calibrate again");
    }
    return new Fit.Gains(positive(json, "gainStep"), json.numbers("gainsDb"));
  }

  private static double positive(Settings json, String key) {
    if (json.number(key) <= 0) {
      throw json.error(key, "must be above 0");
    }
    return json.number(key);
  }

  private static Estimate interval(Settings json, String key, double value) {
    return new Estimate(value, json.number(key + "Low"), json.number(key + "High"));
  }
}
