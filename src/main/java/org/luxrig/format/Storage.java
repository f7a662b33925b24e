package org.luxrig.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TextDecoding;

/** Reads whole files, and writes them so that they appear whole or not at all. */
public final class Storage {
  /** Temporary files that are being written. They are deleted if the user presses Ctrl-C. */
  private static final Set<Path> DRAFTS = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> DRAFTS.forEach(draft -> draft.toFile().delete())));
  }

  private Storage() {}

  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream stream) throws IOException;
  }

  public static InputStream open(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException(file + ": this is a folder; name a file");
    }
    try {
      return Files.newInputStream(file);
    } catch (NoSuchFileException e) {
      throw new InputException(file + ": no such file; check the path", e);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  public static byte[] read(Path file) {
    try (InputStream stream = open(file)) {
      SizeLimits.checkHeap(file, Files.size(file));
      return stream.readAllBytes();
    } catch (IOException e) {
      throw unreadable(file, e);
    } catch (OutOfMemoryError e) {
      throw SizeLimits.heapTooSmall(file, 0);
    }
  }

  /** A file's first bytes. */
  static byte[] start(Path file, int bytes) {
    try (InputStream stream = open(file)) {
      return stream.readNBytes(bytes);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  static InputException unreadable(Path file, IOException e) {
    return new InputException(file + ": cannot be read (" + reason(e) + ")", e);
  }

  /** Whether a user's word is the path of a file that exists. */
  public static boolean isFile(String name) {
    try {
      return Files.isRegularFile(Path.of(name));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /** Whether a file is named as JSON, or begins as a JSON object does. */
  public static boolean holdsJson(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".json")
        || TextDecoding.decode(start(file, 4096)).stripLeading().startsWith("{");
  }

  /** A file that ships inside luxrig, such as {@code shipped("rigs", "virtual", ".toml")}. */
  public static Optional<byte[]> shipped(String folder, String name, String extension) {
    if (!name.matches("[a-z0-9][a-z0-9-]*")) {
      return Optional.empty();
    }
    String path = "/org/luxrig/" + folder + "/" + name + extension;
    try (InputStream stream = Storage.class.getResourceAsStream(path)) {
      return stream == null ? Optional.empty() : Optional.of(stream.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Fails now if {@code file} could not be written later, so that no long job is wasted. */
  public static void checkWritable(Path file) {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new InputException(file + ": this is a folder or a device; name a file to write");
    }
    Path folder = file.toAbsolutePath().getParent();
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new InputException(
          file + ": cannot be written, since " + folder + " is not a folder that you may write in");
    }
  }

  /** Refuses to write over a file that is also an input. */
  public static void checkDistinct(Path output, Path input) {
    try {
      if (Files.exists(output) && Files.exists(input) && Files.isSameFile(output, input)) {
        throw new InputException(
            output + ": this is also an input, which would be lost; choose another --out");
      }
    } catch (IOException e) {
      throw new InputException(output + ": cannot be written (" + reason(e) + ")", e);
    }
  }

  public static void write(Path file, String text) {
    write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public static void write(Path file, byte[] content) {
    write(file, stream -> stream.write(content));
  }

  /** Writes a file, and the folders above it. If the content fails, the file is left as it was. */
  public static void write(Path file, Content content) {
    checkWritable(file);
    Path target = file.toAbsolutePath();
    Path draft = target.resolveSibling(".luxrig-" + UUID.randomUUID() + ".part");
    try {
      Files.createDirectories(target.getParent());
      try {
        DRAFTS.add(draft);
        try (OutputStream stream =
            Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC)) {
          content.writeTo(stream);
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
        DRAFTS.remove(draft);
      }
    } catch (IOException e) {
      throw new InputException(file + ": cannot be written (" + reason(e) + ")", e);
    }
  }

  /** Whether a file is a temporary one that a killed process left behind. */
  public static boolean isDraft(Path file) {
    return String.valueOf(file.getFileName()).matches("\\.luxrig-.*\\.part");
  }

  /** A short hash of some content. */
  public static String digest(Content content) {
    MessageDigest digest = SigmfPair.sha512();
    try {
      content.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 8);
  }

  public static String digest(String text) {
    return digest(stream -> stream.write(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** The content of a file, read only when it is written. */
  public static Content contentOf(Path file) {
    return stream -> {
      try (InputStream content = open(file)) {
        content.transferTo(stream);
      }
    };
  }

  private static String reason(IOException e) {
    return e instanceof AccessDeniedException
        ? "permission denied"
        : String.valueOf(e.getMessage());
  }
}
