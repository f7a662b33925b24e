package org.luxrig.internal.table;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;

/** The text file that a table is read from. Errors and warnings about it begin with its name. */
public interface TableSource {
  /** The file as the user named it. */
  Path path();

  /** The warnings so far, to which {@link #warn} adds. */
  List<String> warnings();

  InputStream open();

  /** The decimal mark that the user has stated, a point or a comma, or else null. */
  @Nullable Character decimalMark();

  default InputException refusal(String message) {
    return new InputException(path() + ": " + message);
  }

  default InputException refusal(long line, String message) {
    return new InputException(path() + ":" + line + ": " + message);
  }

  default void warn(String message) {
    warnings().add(path() + ": " + message);
  }

  default void warn(long line, String message) {
    warnings().add(path() + ":" + line + ": " + message);
  }
}
