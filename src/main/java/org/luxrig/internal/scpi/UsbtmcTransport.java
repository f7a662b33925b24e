package org.luxrig.internal.scpi;

import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A device of Linux' usbtmc driver, where each write is a message and a read waits 5 s at most. */
final class UsbtmcTransport implements Transport {
  private final RandomAccessFile device;

  UsbtmcTransport(Path file) throws IOException {
    // Opening a missing file for writing would create it, and opening a document would overwrite
    // it.
    if (!Files.exists(file) || Files.isRegularFile(file)) {
      throw new IOException("there is no such device");
    }
    if (!Files.isWritable(file)) {
      throw new IOException(
          "you may not use " + file + "; add the udev rule that the manual gives");
    }
    device = new RandomAccessFile(file.toFile(), "rw");
  }

  /**
   * Finds an instrument's device in the kernel's list, without opening any.
   *
   * @param root the root of the file system
   * @param serial its serial number, or nothing to take any
   */
  static Path find(Path root, int vendor, int product, String serial) throws IOException {
    Path listed = root.resolve("sys/class/usbmisc");
    if (!Files.isDirectory(listed)) {
      throw new IOException("no USB instrument is plugged in, or this is not Linux");
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(listed, "usbtmc*")) {
      for (Path entry : entries) {
        Path usb = entry.resolve("device").toRealPath().resolveSibling("");
        if (attribute(usb, "idVendor").equals("%04x".formatted(vendor))
            && attribute(usb, "idProduct").equals("%04x".formatted(product))
            && (serial.isEmpty() || attribute(usb, "serial").equalsIgnoreCase(serial))) {
          return root.resolve("dev").resolve(entry.getFileName());
        }
      }
    }
    throw new IOException("no USB instrument with these numbers is plugged in");
  }

  private static String attribute(Path usb, String name) throws IOException {
    Path file = usb.resolve(name);
    return Files.exists(file) ? Files.readString(file, StandardCharsets.ISO_8859_1).strip() : "";
  }

  @Override
  public void write(byte[] message) throws IOException {
    device.write(message);
  }

  @Override
  public int read(byte[] buffer, Duration timeout) throws IOException {
    int count;
    try {
      count = device.read(buffer);
    } catch (IOException e) {
      throw String.valueOf(e.getMessage()).contains("timed out")
          ? new InterruptedIOException(e.getMessage())
          : e;
    }
    if (count <= 0) {
      throw new EOFException("the device is gone");
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    device.close();
  }
}
