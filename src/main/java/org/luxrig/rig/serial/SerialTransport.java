package org.luxrig.rig.serial;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.luxrig.RigException;
import org.luxrig.rig.board.Transport;
import org.luxrig.signal.Workers;

/**
 * A serial port. A write blocks for ever once the peer stops reading, so a thread of its own does
 * the writing, and closing the port frees it.
 */
final class SerialTransport implements Transport {
  private static final int READ_TIMEOUT_MILLIS = 100;
  private static final int NO_PERMISSION = 13;
  private static final Set<Integer> IN_USE = Set.of(5, 11, 16, 35);

  private final String name;
  private final SerialPort port;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(Workers.daemons("luxrig-serial-writer"));

  private SerialTransport(String name, SerialPort port) {
    this.name = name;
    this.port = port;
  }

  static SerialTransport open(String name, int baud) {
    SerialPort port = find(name);
    port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    port.setComPortTimeouts(
        SerialPort.TIMEOUT_READ_SEMI_BLOCKING | SerialPort.TIMEOUT_WRITE_BLOCKING,
        READ_TIMEOUT_MILLIS,
        0);
    if (!port.openPort(0)) {
      int code = port.getLastErrorCode();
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
    return new SerialTransport(name, port);
  }

  private static SerialPort find(String name) {
    try {
      // Given a path that does not exist, the library would try its last part under /dev.
      File path = new File(name);
      if (name.contains("/") && !path.exists()) {
        throw new RigException(name + ": no such port. " + advice());
      }
      return SerialPort.getCommPort(path.exists() ? path.getAbsolutePath() : name);
    } catch (SerialPortInvalidPortException e) {
      throw new RigException(name + ": no such port. " + advice(), e);
    } catch (UnsatisfiedLinkError e) {
      throw new RigException(
          name
              + ": the serial library cannot be loaded. If the temporary folder is mounted noexec,"
              + " set LUXRIG_OPTS=-Djava.io.tmpdir=FOLDER",
          e);
    }
  }

  private static String advice() {
    List<String> ports =
        Arrays.stream(SerialPort.getCommPorts()).map(SerialPort::getSystemPortPath).toList();
    return ports.isEmpty()
        ? "This computer lists no serial port; plug the board in"
        : "Plug the board in, or choose from: " + String.join(", ", ports);
  }

  @Override
  public synchronized void write(byte[] bytes) {
    if (!writer.isShutdown()) {
      writer.execute(() -> writeFully(bytes));
    }
  }

  /** Bytes that cannot be written are dropped. The protocol detects that like any other loss. */
  private void writeFully(byte[] bytes) {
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
