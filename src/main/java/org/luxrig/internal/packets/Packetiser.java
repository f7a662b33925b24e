package org.luxrig.internal.packets;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * Splits a file into packets for a generator's waveform, and reassembles it from packets in any
 * order. Each has a CRC-32, and all are scrambled so that any file keeps the light steady.
 */
public final class Packetiser {
  private static final int PAYLOAD_BYTES = 128;
  private static final int PACKET_BYTES = PAYLOAD_BYTES + Integer.BYTES;

  private final byte[] scrambler;
  private final int capacity;
  private final byte[] payload;
  private final BitSet missing = new BitSet();

  /** Prepares for a waveform whose frames hold this many bits. */
  public Packetiser(int bits) {
    scrambler = RandomStreams.bits(RandomStreams.of(0, "parcel", 0), bits);
    capacity = bits / Byte.SIZE;
    int rest = Math.max(0, capacity % PACKET_BYTES - Integer.BYTES);
    payload = new byte[capacity / PACKET_BYTES * PAYLOAD_BYTES + rest];
    missing.set(0, packets());
  }

  /** The fewest bits that hold a file of some length. */
  public static long bitsFor(long bytes) {
    long payload = bytes + Integer.BYTES;
    return Byte.SIZE * (payload + (payload + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES * Integer.BYTES);
  }

  public static int checksum(byte[] file) {
    return Vectors.crc32(file, 0, file.length);
  }

  public int packets() {
    return (payload.length + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
  }

  public int missingPackets() {
    return missing.cardinality();
  }

  private int payloadBytes(int packet) {
    return Math.min(PAYLOAD_BYTES, payload.length - packet * PAYLOAD_BYTES);
  }

  /** The bits that carry a file, which must fit. */
  public byte[] pack(byte[] file) {
    byte[] content = ByteBuffer.allocate(payload.length).putInt(file.length).put(file).array();
    ByteBuffer packets = ByteBuffer.allocate(capacity);
    for (int packet = 0; packet < packets(); packet++) {
      int from = packet * PAYLOAD_BYTES;
      byte[] part = Arrays.copyOfRange(content, from, from + payloadBytes(packet));
      packets.put(part).putInt(checksum(part) ^ packet);
    }
    return scramble(packets.array(), scrambler);
  }

  /** Keeps the packets that touch a span of the bits and pass their checksums. */
  public void accept(byte[] bits, Span changed) {
    int packetBits = Byte.SIZE * PACKET_BYTES;
    for (int packet = missing.nextSetBit(changed.from() / packetBits);
        packet >= 0 && packet <= (changed.to() - 1) / packetBits;
        packet = missing.nextSetBit(packet + 1)) {
      byte[] bytes =
          descramble(bits, scrambler, packet * packetBits, payloadBytes(packet) + Integer.BYTES);
      byte[] part = Arrays.copyOf(bytes, payloadBytes(packet));
      if (ByteBuffer.wrap(bytes).getInt(part.length) == (checksum(part) ^ packet)) {
        System.arraycopy(part, 0, payload, packet * PAYLOAD_BYTES, part.length);
        missing.clear(packet);
      }
    }
  }

  /** The file, if every packet has arrived and the whole has this checksum. */
  public Optional<byte[]> file(int checksum) {
    int length =
        missing.isEmpty() && payload.length >= Integer.BYTES
            ? ByteBuffer.wrap(payload).getInt()
            : -1;
    return length < 0 || length > payload.length - Integer.BYTES
        ? Optional.empty()
        : Optional.of(Arrays.copyOfRange(payload, Integer.BYTES, Integer.BYTES + length))
            .filter(file -> checksum(file) == checksum);
  }

  /** The scrambler's bits, with some bytes added to them modulo 2, the lowest bit first. */
  static byte[] scramble(byte[] bytes, byte[] scrambler) {
    byte[] bits = scrambler.clone();
    for (int i = 0; i < Byte.SIZE * bytes.length; i++) {
      bits[i] ^= (byte) (bytes[i / Byte.SIZE] >> (i % Byte.SIZE) & 1);
    }
    return bits;
  }

  /** Undoes {@link #scramble} for {@code count} bytes, from the bit {@code first} on. */
  static byte[] descramble(byte[] bits, byte[] scrambler, int first, int count) {
    byte[] bytes = new byte[count];
    for (int i = 0; i < Byte.SIZE * count; i++) {
      bytes[i / Byte.SIZE] |= (byte) ((bits[first + i] ^ scrambler[first + i]) << (i % Byte.SIZE));
    }
    return bytes;
  }
}
