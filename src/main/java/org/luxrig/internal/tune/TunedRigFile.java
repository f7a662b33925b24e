package org.luxrig.internal.tune;

import java.io.File;
import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.format.Storage;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.rig.RigFile;

/** Writes a copy of a rig's file with a tuned operating point. Its comments and other keys stay. */
public final class TunedRigFile {
  private static final String SERIAL = "serial:";
  private static final Pattern TUNED_KEY =
      Pattern.compile("\\s*[\"']?(symbol-rate|bias|amplitude)[\"']?\\s*=.*");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"\\\\]+)\"|'([^']+)'");

  private TunedRigFile() {}

  /**
   * Writes the file.
   *
   * @param rig as its user named it
   * @param file that rig's, already prepared
   */
  public static void write(String rig, RigFile file, OperatingPoint point, Path out) {
    List<String> lines = new ArrayList<>();
    lines.add("# Set by 'luxrig tune':");
    lines.add("symbol-rate = " + plain(point.symbolRateHz()));
    lines.add("bias = " + plain(point.bias()));
    lines.add("amplitude = " + plain(point.amplitude()));
    if (file.isVirtual() && !file.settings().has(RigFile.STATED_RATE)) {
      double statedHz = file.symbolRateHz(0);
      lines.add(
          RigFile.STATED_RATE
              + " = "
              + (statedHz > 0 ? plain(statedHz) : quoted(RigFile.USUAL_RATE))
              + "   # the rate for which the taps and the noise are given");
    }
    lines.add("");
    boolean isFile = Storage.isFile(rig);
    boolean inTable = false;
    for (String line : textOf(rig).replaceFirst("^\\x{FEFF}", "").lines().toList()) {
      inTable |= line.matches("\\s*\\[[\\w.\"' -]+]\\s*(#.*)?");
      if (inTable || !TUNED_KEY.matcher(line).matches()) {
        lines.add(isFile ? withPathsFrom(out, line, Path.of(rig), file.files()) : line);
      }
    }
    Storage.write(out, String.join("\n", lines) + "\n");
  }

  private static String textOf(String rig) {
    if (rig.startsWith(SERIAL)) {
      return "version = 1\nkind = \"serial\"\nport = " + quoted(rig.substring(SERIAL.length()));
    }
    return TextDecoding.decode(
        Storage.isFile(rig)
            ? Storage.read(Path.of(rig))
            : Storage.shipped("rigs", rig, ".toml").orElseThrow());
  }

  /** A rig file names other files from its own folder, so a copy elsewhere needs other paths. */
  private static String withPathsFrom(Path out, String line, Path source, List<Path> named) {
    Path folder = out.toAbsolutePath().normalize().resolveSibling("");
    return QUOTED
        .matcher(line)
        .replaceAll(
            text -> {
              String value = text.group().substring(1, text.group().length() - 1);
              return Matcher.quoteReplacement(
                  named.stream()
                      .filter(path -> isNamedBy(value, source, path))
                      .map(
                          path ->
                              quoted(
                                  folder
                                      .relativize(path.toAbsolutePath().normalize())
                                      .toString()
                                      .replace(File.separatorChar, '/')))
                      .findFirst()
                      .orElse(text.group()));
            });
  }

  private static boolean isNamedBy(String value, Path source, Path file) {
    try {
      return !Path.of(value).isAbsolute() && source.resolveSibling(value).equals(file);
    } catch (InvalidPathException notAPath) {
      return false;
    }
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
