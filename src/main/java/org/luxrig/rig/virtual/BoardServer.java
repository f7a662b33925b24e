package org.luxrig.rig.virtual;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;
import org.luxrig.InputException;
import org.luxrig.internal.virtual.RoomChange;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.board.BoardInfo;
import org.luxrig.rig.board.FrontEnd;
import org.luxrig.rig.board.SoftBoard;

/** Serves a virtual rig on a pseudo-terminal, where a host finds it as it would a real board. */
public final class BoardServer implements AutoCloseable {
  private static final int POLL_MILLIS = 50;

  private final Path link;
  private final PseudoTerminal terminal;
  private final ByteArrayOutputStream toHost = new ByteArrayOutputStream();
  private final SoftBoard board;
  private final Thread thread = new Thread(this::serve, "luxrig-board");
  private volatile boolean closed;
  private volatile boolean lit;

  /** Starts serving, with a symbolic link to the pseudo-terminal at {@code link}. */
  public static BoardServer start(RigFile file, Path link) {
    return start(file, link, () -> System.nanoTime() / 1_000_000);
  }

  static BoardServer start(RigFile file, Path link, LongSupplier clockMillis) {
    if (!file.settings().choice("kind", List.of("virtual", "serial")).equals("virtual")) {
      throw file.settings()
          .error(
              "kind", "must be virtual for a rig to be served; a serial rig has a board already");
    }
    VirtualFrontEnd frontEnd = VirtualFrontEnd.read(file);
    FrontEnd light = RoomChange.read(file, frontEnd).get();
    file.settings().rejectUnknown();
    BoardServer server = new BoardServer(frontEnd.board(), light, link, clockMillis);
    server.thread.start();
    return server;
  }

  private BoardServer(BoardInfo info, FrontEnd light, Path link, LongSupplier clockMillis) {
    this.link = link;
    // A symbolic link left by a killed server dangles, until a new pseudo-terminal reuses the name.
    boolean stale = Files.isSymbolicLink(link) && !Files.exists(link);
    if (Files.exists(link)) {
      throw new InputException(
          link
              + ": exists already; stop the board that serves it, delete it, or choose another"
              + " --link");
    }
    terminal = new PseudoTerminal();
    try {
      if (stale) {
        Files.delete(link);
      }
      Files.createSymbolicLink(link, Path.of(terminal.device()));
    } catch (IOException e) {
      terminal.close();
      throw new InputException(
          link
              + ": cannot be made; choose a --link in a folder that exists and that you may write"
              + " in",
          e);
    }
    board = new SoftBoard(info, light, clockMillis, toHost::writeBytes);
  }

  private void serve() {
    byte[] buffer = new byte[1 << 13];
    try (terminal) {
      while (!closed) {
        board.receive(buffer, terminal.read(buffer, POLL_MILLIS));
        lit = board.isLit();
        terminal.write(toHost.toByteArray());
        toHost.reset();
      }
    }
  }

  /** The pseudo-terminal that the link points at. */
  public String device() {
    return terminal.device();
  }

  /** Whether the LED is on. */
  boolean isLit() {
    return lit;
  }

  /** Waits until the server is closed. */
  public void await() {
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Stops serving, and removes the link. */
  @Override
  public synchronized void close() {
    closed = true;
    await();
    try {
      if (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).toString().equals(device())) {
        Files.delete(link);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
