package org.luxrig.rig.virtual;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.luxrig.RigException;

/** The master side of a raw pseudo-terminal, on Linux or macOS. */
final class PseudoTerminal implements AutoCloseable {
  private static final int READ_WRITE = 2;
  private static final int NO_CONTROLLING_TERMINAL = Platform.isMac() ? 0x20000 : 0x100;
  private static final int NON_BLOCKING = Platform.isMac() ? 0x4 : 0x800;
  private static final short READABLE = 1;
  private static final short WRITABLE = 4;
  private static final int TERMIOS_BYTES = 256;
  private static final int STALL_MILLIS = 1000;

  /** The C library's calls, under their own names. */
  interface Posix extends Library {
    int open(String path, int flags);

    int grantpt(int descriptor);

    int unlockpt(int descriptor);

    String ptsname(int descriptor);

    int tcgetattr(int descriptor, byte[] termios);

    void cfmakeraw(byte[] termios);

    int tcsetattr(int descriptor, int when, byte[] termios);

    int poll(byte[] descriptors, NativeLong count, int timeoutMillis);

    NativeLong read(int descriptor, byte[] buffer, NativeLong count);

    NativeLong write(int descriptor, byte[] buffer, NativeLong count);

    int close(int descriptor);
  }

  private final Posix posix;
  private final int master;
  private final int slave;
  private final String device;

  PseudoTerminal() {
    if (Platform.isWindows()) {
      throw new RigException(
          "Windows has no pseudo-terminals; give the rig file to --rig instead, or run luxrig under"
              + " WSL");
    }
    posix = Native.load(Platform.C_LIBRARY_NAME, Posix.class);
    master = checked(posix.open("/dev/ptmx", READ_WRITE | NO_CONTROLLING_TERMINAL | NON_BLOCKING));
    checked(posix.grantpt(master));
    checked(posix.unlockpt(master));
    device = posix.ptsname(master);
    // With no slave open, the master would fail between one host and the next.
    slave = checked(posix.open(device, READ_WRITE | NO_CONTROLLING_TERMINAL));
    byte[] termios = new byte[TERMIOS_BYTES];
    checked(posix.tcgetattr(slave, termios));
    posix.cfmakeraw(termios);
    checked(posix.tcsetattr(slave, 0, termios));
  }

  private static int checked(int result) {
    if (result < 0) {
      throw new RigException(
          "/dev/ptmx: cannot make a pseudo-terminal (system error "
              + Native.getLastError()
              + "); check that /dev/pts is mounted");
    }
    return result;
  }

  /** The path that a host opens. */
  String device() {
    return device;
  }

  /** Reads what has arrived within a time, and returns the count. */
  int read(byte[] buffer, int timeoutMillis) {
    return await(READABLE, timeoutMillis)
        ? Math.max(0, posix.read(master, buffer, new NativeLong(buffer.length)).intValue())
        : 0;
  }

  /** Writes bytes. Like a UART, it drops them if nobody is reading. */
  void write(byte[] bytes) {
    for (int done = 0; done < bytes.length && await(WRITABLE, STALL_MILLIS); ) {
      byte[] part = Arrays.copyOfRange(bytes, done, Math.min(bytes.length, done + 8192));
      done += Math.max(0, posix.write(master, part, new NativeLong(part.length)).intValue());
    }
  }

  private boolean await(short event, int timeoutMillis) {
    ByteBuffer request =
        ByteBuffer.allocate(8).order(ByteOrder.nativeOrder()).putInt(master).putShort(event);
    return posix.poll(request.array(), new NativeLong(1), timeoutMillis) > 0;
  }

  @Override
  public void close() {
    posix.close(slave);
    posix.close(master);
  }
}
