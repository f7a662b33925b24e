package org.luxrig.cli;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.luxrig.run.RunFolder;

/** Tells a user who stops the program during a run that the same command resumes it. */
final class ResumeHint {
  private ResumeHint() {}

  static <T> T during(@Nullable Path folder, Supplier<T> work) {
    if (folder == null) {
      return work.get();
    }
    String hint =
        "\nluxrig: stopped. What is done is kept in %s, and the same command goes on from there";
    Thread hook = new Thread(() -> System.err.println(hint.formatted(folder)));
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      return work.get();
    } finally {
      RunFolder.unhook(hook);
    }
  }
}
