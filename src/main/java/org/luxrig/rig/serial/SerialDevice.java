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
   * Greets the named ports, all at once. With none named, it lists the computer's ports and greets
   * those on USB: a built-in one may be a console, or hold something that a stray frame upsets.
   */
  public static List<SerialDevice> survey(List<String> named) {
    List<Supplier<SerialDevice>> questions = new ArrayList<>();
    named.forEach(port -> questions.add(() -> greet(port, "")));
    for (SerialPort port : named.isEmpty() ? SerialPort.getCommPorts() : new SerialPort[0]) {
      String path = port.getSystemPortPath();
      questions.add(
          () ->
              port.getVendorID() > 0
                  ? greet(path, port.getPortDescription())
                  : new SerialDevice(
                      path,
                      port.getPortDescription(),
                      false,
                      "not on USB, so not asked; name it to ask"));
    }
    try (Workers workers = new Workers(Math.min(64, questions.size() + 1))) {
      return questions.stream().map(workers::start).toList().stream().map(Supplier::get).toList();
    }
  }

  private static SerialDevice greet(String port, String product) {
    try (Transport transport = SerialTransport.open(port, SerialRigProvider.DEFAULT_BAUD)) {
      return new SerialDevice(port, product, true, BoardRig.identify(port, transport));
    } catch (RigException e) {
      return new SerialDevice(
          port, product, false, String.valueOf(e.getMessage()).substring(port.length() + 2));
    }
  }
}
