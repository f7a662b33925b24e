package org.luxrig.internal.binary;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.luxrig.internal.table.TableSource;

/** Knows an instrument's own file by its first bytes, and calls its reader. */
public final class InstrumentFormats {
  private static final int BYTES_SNIFFED = 512;

  private InstrumentFormats() {}

  /** Reads a file, unless it is of no instrument that is known here. */
  public static Optional<Traces> read(TableSource source, Path stored) throws IOException {
    try (BinaryFile file = new BinaryFile(source, stored)) {
      String start = file.characters(0, BYTES_SNIFFED);
      if (KeysightBinReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(KeysightBinReader.read(file));
      } else if (RigolWfmReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(RigolWfmReader.read(file));
      } else if (TektronixIsfReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(TektronixIsfReader.read(file));
      } else if (TektronixWfmReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(TektronixWfmReader.read(file));
      } else if (LecroyReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(LecroyReader.read(file, start.indexOf("WAVEDESC")));
      } else if (TdmsReader.SIGNATURE.matcher(start).lookingAt()) {
        return Optional.of(TdmsReader.read(file));
      }
      return SiglentReader.recognises(file)
          ? Optional.of(SiglentReader.read(file))
          : Optional.empty();
    }
  }
}
