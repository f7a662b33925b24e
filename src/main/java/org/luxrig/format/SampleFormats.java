package org.luxrig.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Optional;
import java.util.regex.Pattern;
import org.luxrig.internal.binary.InstrumentFormats;
import org.luxrig.internal.binary.RawReader;
import org.luxrig.internal.binary.SigrokReader;
import org.luxrig.internal.binary.Traces;
import org.luxrig.internal.binary.Workbook;
import org.luxrig.internal.binary.ZipArchive;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TextDecoding;

/** Detects a file's format from its first bytes, and calls that format's reader. */
final class SampleFormats {
  private static final int BYTES_SNIFFED = 1 << 20;

  private static final String KNOWN =
      "give a CSV, MAT, .npy, .npz, .xlsx, WAV, SigMF, TDMS or sigrok file, or an oscilloscope's"
          + " own";
  private static final Pattern LINE_WITH_DIGIT = Pattern.compile("[\\t -/:-~]*+\\d[\\t -~]*+");

  private SampleFormats() {}

  static SampleFile read(Path path, ReadOptions options) {
    try {
      if (Files.isRegularFile(path) || Files.isDirectory(path) || !Files.exists(path)) {
        return read(new SourceFile(path, path, options, new ArrayList<>()));
      }
      Path copy = Files.createTempFile("luxrig-", ".samples");
      try {
        spool(path, copy);
        return read(new SourceFile(path, copy, options, new ArrayList<>()));
      } finally {
        Files.delete(copy);
      }
    } catch (IOException e) {
      throw Storage.unreadable(path, e);
    } catch (OutOfMemoryError e) {
      throw SizeLimits.heapTooSmall(path, 0);
    }
  }

  /** Readers go over a file more than once, which a pipe does not allow. */
  private static void spool(Path pipe, Path copy) throws IOException {
    try (InputStream in = Storage.open(pipe);
        OutputStream out = Files.newOutputStream(copy)) {
      byte[] block = new byte[1 << 16];
      long total = 0;
      for (int read = in.read(block); read >= 0; read = in.read(block)) {
        total += read;
        if (total > SizeLimits.PIPE_BYTES) {
          throw SizeLimits.beyond(pipe.toString(), SizeLimits.PIPE_BYTES, "bytes in a pipe");
        }
        out.write(block, 0, read);
      }
    }
  }

  private static SampleFile read(SourceFile source) throws IOException {
    byte[] start = Storage.start(source.stored(), BYTES_SNIFFED);
    if (start.length == 0) {
      throw source.refusal("is empty; save or copy it again");
    }
    if (source.size() > SizeLimits.FILE_BYTES) {
      throw SizeLimits.beyond(source.path().toString(), SizeLimits.FILE_BYTES, "bytes");
    }
    Optional<SigmfPair> pair = SigmfPair.of(source.path());
    String magic = new String(start, 0, Math.min(start.length, 12), StandardCharsets.ISO_8859_1);
    if (pair.isPresent()) {
      return SigmfReader.read(source, pair.get());
    } else if (magic.startsWith("\u0093NUMPY")) {
      return NpyReader.read(source);
    } else if (magic.startsWith("MATLAB 7.3")) {
      return Mat73Reader.read(source);
    } else if (magic.startsWith("MATLAB 5.0")) {
      return MatReader.read(source);
    } else if (magic.matches("(?s)(RIFF|RF64).{4}WAVE")) {
      return WavReader.read(source);
    } else if (magic.startsWith("PK\3\4")) {
      return readArchive(source);
    }
    Optional<Traces> traces = InstrumentFormats.read(source, source.stored());
    if (traces.isPresent()) {
      return source.result(traces.get());
    }
    Charset charset = TextDecoding.charset(start, start.length == source.size());
    boolean binary = TextDecoding.isBinary(start, charset);
    String sampleType = source.options().sampleType();
    if (sampleType != null && (binary || !isTable(new String(start, charset)))) {
      return source.result(RawReader.read(source, source.stored(), sampleType));
    } else if (magic.startsWith("\u001f\u008b") || source.path().toString().endsWith(".sigmf")) {
      throw source.refusal("this is an archive; unpack it");
    } else if (magic.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw source.refusal(
          "is an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV");
    } else if (binary) {
      throw source.refusal(
          "holds binary data of no known format; "
              + KNOWN
              + ". For raw samples, give --sample-type, such as f32 or i16");
    } else if (Storage.holdsJson(source.stored())) {
      throw source.refusal("is JSON, not samples; " + KNOWN);
    }
    return CsvReader.read(source, charset);
  }

  /** One flag serves both files of a pair, and raw bytes can all be printable, so lines decide. */
  private static boolean isTable(String start) {
    long rows = start.lines().filter(line -> LINE_WITH_DIGIT.matcher(line).matches()).count();
    return rows > 2 && 2 * rows >= start.lines().filter(line -> !line.isEmpty()).count();
  }

  private static SampleFile readArchive(SourceFile source) throws IOException {
    try (ZipArchive archive = new ZipArchive(source, source.stored())) {
      if (Workbook.recognises(archive)) {
        return WorkbookReader.read(source, archive);
      } else if (SigrokReader.recognises(archive)) {
        return source.result(SigrokReader.read(source, archive));
      } else if (NpzReader.recognises(archive)) {
        return NpzReader.read(source, archive);
      }
    }
    throw source.refusal(
        "this archive is not an .xlsx, .npz or sigrok file; unpack it, or save the sheet as .xlsx"
            + " or CSV");
  }
}
