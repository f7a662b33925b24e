package org.luxrig.format;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.internal.binary.SampleType;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TextDecoding;

/**
 * Reads a SigMF recording. The samples come from the file beside the metadata, whatever that names.
 */
final class SigmfReader {
  private static final Pattern TYPE =
      Pattern.compile("([rc])(?:([iu])(8)(?:_[lb]e)?|([iu](?=16|32)|f(?=32|64))(\\d\\d)_([lb])e)");
  private static final int LONGEST_METADATA = 1 << 24;

  private final SourceFile source;
  private final SigmfPair pair;
  private final JsonNode meta;

  private SigmfReader(SourceFile source, SigmfPair pair, JsonNode meta) {
    this.source = source;
    this.pair = pair;
    this.meta = meta;
  }

  static SampleFile read(SourceFile source, SigmfPair pair) throws IOException {
    for (Path half : List.of(pair.meta(), pair.data())) {
      if (!Files.isRegularFile(half)) {
        throw new InputException(
            half
                + ": no such file; a SigMF recording needs its .sigmf-meta and .sigmf-data side by"
                + " side");
      }
    }
    if (Files.size(pair.meta()) > LONGEST_METADATA) {
      throw SizeLimits.beyond(pair.meta().toString(), LONGEST_METADATA, "bytes");
    }
    try {
      return new SigmfReader(
              source, pair, Json.tree(TextDecoding.decode(Storage.read(pair.meta()))))
          .read();
    } catch (JacksonException e) {
      JsonLocation place = e.getLocation();
      throw new InputException(
          "%s:%s: not valid JSON; correct it, or copy it again"
              .formatted(pair.meta(), place == null ? 1 : place.getLineNr()),
          e);
    }
  }

  private SampleFile read() throws IOException {
    JsonNode global = meta.path("global");
    Matcher type = TYPE.matcher(global.path("core:datatype").asText());
    if (!type.matches()) {
      throw wrong("core:datatype", "a SigMF type such as rf32_le or ci16_le");
    }
    SampleType stored =
        type.group(2) != null
            ? SampleType.of(type.group(2), 8)
            : SampleType.of(type.group(4), Integer.parseInt(type.group(5)));
    int parts = type.group(1).equals("c") ? 2 : 1;
    long channels = count(global, "core:num_channels", 1);
    SizeLimits.check(source.path(), 0, channels * parts);
    JsonNode rate = global.path("core:sample_rate");
    Double rateHz = rate.isMissingNode() ? null : rate.asDouble();
    if (rateHz != null && !(rateHz > 0 && Double.isFinite(rateHz))) {
      throw wrong("core:sample_rate", "a number above 0");
    }
    long skipped = headerBytes();
    long bytes =
        Math.max(0, Files.size(pair.data()) - skipped - count(global, "core:trailing_bytes", 0));
    long frame = channels * parts * stored.bytes;
    SizeLimits.check(source.path(), bytes / frame, channels * parts);
    if (bytes % frame != 0) {
      source.warn(
          "the data ends within a sample, which is left out; if it was not cut on purpose, copy it"
              + " again");
    }
    source.warnIfShort(claimedSamples() - count(global, "core:offset", 0), bytes / frame);
    MessageDigest digest = SigmfPair.sha512();
    double[][] values;
    try (DigestInputStream stream = new DigestInputStream(Storage.open(pair.data()), digest)) {
      stream.on(global.has("core:sha512"));
      stream.readNBytes((int) skipped);
      ByteOrder order = "b".equals(type.group(6)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
      values = stored.read(stream, order, (int) channels * parts, (int) (bytes / frame));
      stream.transferTo(OutputStream.nullOutputStream());
    }
    if (global.has("core:sha512")
        && !HexFormat.of()
            .formatHex(digest.digest())
            .equalsIgnoreCase(global.path("core:sha512").asText())) {
      source.warn(
          "the data does not match core:sha512, so it was cut or changed; copy both files again");
    }
    IntFunction<String> name = i -> (i % 2 == 0 ? "I" : "Q") + (channels == 1 ? "" : i / 2 + 1);
    List<Series> series =
        parts == 1
            ? Series.numbered("channel", values, rateHz)
            : IntStream.range(0, values.length)
                .mapToObj(i -> new Series(name.apply(i), values[i], rateHz))
                .toList();
    return source.result(
        "SigMF, " + type.group(), rateHz == null ? TimeBase.NONE : TimeBase.STATED, series);
  }

  private long headerBytes() {
    JsonNode captures = meta.path("captures");
    for (int i = 1; i < captures.size(); i++) {
      if (count(captures.path(i), "core:header_bytes", 0) > 0) {
        throw source.refusal(
            "has headers between its captures; save each capture as a recording of its own");
      }
    }
    if (captures.size() > 1) {
      source.warn(
          "its "
              + captures.size()
              + " captures are joined, though time may have passed between them");
    }
    long bytes = count(captures.path(0), "core:header_bytes", 0);
    if (bytes > LONGEST_METADATA) {
      throw SizeLimits.beyond(pair.meta().toString(), LONGEST_METADATA, "core:header_bytes");
    }
    return bytes;
  }

  private long claimedSamples() {
    long claimed = 0;
    for (String list : List.of("captures", "annotations")) {
      for (JsonNode part : meta.path(list)) {
        claimed =
            Math.max(
                claimed,
                part.path("core:sample_start").asLong() + part.path("core:sample_count").asLong());
      }
    }
    return claimed;
  }

  /** A whole number, which is {@code least} if it is absent. */
  private long count(JsonNode parent, String key, long least) {
    JsonNode value = parent.path(key);
    if (value.isMissingNode()) {
      return least;
    }
    if (!value.canConvertToExactIntegral() || value.asDouble() < least || value.asDouble() > 1e18) {
      throw wrong(key, "a whole number from " + least);
    }
    return value.asLong();
  }

  private InputException wrong(String key, String wanted) {
    return new InputException(pair.meta() + ": " + key + " must be " + wanted + "; correct it");
  }
}
