package org.luxrig.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads content as the file that it would be. */
final class Saved {
  private Saved() {}

  static SampleFile read(String text) {
    return read(text, ReadOptions.AUTO);
  }

  static SampleFile read(String text, ReadOptions options) {
    return read(text.getBytes(StandardCharsets.UTF_8), options);
  }

  static SampleFile read(byte[] content) {
    return read(content, ReadOptions.AUTO);
  }

  static SampleFile read(byte[] content, ReadOptions options) {
    try {
      Path folder = Files.createTempDirectory("luxrig");
      Path file = Files.write(folder.resolve("x.csv"), content);
      try {
        return SampleFile.read(file, options);
      } finally {
        Files.delete(file);
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }
}
