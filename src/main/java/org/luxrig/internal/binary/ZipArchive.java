package org.luxrig.internal.binary;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TableSource;
import org.luxrig.internal.table.TextDecoding;

/** A ZIP file whose entries are held to their stated sizes and checksums. Errors name the entry. */
public final class ZipArchive implements Closeable {
  private final TableSource source;
  private final ZipFile zip;

  /** Reads an entry's content. */
  @FunctionalInterface
  public interface Parser<T> {
    T parse(InputStream stream) throws IOException;
  }

  public ZipArchive(TableSource source, Path stored) throws IOException {
    this.source = source;
    try {
      // Names that are not marked as UTF-8 may be in any code page, and this one accepts them all.
      zip = new ZipFile(stored.toFile(), StandardCharsets.ISO_8859_1);
    } catch (ZipException | EOFException e) {
      throw source.refusal(
          "this archive or workbook has no valid directory before its end at byte %s; it is cut short or damaged, so copy or save it again"
              .formatted(Files.size(stored)));
    }
  }

  public List<String> names() {
    try {
      return zip.stream().map(ZipEntry::getName).toList();
    } catch (IllegalArgumentException e) {
      throw damaged("the directory", "a name is not UTF-8");
    }
  }

  public boolean has(String name) {
    return zip.getEntry(name) != null;
  }

  /** The bytes that an entry says it unpacks to. No more than these are ever unpacked. */
  public long size(String name) {
    long size = entry(name).getSize();
    if (size < 0 || size > SizeLimits.FILE_BYTES) {
      throw damaged(name, "it claims " + Long.toUnsignedString(size) + " bytes");
    }
    return size;
  }

  /** Parses an entry. Its checksum is checked if the parser reads it to its stated end. */
  public <T> T read(String name, Parser<T> parser) {
    ZipEntry entry = entry(name);
    try (InputStream stream =
        new CheckedEntry(zip.getInputStream(entry), size(name), entry.getCrc())) {
      return parser.parse(stream);
    } catch (IOException e) {
      throw damaged(name, Objects.requireNonNullElse(e.getMessage(), "it ends early"));
    }
  }

  private ZipEntry entry(String name) {
    ZipEntry entry = zip.getEntry(name);
    if (entry == null) {
      throw damaged(name, "it is missing");
    }
    return entry;
  }

  public InputException damaged(String name, String problem) {
    return source.refusal(
        "is damaged in %s: %s; copy or save it again"
            .formatted(TextDecoding.excerpt(name), problem));
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /** The JDK's ZipFile checks neither an entry's size nor its checksum. */
  private static final class CheckedEntry extends InputStream {
    private final InputStream stream;
    private final long checksum;
    private final CRC32 sum = new CRC32();
    private long left;

    CheckedEntry(InputStream stream, long size, long checksum) {
      this.stream = stream;
      this.checksum = checksum;
      left = size;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int read = left == 0 ? -1 : stream.read(bytes, offset, (int) Math.min(length, left));
      if (read >= 0) {
        sum.update(bytes, offset, read);
        left -= read;
      } else if (left > 0) {
        throw new ZipException("it ends early");
      }
      if (left == 0 && sum.getValue() != checksum) {
        throw new ZipException("its checksum does not match");
      }
      return length == 0 ? 0 : read;
    }

    @Override
    public void close() throws IOException {
      stream.close();
    }
  }
}
