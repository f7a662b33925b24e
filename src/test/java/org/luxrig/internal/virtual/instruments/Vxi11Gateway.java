package org.luxrig.internal.virtual.instruments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.acplt.oncrpc.OncRpcException;
import org.acplt.oncrpc.XdrAble;
import org.acplt.oncrpc.XdrDecodingStream;
import org.acplt.oncrpc.XdrEncodingStream;
import org.acplt.oncrpc.server.OncRpcCallInformation;
import org.acplt.oncrpc.server.OncRpcDispatchable;
import org.acplt.oncrpc.server.OncRpcServerTransportRegistrationInfo;
import org.acplt.oncrpc.server.OncRpcTcpServerTransport;
import org.jspecify.annotations.Nullable;

/** Serves one virtual instrument over VXI-11 on 127.0.0.1, with a portmapper of its own. */
public final class Vxi11Gateway implements AutoCloseable {
  private static final int PORTMAPPER = 100_000;
  private static final int GET_PORT = 3;
  private static final int TCP = 6;
  private static final int CORE = 395_183;
  private static final int CREATE_LINK = 10;
  private static final int WRITE = 11;
  private static final int READ = 12;
  private static final int CLEAR = 15;
  private static final int DESTROY_LINK = 23;
  private static final int END_FLAG = 8;
  private static final int COUNT_REASON = 1;
  private static final int END_REASON = 4;
  private static final int NOT_ACCESSIBLE = 3;
  private static final int INVALID_LINK = 4;
  private static final int PARAMETER_ERROR = 5;
  private static final int TIMEOUT = 15;

  private final Instrument instrument;
  private final int maxRecvSize;
  private final Map<Integer, Link> links = new ConcurrentHashMap<>();
  private final AtomicInteger lastLink = new AtomicInteger();
  private final OncRpcTcpServerTransport portmapper;
  private final OncRpcTcpServerTransport core;

  private static final class Link {
    private final ByteArrayOutputStream message = new ByteArrayOutputStream();
    private ByteBuffer reply = ByteBuffer.allocate(0);
  }

  /** Some integers, which opaque data may follow. An XDR string is laid out as opaque data are. */
  private static final class Fields implements XdrAble {
    private final int[] integers;
    private byte @Nullable [] data;

    Fields(byte @Nullable [] data, int... integers) {
      this.data = data;
      this.integers = integers;
    }

    static Fields of(int... integers) {
      return new Fields(null, integers);
    }

    static Fields read(OncRpcCallInformation call, int count, boolean withData)
        throws OncRpcException, IOException {
      Fields fields = new Fields(withData ? new byte[0] : null, new int[count]);
      call.retrieveCall(fields);
      return fields;
    }

    byte[] data() {
      return Objects.requireNonNull(data);
    }

    @Override
    public void xdrEncode(XdrEncodingStream xdr) throws OncRpcException, IOException {
      xdr.xdrEncodeIntFixedVector(integers, integers.length);
      if (data != null) {
        xdr.xdrEncodeDynamicOpaque(data);
      }
    }

    @Override
    public void xdrDecode(XdrDecodingStream xdr) throws OncRpcException, IOException {
      for (int i = 0; i < integers.length; i++) {
        integers[i] = xdr.xdrDecodeInt();
      }
      if (data != null) {
        data = xdr.xdrDecodeDynamicOpaque();
      }
    }
  }

  /**
   * Starts serving the device {@code inst0}.
   *
   * @param maxRecvSize a longer write is refused with error 5
   * @param portmapperPort 0 for any that is free
   */
  public Vxi11Gateway(Instrument instrument, int maxRecvSize, int portmapperPort)
      throws IOException {
    this.instrument = instrument;
    this.maxRecvSize = maxRecvSize;
    portmapper = bind(this::mapPort, portmapperPort, PORTMAPPER, 2);
    core = bind(this::serveCore, 0, CORE, 1);
    core.listen();
    portmapper.listen();
  }

  private static OncRpcTcpServerTransport bind(
      OncRpcDispatchable service, int port, int program, int version) throws IOException {
    try {
      return new OncRpcTcpServerTransport(
          service,
          InstrumentServer.host(),
          port,
          new OncRpcServerTransportRegistrationInfo[] {
            new OncRpcServerTransportRegistrationInfo(program, version)
          },
          1 << 16);
    } catch (OncRpcException e) {
      throw new IOException(e);
    }
  }

  public int portmapperPort() {
    return portmapper.getPort();
  }

  public int corePort() {
    return core.getPort();
  }

  /** How many links were created and not destroyed. */
  public int openLinks() {
    return links.size();
  }

  private void mapPort(OncRpcCallInformation call, int program, int version, int procedure)
      throws OncRpcException, IOException {
    if (program != PORTMAPPER || version != 2) {
      call.failProgramUnavailable();
    } else if (procedure == GET_PORT) {
      int[] wanted = Fields.read(call, 4, false).integers;
      call.reply(
          Fields.of(wanted[0] == CORE && wanted[1] == 1 && wanted[2] == TCP ? corePort() : 0));
    } else {
      call.failProcedureUnavailable();
    }
  }

  private void serveCore(OncRpcCallInformation call, int program, int version, int procedure)
      throws OncRpcException, IOException {
    if (program != CORE || version != 1) {
      call.failProgramUnavailable();
      return;
    }
    switch (procedure) {
      case CREATE_LINK -> call.reply(createLink(Fields.read(call, 3, true)));
      case WRITE -> call.reply(write(Fields.read(call, 4, true)));
      case READ -> call.reply(read(Fields.read(call, 6, false)));
      case CLEAR -> {
        Link old = links.replace(Fields.read(call, 4, false).integers[0], new Link());
        call.reply(Fields.of(old == null ? INVALID_LINK : 0));
      }
      case DESTROY_LINK -> {
        Link old = links.remove(Fields.read(call, 1, false).integers[0]);
        call.reply(Fields.of(old == null ? INVALID_LINK : 0));
      }
      default -> call.failProcedureUnavailable();
    }
  }

  private Fields createLink(Fields request) {
    if (!new String(request.data(), StandardCharsets.US_ASCII).equalsIgnoreCase("inst0")) {
      return Fields.of(NOT_ACCESSIBLE, 0, 0, 0);
    }
    int id = lastLink.incrementAndGet();
    links.put(id, new Link());
    return Fields.of(0, id, 0, maxRecvSize);
  }

  private Fields write(Fields request) {
    Link link = links.get(request.integers[0]);
    if (link == null || request.data().length > maxRecvSize) {
      return Fields.of(link == null ? INVALID_LINK : PARAMETER_ERROR, 0);
    }
    link.message.writeBytes(request.data());
    if ((request.integers[3] & END_FLAG) != 0) {
      // A new message discards a reply that was not read, as IEEE 488.2 has it.
      link.reply = ByteBuffer.wrap(instrument.exchange(link.message.toByteArray()));
      link.message.reset();
    }
    return Fields.of(0, request.data().length);
  }

  /** With nothing to say it reports the timeout at once, since nothing could come by waiting. */
  private Fields read(Fields request) {
    Link link = links.get(request.integers[0]);
    if (link == null || !link.reply.hasRemaining()) {
      return new Fields(new byte[0], link == null ? INVALID_LINK : TIMEOUT, 0);
    }
    long wanted = Integer.toUnsignedLong(request.integers[1]);
    byte[] piece = new byte[(int) Math.min(wanted, link.reply.remaining())];
    link.reply.get(piece);
    return new Fields(piece, 0, link.reply.hasRemaining() ? COUNT_REASON : END_REASON);
  }

  @Override
  public void close() {
    portmapper.close();
    core.close();
  }
}
