package org.luxrig.rig.pi;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.luxrig.RigException;

/**
 * A shell that darkens the LED as soon as its input closes. The kernel closes it however this
 * process ends, so it works after SIGKILL, when no shutdown hook runs.
 */
final class DeadMansSwitch {
  private final Process shell;

  private DeadMansSwitch(String script, String argument) {
    try {
      shell =
          new ProcessBuilder(
                  "/bin/sh",
                  "-c",
                  "trap '' HUP INT QUIT TERM; " + script,
                  "luxrig-light-off",
                  argument)
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.DISCARD)
              .start();
    } catch (IOException e) {
      throw new RigException(
          "/bin/sh: cannot start the process that darkens the LED if luxrig is killed; free some"
              + " memory, and try again",
          e);
    }
  }

  /** The device is opened at once, since spidev forgets its clock when its last user leaves. */
  static DeadMansSwitch sending(Path device, byte[] frame) {
    StringBuilder octal = new StringBuilder();
    for (byte part : frame) {
      octal.append("\\%03o".formatted(part & 0xff));
    }
    return new DeadMansSwitch(
        "exec 3>\"$1\"; read -r line; printf '" + octal + "' >&3", device.toString());
  }

  static DeadMansSwitch lowering(int pin) {
    return new DeadMansSwitch(
        "read -r line; pinctrl set \"$1\" op dl || raspi-gpio set \"$1\" op dl",
        Integer.toString(pin));
  }

  /** Lets go, and waits for the shell, so that it cannot darken a rig that is opened next. */
  void release() {
    try {
      shell.getOutputStream().close();
      if (!shell.waitFor(1, TimeUnit.SECONDS)) {
        shell.destroyForcibly();
      }
    } catch (IOException e) {
      shell.destroyForcibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
