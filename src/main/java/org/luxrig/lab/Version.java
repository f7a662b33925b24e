package org.luxrig.lab;

import java.nio.charset.StandardCharsets;
import org.luxrig.format.Storage;

/** The version of luxrig. */
public final class Version {
  private Version() {}

  public static String current() {
    return new String(
            Storage.shipped("lab", "version", ".txt").orElseThrow(), StandardCharsets.UTF_8)
        .strip();
  }
}
