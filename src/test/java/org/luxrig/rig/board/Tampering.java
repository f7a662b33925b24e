package org.luxrig.rig.board;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Rewrites what a board says, with checksums that still pass. */
public final class Tampering {
  private Tampering() {}

  public static byte[] withOverrun(byte[] wire) {
    return rewrite(wire, Packet.STATUS, 5);
  }

  public static byte[] withVersion(byte[] wire, int version) {
    return rewrite(wire, Packet.INFO, version);
  }

  /** Whether a board says that it has accepted a START. */
  public static boolean beginsBurst(byte[] wire) {
    List<Packet> packets = new ArrayList<>();
    new PacketCodec().decode(wire, wire.length, packets::add);
    return packets.stream()
        .anyMatch(packet -> packet.type() == Packet.STATUS && packet.payload()[0] == 1);
  }

  private static byte[] rewrite(byte[] wire, int type, int firstByte) {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    new PacketCodec()
        .decode(
            wire,
            wire.length,
            packet -> {
              if (packet.type() == type) {
                packet.payload()[0] = (byte) firstByte;
              }
              result.writeBytes(PacketCodec.encode(packet));
            });
    return result.toByteArray();
  }
}
