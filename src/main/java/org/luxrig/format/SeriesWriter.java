package org.luxrig.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;

/** Writes a series in the format that a file's extension names. */
public final class SeriesWriter {
  private final Path file;
  private final Format format;

  private enum Format {
    CSV,
    NPY,
    MAT,
    WAV,
    SIGMF
  }

  private SeriesWriter(Path file, Format format) {
    this.file = file;
    this.format = format;
  }

  /** Fails now, before any work, if the file could not be written. */
  public static SeriesWriter to(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    Format format =
        switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
          case ".csv" -> Format.CSV;
          case ".npy" -> Format.NPY;
          case ".mat" -> Format.MAT;
          case ".wav" -> Format.WAV;
          case ".sigmf-meta", ".sigmf-data" -> Format.SIGMF;
          default ->
              throw new InputException(
                  file
                      + ": its extension names no format that luxrig writes; use .csv, .npy, .mat,"
                      + " .wav or .sigmf-meta");
        };
    filesOf(file).forEach(Storage::checkWritable);
    return new SeriesWriter(file, format);
  }

  /** A file, or both halves of the SigMF recording that it belongs to. */
  public static List<Path> filesOf(Path file) {
    return SigmfPair.of(file).map(pair -> List.of(pair.meta(), pair.data())).orElse(List.of(file));
  }

  /** Fails now if the format could not hold this rate, or needs one. */
  public void checkRate(@Nullable Double rateHz) {
    if (rateHz != null && !(rateHz > 0 && Double.isFinite(rateHz))) {
      throw new InputException(
          file + ": a rate of " + rateHz + " Hz is impossible; give one above 0");
    }
    if (format == Format.WAV
        && (rateHz == null
            || rateHz > Integer.MAX_VALUE
            || Math.abs(Math.rint(rateHz) / rateHz - 1) > 1e-9)) {
      throw new InputException(
          "%s: WAV needs a rate in whole hertz up to 2.147 GHz, and this one is %s; give such a rate, or use .csv, .mat or .sigmf-meta"
              .formatted(
                  file, rateHz == null ? "not known" : Quantities.digits(rateHz, 12) + " Hz"));
    }
    if (format == Format.SIGMF && rateHz != null && (rateHz < 1 || rateHz > 1e12)) {
      throw new InputException(
          file + ": SigMF holds rates from 1 Hz to 1000 GHz; use .csv or .mat");
    }
  }

  /** Refuses to write over an input, or over either half of a SigMF recording that is one. */
  public void checkDistinct(Path input) {
    filesOf(file)
        .forEach(output -> filesOf(input).forEach(half -> Storage.checkDistinct(output, half)));
  }

  /** Writes in single precision, or for WAV in 16 bits. Every format but .npy keeps the rate. */
  public void write(Series series) {
    checkRate(series.sampleRateHz());
    if (series.values().length > SizeLimits.SAMPLES) {
      throw SizeLimits.beyond(file.toString(), SizeLimits.SAMPLES, "samples");
    }
    switch (format) {
      case CSV -> Storage.write(file, stream -> SeriesEncoding.csv(series, stream));
      case NPY -> Storage.write(file, stream -> SeriesEncoding.npy(series, stream));
      case MAT -> Storage.write(file, stream -> SeriesEncoding.mat(series, stream));
      case WAV -> {
        if (!Arrays.stream(series.values()).allMatch(Double::isFinite)) {
          throw new InputException(
              file + ": WAV cannot hold samples that are NaN or infinite; use .csv, .npy or .mat");
        }
        Storage.write(file, stream -> SeriesEncoding.wav(series, stream));
      }
      case SIGMF -> sigmf(series, "rf32_le", stream -> SeriesEncoding.floats(series, stream));
    }
  }

  /** Writes an ADC's codes, which are whole numbers below 65,536, to SigMF in two bytes each. */
  public void writeCodes(Series series) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Short.BYTES * series.values().length).order(ByteOrder.LITTLE_ENDIAN);
    for (double code : series.values()) {
      bytes.putShort((short) (int) code);
    }
    sigmf(series, "ru16_le", stream -> stream.write(bytes.array()));
  }

  /** The metadata appears last, and its checksum exposes a pair whose writing was interrupted. */
  private void sigmf(Series series, String type, Storage.Content samples) {
    SigmfPair pair = SigmfPair.of(file).orElseThrow();
    MessageDigest digest = SigmfPair.sha512();
    Storage.write(pair.data(), stream -> samples.writeTo(new DigestOutputStream(stream, digest)));
    Json global = new Json().put("core:datatype", type).put("core:version", "1.2.5");
    if (series.sampleRateHz() != null) {
      global.put("core:sample_rate", series.sampleRateHz());
    }
    global
        .put("core:description", series.name())
        .put("core:recorder", "luxrig")
        .put("core:sha512", HexFormat.of().formatHex(digest.digest()));
    Storage.write(
        pair.meta(),
        new Json()
                .put("global", global)
                .put("captures", List.of(new Json().put("core:sample_start", 0)))
                .put("annotations", List.of())
            + "\n");
  }
}
