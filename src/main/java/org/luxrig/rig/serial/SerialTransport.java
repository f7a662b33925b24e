package org.luxrig.rig.serial;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.luxrig.RigException;
import org.luxrig.internal.serial.AdjustableBaud;
import org.luxrig.rig.board.Transport;
import org.luxrig.signal.Workers;

/**
 * A serial port. A write blocks for ever once the peer stops reading, so a thread of its own does
 * the writing, and closing the port frees it.
 */
final class SerialTransport implements Transport, AdjustableBaud {
  /**
   * The rates that luxrig's firmware tries. A CP2102 cannot make the first, and every adapter makes
   * the last.
   */
  private static final List<Integer> FIRMWARE_RATES =
      List.of(SerialRigProvider.DEFAULT_BAUD, 500_000, 115_200);

  private static final int READ_TIMEOUT_MILLIS = 100;
  private static final int NO_PERMISSION = 13;
  private static final Set<Integer> IN_USE = Set.of(5, 11, 16, 35);

  private final String name;
  private final SerialPort port;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(Workers.daemons("luxrig-serial-writer"));

  private final List<Integer> baudRates;
  private final ByteArrayOutputStream unwritten = new ByteArrayOutputStream();

  private SerialTransport(String name, SerialPort port, List<Integer> baudRates) {
    this.name = name;
    this.port = port;
    this.baudRates = baudRates;
  }

  /**
   * Opens a port at a baud rate, or at a slower one that the firmware knows if the driver refuses
   * it.
   */
  static SerialTransport open(String name, int baud) {
    SerialPort port = find(name);
    List<Integer> slower = FIRMWARE_RATES.stream().filter(rate -> rate < baud).toList();
    port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    // A blocking write would wait until the adapter has sent its last byte, which takes
    // milliseconds.
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
    if (!port.openPort(0)) {
      int code = port.getLastErrorCode();
      if (code != NO_PERMISSION && !IN_USE.contains(code) && !slower.isEmpty()) {
        return open(name, slower.get(0));
      }
      String problem =
          code == NO_PERMISSION
              ? "permission denied. Join the port's group (dialout or uucp), and log in again"
              : IN_USE.contains(code)
                  ? "the port is in use. Close the serial monitor, or the other luxrig, that has it"
                      + " open"
                  : "cannot be opened as a serial port at %s baud (system error %s). %s"
                      .formatted(baud, code, advice());
      throw new RigException(name + ": " + problem);
    }
    port.flushIOBuffers();
    return new SerialTransport(
        name, port, Stream.concat(Stream.of(baud), slower.stream()).toList());
  }

  private static SerialPort find(String name) {
    SerialLibrary.load();
    try {
      // Given a path that does not exist, the library would try its last part under /dev.
      File path = new File(name);
      if (name.contains("/") && !path.exists()) {
        throw new RigException(name + ": no such port. " + advice());
      }
      return SerialPort.getCommPort(path.exists() ? path.getAbsolutePath() : name);
    } catch (SerialPortInvalidPortException e) {
      throw new RigException(name + ": no such port. " + advice(), e);
    }
  }

  private static String advice() {
    List<String> ports = SerialLibrary.ports().stream().map(SerialPort::getSystemPortPath).toList();
    return ports.isEmpty()
        ? "This computer lists no serial port; plug the board in"
        : "Plug the board in, or choose from: " + String.join(", ", ports);
  }

  @Override
  public List<Integer> baudRates() {
    return baudRates;
  }

  @Override
  public int baud() {
    return port.getBaudRate();
  }

  @Override
  public boolean setBaud(int baud) {
    return port.setBaudRate(baud);
  }

  @Override
  public synchronized void write(byte[] bytes) {
    if (unwritten.size() == 0 && !writer.isShutdown()) {
      writer.execute(this::writeWaiting);
    }
    unwritten.writeBytes(bytes);
  }

  /**
   * Writes all that has gathered in one call, since an adapter may take milliseconds for each.
   * Bytes that cannot be written are dropped, which the protocol detects like any other loss.
   */
  private void writeWaiting() {
    byte[] bytes;
    synchronized (this) {
      bytes = unwritten.toByteArray();
      unwritten.reset();
    }
    for (int done = 0, count = 1; done < bytes.length && count > 0; done += count) {
      count = port.writeBytes(bytes, bytes.length - done, done);
    }
  }

  @Override
  public int read(byte[] buffer) {
    int count = port.readBytes(buffer, buffer.length);
    if (count < 0) {
      throw new RigException(
          name + ": the port has gone away. Plug the board in again, and run the command again");
    }
    return count;
  }

  @Override
  public void close() {
    synchronized (this) {
      writer.shutdownNow();
    }
    port.closePort();
  }
}
