package org.luxrig.cli;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.run.RunFolder;

/** Says, if the program is stopped while this is open, that its run can be resumed. */
final class Interruption {
  private Interruption() {}

  static <T> T noted(@Nullable Path folder, Supplier<T> work) {
    if (folder == null) {
      return work.get();
    }
    Thread hook =
        new Thread(
            () ->
                System.err.println(
                    "\nluxrig: stopped. What is done is kept in "
                        + folder
                        + ", and the same command goes on from there"));
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      return work.get();
    } finally {
      RunFolder.unhook(hook);
    }
  }
}
