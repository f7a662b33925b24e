package org.luxrig.internal.scpi;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import org.acplt.oncrpc.OncRpcException;
import org.acplt.oncrpc.OncRpcTcpClient;
import org.acplt.oncrpc.OncRpcTimeoutException;
import org.acplt.oncrpc.XdrAble;
import org.acplt.oncrpc.XdrDecodingStream;
import org.acplt.oncrpc.XdrEncodingStream;
import org.jspecify.annotations.Nullable;

/** The core channel of VXI-11, which is remote procedure calls over TCP. */
final class Vxi11Transport implements Transport {
  static final int PORTMAPPER_PORT = 111;

  private static final int PORTMAPPER = 100_000;
  private static final int GET_PORT = 3;
  private static final int TCP = 6;
  private static final int CORE = 0x0607AF;
  private static final int CREATE_LINK = 10;
  private static final int WRITE = 11;
  private static final int READ = 12;
  private static final int DESTROY_LINK = 23;
  private static final int END_FLAG = 8;
  private static final int END_REASON = 4;
  private static final int TIMED_OUT = 15;
  private static final int PIECE_BYTES = 1 << 16;

  /** The instrument gets this much longer than its own timeout to report that. */
  private static final int GRACE_MILLIS = 500;

  private final OncRpcTcpClient client;
  private final int timeoutMillis;
  private final int link;
  private final int longestWrite;
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private boolean answering = true;

  /** Arguments or results: some integers, and then perhaps some bytes. */
  private static final class Fields implements XdrAble {
    private final int[] integers;
    private final boolean hasBytes;
    private byte[] bytes;

    Fields(int[] integers, byte @Nullable [] bytes) {
      this.integers = integers;
      hasBytes = bytes != null;
      this.bytes = bytes == null ? new byte[0] : bytes;
    }

    static Fields of(int... integers) {
      return new Fields(integers, null);
    }

    @Override
    public void xdrEncode(XdrEncodingStream stream) throws OncRpcException, IOException {
      stream.xdrEncodeIntFixedVector(integers, integers.length);
      if (hasBytes) {
        stream.xdrEncodeDynamicOpaque(bytes);
      }
    }

    @Override
    public void xdrDecode(XdrDecodingStream stream) throws OncRpcException, IOException {
      for (int i = 0; i < integers.length; i++) {
        integers[i] = stream.xdrDecodeInt();
      }
      if (hasBytes) {
        bytes = stream.xdrDecodeDynamicOpaque();
      }
    }
  }

  /** Asks a host's portmapper for the port of its core channel. */
  static int corePort(InetAddress host, int portmapperPort, Duration timeout) throws IOException {
    OncRpcTcpClient portmapper = connect(host, PORTMAPPER, 2, portmapperPort, timeout);
    Fields port = Fields.of(0);
    try {
      call(portmapper, GET_PORT, Fields.of(CORE, 1, TCP, 0), port);
    } finally {
      disconnect(portmapper);
    }
    if (port.integers[0] == 0) {
      throw new IOException("this host offers no VXI-11");
    }
    return port.integers[0];
  }

  Vxi11Transport(InetAddress host, int port, String device, Duration timeout) throws IOException {
    client = connect(host, CORE, 1, port, timeout);
    timeoutMillis = (int) timeout.toMillis();
    Fields created = new Fields(new int[4], null);
    try {
      byte[] name = device.getBytes(StandardCharsets.US_ASCII);
      call(client, CREATE_LINK, new Fields(new int[3], name), created);
      check(created);
    } catch (IOException e) {
      disconnect(client);
      throw e;
    }
    link = created.integers[1];
    int offered = created.integers[3];
    longestWrite = offered > 0 ? Math.min(PIECE_BYTES, offered) : PIECE_BYTES;
  }

  private static OncRpcTcpClient connect(
      InetAddress host, int program, int version, int port, Duration timeout) throws IOException {
    try {
      int millis = (int) timeout.toMillis();
      OncRpcTcpClient client =
          new OncRpcTcpClient(host, program, version, port, PIECE_BYTES, millis);
      client.setTimeout(millis);
      return client;
    } catch (OncRpcException e) {
      throw failure(e);
    }
  }

  private static void call(OncRpcTcpClient client, int procedure, Fields arguments, Fields results)
      throws IOException {
    try {
      client.call(procedure, arguments, results);
    } catch (OncRpcException e) {
      throw failure(e);
    }
  }

  private static void disconnect(OncRpcTcpClient client) throws IOException {
    try {
      client.close();
    } catch (OncRpcException e) {
      throw failure(e);
    }
  }

  private static IOException failure(OncRpcException e) {
    return e instanceof OncRpcTimeoutException
        ? new InterruptedIOException(e.getMessage())
        : new IOException(e.getMessage(), e);
  }

  private static void check(Fields results) throws IOException {
    int error = results.integers[0];
    if (error != 0) {
      throw error == TIMED_OUT
          ? new InterruptedIOException("timed out")
          : new IOException("VXI-11 error " + error);
    }
  }

  private Fields onLink(int procedure, Fields arguments, Fields results, int millis)
      throws IOException {
    client.setTimeout(millis + GRACE_MILLIS);
    answering = false;
    call(client, procedure, arguments, results);
    answering = true;
    check(results);
    return results;
  }

  @Override
  public void write(byte[] message) throws IOException {
    for (int from = 0; from < message.length; ) {
      int to = Math.min(message.length, from + longestWrite);
      int[] header = {link, timeoutMillis, 0, to == message.length ? END_FLAG : 0};
      Fields piece = new Fields(header, Arrays.copyOfRange(message, from, to));
      int taken = onLink(WRITE, piece, Fields.of(0, 0), timeoutMillis).integers[1];
      if (taken <= 0) {
        throw new IOException("the instrument takes no more data");
      }
      from += taken;
    }
  }

  /** Fetches a reply to its end, since an instrument counts an unread byte as an error. */
  @Override
  public int read(byte[] buffer, Duration timeout) throws IOException {
    int millis = (int) timeout.toMillis();
    if (!unread.hasRemaining()) {
      ByteArrayOutputStream reply = new ByteArrayOutputStream();
      for (boolean ended = false; !ended; ) {
        Fields request = Fields.of(link, buffer.length, millis, 0, 0, 0);
        Fields piece = onLink(READ, request, new Fields(new int[2], new byte[0]), millis);
        reply.writeBytes(piece.bytes);
        ended = (piece.integers[1] & END_REASON) != 0 || piece.bytes.length == 0;
      }
      if (reply.size() == 0) {
        throw new InterruptedIOException("an empty reply");
      }
      unread = ByteBuffer.wrap(reply.toByteArray());
    }
    int count = Math.min(buffer.length, unread.remaining());
    unread.get(buffer, 0, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    try {
      if (answering) {
        onLink(DESTROY_LINK, Fields.of(link), Fields.of(0), 0);
      }
    } finally {
      disconnect(client);
    }
  }
}
