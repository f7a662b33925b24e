package org.luxrig.cli;

import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.format.Json;

/** What a user is told of a failure, and its exit code. */
record Failure(int code, String message) {
  static final int BAD_RESULT = 1;
  static final int BAD_INPUT = 2;
  static final int RIG_FAILED = 3;

  static Failure of(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (lacksOpenMp(failure)) {
      return new Failure(
          BAD_INPUT,
          "the network library needs the system's OpenMP library, libgomp.so.1. Install it, on"
              + " Debian and Raspberry Pi OS with 'sudo apt install libgomp1'");
    }
    if (failure instanceof InputException) {
      return new Failure(BAD_INPUT, message);
    }
    if (failure instanceof RigException) {
      return new Failure(RIG_FAILED, message);
    }
    if (failure instanceof OutOfMemoryError) {
      message = "out of memory; give Java more, as in LUXRIG_OPTS=-Xmx8g, or use a smaller input";
    } else if (!(failure instanceof NoSignalException)) {
      message =
          "unexpected failure: "
              + failure
              + ". Run it again with --debug, and report what that prints";
    }
    return new Failure(BAD_RESULT, message);
  }

  static boolean lacksOpenMp(@Nullable Throwable failure) {
    return failure != null
        && ((failure instanceof LinkageError
                && String.valueOf(failure.getMessage()).contains("libgomp"))
            || lacksOpenMp(failure.getCause()));
  }

  static Json describe(Throwable failure) {
    return of(failure).toJson();
  }

  Json toJson() {
    String kind = code == BAD_INPUT ? "input" : code == RIG_FAILED ? "rig" : "result";
    return new Json().put("error", new Json().put("kind", kind).put("message", message));
  }
}
