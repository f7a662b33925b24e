package org.luxrig.lab;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.zip.CRC32;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * A file as the bits of frames: its length and its bytes, in packets that each have a CRC-32, and
 * scrambled so that any file keeps the light steady. Packets may arrive in any order.
 */
final class Parcel {
  private static final int PAYLOAD_BYTES = 128;
  private static final int PACKET_BYTES = PAYLOAD_BYTES + Integer.BYTES;

  private final byte[] scrambler;
  private final int capacity;
  private final byte[] payload;
  private final BitSet missing = new BitSet();

  /** An empty parcel that fills this many bits. */
  Parcel(int bits) {
    scrambler = RandomStreams.bits(RandomStreams.of(0, "parcel", 0), bits);
    capacity = bits / Byte.SIZE;
    int rest = Math.max(0, capacity % PACKET_BYTES - Integer.BYTES);
    payload = new byte[capacity / PACKET_BYTES * PAYLOAD_BYTES + rest];
    missing.set(0, packets());
  }

  /** The fewest bits that hold a file of some length. */
  static long bitsFor(long bytes) {
    long payload = bytes + Integer.BYTES;
    return Byte.SIZE * (payload + (payload + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES * Integer.BYTES);
  }

  static int checksum(byte[] file) {
    CRC32 crc = new CRC32();
    crc.update(file);
    return (int) crc.getValue();
  }

  int packets() {
    return (payload.length + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
  }

  int missingPackets() {
    return missing.cardinality();
  }

  private int payloadBytes(int packet) {
    return Math.min(PAYLOAD_BYTES, payload.length - packet * PAYLOAD_BYTES);
  }

  /** The bits that carry a file, which must fit. */
  byte[] pack(byte[] file) {
    byte[] content = ByteBuffer.allocate(payload.length).putInt(file.length).put(file).array();
    ByteBuffer packets = ByteBuffer.allocate(capacity);
    for (int packet = 0; packet < packets(); packet++) {
      int from = packet * PAYLOAD_BYTES;
      byte[] part = Arrays.copyOfRange(content, from, from + payloadBytes(packet));
      packets.put(part).putInt(checksum(part) ^ packet);
    }
    byte[] bits = scrambler.clone();
    for (int i = 0; i < Byte.SIZE * capacity; i++) {
      bits[i] ^= (byte) (packets.get(i / Byte.SIZE) >> (i % Byte.SIZE) & 1);
    }
    return bits;
  }

  /** Keeps the packets that touch a span of the bits and pass their checksums. */
  void offer(byte[] bits, Span changed) {
    int each = Byte.SIZE * PACKET_BYTES;
    for (int packet = missing.nextSetBit(changed.from() / each);
        packet >= 0 && packet <= (changed.to() - 1) / each;
        packet = missing.nextSetBit(packet + 1)) {
      byte[] bytes = new byte[payloadBytes(packet) + Integer.BYTES];
      for (int i = 0, at = packet * each; i < Byte.SIZE * bytes.length; i++, at++) {
        bytes[i / Byte.SIZE] |= (byte) ((bits[at] ^ scrambler[at]) << (i % Byte.SIZE));
      }
      byte[] part = Arrays.copyOf(bytes, payloadBytes(packet));
      if (ByteBuffer.wrap(bytes).getInt(part.length) == (checksum(part) ^ packet)) {
        System.arraycopy(part, 0, payload, packet * PAYLOAD_BYTES, part.length);
        missing.clear(packet);
      }
    }
  }

  /** The file, if every packet has arrived and the whole has this checksum. */
  Optional<byte[]> file(int checksum) {
    int length =
        missing.isEmpty() && payload.length >= Integer.BYTES
            ? ByteBuffer.wrap(payload).getInt()
            : -1;
    return length < 0 || length > payload.length - Integer.BYTES
        ? Optional.empty()
        : Optional.of(Arrays.copyOfRange(payload, Integer.BYTES, Integer.BYTES + length))
            .filter(file -> checksum(file) == checksum);
  }
}
