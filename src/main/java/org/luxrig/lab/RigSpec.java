package org.luxrig.lab;

/**
 * A rig as a user names it.
 *
 * @param name a rig file, the name of a shipped one, or {@code serial:PORT}
 */
public record RigSpec(String name, CurveUse curve) {
  public static RigSpec of(String name) {
    return new RigSpec(name, CurveUse.FIT);
  }
}
