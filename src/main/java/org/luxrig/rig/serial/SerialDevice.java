package org.luxrig.rig.serial;

import com.fazecast.jSerialComm.SerialPort;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.luxrig.RigException;
import org.luxrig.rig.board.BoardRig;
import org.luxrig.rig.board.Transport;
import org.luxrig.signal.Workers;

/**
 * A serial port, and what is on it.
 *
 * @param product what the operating system calls it
 * @param answers whether a luxrig board answered
 * @param status the board's description of itself, or why there is none
 */
public record SerialDevice(String port, String product, boolean answers, String status) {
  /**
   * Sends HELLO to the named ports, all at once. With none named, it lists the computer's ports and
   * probes only those on USB: a built-in port may be a console, or lead to a device that a stray
   * packet would disturb.
   */
  public static List<SerialDevice> survey(List<String> named) {
    List<Supplier<SerialDevice>> queries = new ArrayList<>();
    named.forEach(port -> queries.add(() -> identify(port, "")));
    for (SerialPort port : named.isEmpty() ? SerialLibrary.ports() : List.<SerialPort>of()) {
      String path = port.getSystemPortPath();
      String product = port.getPortDescription();
      SerialDevice notAsked =
          new SerialDevice(path, product, false, "not on USB, so not asked; name it to ask");
      queries.add(() -> port.getVendorID() > 0 ? identify(path, product) : notAsked);
    }
    try (Workers workers = new Workers(Math.min(64, queries.size() + 1))) {
      return queries.stream().map(workers::start).toList().stream().map(Supplier::get).toList();
    }
  }

  private static SerialDevice identify(String port, String product) {
    try (Transport transport = SerialTransport.open(port, SerialRigProvider.DEFAULT_BAUD)) {
      return new SerialDevice(port, product, true, BoardRig.identify(port, transport));
    } catch (RigException e) {
      return new SerialDevice(
          port, product, false, String.valueOf(e.getMessage()).replace(port + ": ", ""));
    }
  }
}
