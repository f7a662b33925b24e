package org.luxrig.internal.simulate;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.CalibrationFile;
import org.luxrig.calibration.ImpulseResponseFile;
import org.luxrig.channel.ChannelFamily;
import org.luxrig.channel.Echoes;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Names;
import org.luxrig.format.Quantities;
import org.luxrig.format.SampleFile;
import org.luxrig.format.Storage;
import org.luxrig.internal.response.FrequencyResponse;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.signal.Fir;

/** Finds the channel that a {@link ChannelSpec} names. */
public final class NamedChannel {
  private static final String TAPS = "taps:";

  private final String name;
  private final @Nullable Double symbolRateHz;
  private final @Nullable Double zeta;
  private final boolean predistort;

  public NamedChannel(ChannelSpec spec) {
    name = spec.name();
    symbolRateHz = spec.symbolRateHz();
    zeta = spec.zeta();
    predistort = spec.predistort();
  }

  /** Its name, with whatever else was said of it. */
  String label() {
    return name
        + (symbolRateHz == null ? "" : " at " + Quantities.show(symbolRateHz, "Bd"))
        + (zeta == null ? "" : ", zeta " + Quantities.digits(zeta, 6))
        + (predistort ? ", predistorted" : "");
  }

  public static double checkedEbN0(double ebN0Db) {
    if (!(Math.abs(ebN0Db) <= 100)) {
      throw new InputException("--ebn0 is " + ebN0Db + "; give decibels from -100 to 100");
    }
    return ebN0Db;
  }

  public ChannelFamily resolve(Progress progress) {
    if (MolecularSpec.isNamedBy(name)) {
      throw new InputException(
          name
              + ": networks are trained and adapted on channels of light; give a molecular channel"
              + " to 'luxrig simulate'");
    }
    if (name.equals("awgn")) {
      return family(Fir.identity());
    }
    if (name.startsWith(TAPS)) {
      return family(Fir.causal(taps()));
    }
    if (!Storage.isFile(name)) {
      List<String> known =
          Stream.concat(
                  Stream.of("awgn", TAPS + "0.6,0.3,0.1", "diffusion", "brownian"),
                  CalibrationFile.REFERENCE_ROOMS.stream())
              .toList();
      String problem = ": no such channel, calibration file or impulse response file. ";
      Supplier<InputException> unknown =
          () -> new InputException(name + problem + Names.advise(name, known));
      return family(CalibrationFile.reference(name).orElseThrow(unknown), progress);
    }
    Path file = Path.of(name);
    if (Storage.holdsJson(file)) {
      return family(CalibrationFile.read(file), progress);
    }
    SampleFile content = SampleFile.read(file);
    content.warnings().forEach(progress::warn);
    if (content.frequenciesHz() != null) {
      if (symbolRateHz == null) {
        throw needsSymbolRate("a frequency response");
      }
      return family(
          FrequencyResponse.echoes(content, symbolRateHz, progress::warn).taps(symbolRateHz));
    }
    ImpulseResponseFile response = ImpulseResponseFile.of(content);
    if (symbolRateHz == null && response.gains().sampleRateHz() != null) {
      throw needsSymbolRate("an impulse response");
    }
    double rateHz = symbolRateHz == null ? 1 : symbolRateHz;
    return family(response.echoes(rateHz).taps(rateHz));
  }

  private InputException needsSymbolRate(String kind) {
    return new InputException(
        "%s: %s becomes taps only at a symbol rate; add --symbol-rate, such as --symbol-rate 100M"
            .formatted(name, kind));
  }

  private double[] taps() {
    String[] words = name.substring(TAPS.length()).split(",", -1);
    double[] taps = Arrays.stream(words).mapToDouble(this::tap).toArray();
    if (taps.length > Echoes.MAX_CHIPS) {
      throw new InputException(
          "--channel has " + taps.length + " taps; give at most " + Echoes.MAX_CHIPS);
    }
    return taps;
  }

  private ChannelFamily family(Calibration calibration, Progress progress) {
    ChannelFamily family = behindTheLed(calibration);
    if (calibration.learned() != null) {
      if (!predistort && family.measured() != null) {
        return family;
      }
      progress.warn(
          name
              + ": its learned model holds only as it was measured, so with --zeta, --symbol-rate"
              + " or --predistort just its taps and its curve are used");
    }
    return family.withCurve(predistort ? LedCurve.STRAIGHT : calibration.curve().normalised());
  }

  private ChannelFamily behindTheLed(Calibration calibration) {
    Double tapRateHz = calibration.tapRateHz();
    if (symbolRateHz == null || symbolRateHz.equals(tapRateHz)) {
      return calibration.fit() == null || zeta != null
          ? family(calibration.shape())
          : ChannelFamily.around(calibration.channel());
    }
    if (tapRateHz == null || symbolRateHz > tapRateHz) {
      throw new InputException(
          name
              + ": its taps are "
              + (tapRateHz == null ? "of no known rate" : "at " + Quantities.show(tapRateHz, "Hz"))
              + ", so they cannot be summed to "
              + Quantities.show(symbolRateHz, "Hz")
              + "; leave out --symbol-rate, or calibrate at that rate");
    }
    double measuredZeta =
        calibration.fit() == null ? 0 : calibration.measured().noise().zeta().value();
    Fir summed =
        Echoes.spaced(calibration.shape().taps(), tapRateHz).fromFirstArrival().taps(symbolRateHz);
    return ChannelFamily.of(summed, zeta == null ? measuredZeta : zeta);
  }

  private ChannelFamily family(Fir response) {
    if (!(response.energy() > 0)) {
      throw new InputException(
          name + ": every tap is zero, so no light arrives; give at least one that is not");
    }
    return ChannelFamily.of(response, zeta == null ? 0 : zeta);
  }

  private double tap(String word) {
    String problem = "%s: '%s' is not a number; write taps:0.6,0.3,0.1".formatted(name, word);
    return Quantities.plain(word.strip()).orElseThrow(() -> new InputException(problem));
  }
}
