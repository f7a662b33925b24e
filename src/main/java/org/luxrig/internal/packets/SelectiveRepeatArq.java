package org.luxrig.internal.packets;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.NoSignalException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.Link;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

/**
 * Sends blocks of bytes over a link, and repeats the packets that fail. A packet is its offset in
 * the block, a payload and a CRC-32. Only the acknowledgements, and the payload size that follows
 * from them, go through the computer: every byte arrives through the light.
 */
public final class SelectiveRepeatArq {
  /** The largest block, so that an offset fits into two bytes. */
  public static final int BLOCK_BYTES = 1 << 16;

  private static final int OVERHEAD_BYTES = Character.BYTES + Integer.BYTES;
  private static final int SMALLEST_PAYLOAD = 4;
  private static final int FIRST_PAYLOAD = 32;
  private static final int LARGEST_PAYLOAD = 256;
  private static final int MOST_FAILED_BURSTS = 12;

  /** A burst costs the same however few packets it has, so a retry sends each several times. */
  private static final int LEAST_PACKETS_IN_A_RETRY = 16;

  /** Responses that correlate less than this are those of different rooms. */
  private static final double SAME_ROOM = 0.99;

  private final Scheme scheme;
  private final Receiver receiver;
  private final Link link;
  private final Job job;
  private int payloadBytes;
  private long bursts;
  private long lostBursts;
  private long packets;
  private long failures;
  private double airSeconds;

  /** Prepares to send with one of a scheme's receivers. Warnings call the scheme {@code name}. */
  public SelectiveRepeatArq(String name, Scheme scheme, String receiver, Link link, Job job) {
    this.scheme = scheme;
    scheme.warnings(link.model()).forEach(job.progress()::warn);
    this.receiver =
        withAdapter(name, scheme, receiver, link.model(), job).receiver(receiver, link.model());
    this.link = link;
    this.job = job;
    payloadBytes = Math.min(FIRST_PAYLOAD, largestPayload());
  }

  /** Gives a network an MMSE adapter if this is not the room that it was trained for. */
  private static Scheme withAdapter(
      String name, Scheme scheme, String receiver, LinkModel link, Job job) {
    Fir room = link.channel().response().withUnitEnergy();
    Fir expected = scheme.expectedResponse(receiver).orElse(room).withUnitEnergy();
    double correlation =
        IntStream.rangeClosed(room.firstLag(), room.lastLag())
            .mapToDouble(lag -> room.at(lag) * expected.at(lag))
            .sum();
    Optional<Model> model = scheme.asModel();
    if (correlation < SAME_ROOM && model.isPresent()) {
      job.progress()
          .warn(
              "this is not the room that "
                  + name
                  + " knows, so it gets an MMSE adapter; 'luxrig adapt' would do better");
      return model.get().adaptedTo(link);
    }
    return scheme;
  }

  /**
   * Returns the block as it arrived. {@code progress} is told how many bytes have arrived so far.
   */
  public byte[] send(byte[] block, IntConsumer progress) {
    byte[] arrived = new byte[block.length];
    BitSet missing = new BitSet();
    missing.set(0, block.length);
    for (int failedBursts = 0; !missing.isEmpty(); ) {
      int before = missing.cardinality();
      sendBurst(block, packetOffsets(missing, failedBursts > 0), arrived, missing);
      failedBursts = missing.cardinality() == before ? failedBursts + 1 : 0;
      if (failedBursts == MOST_FAILED_BURSTS) {
        throw new NoSignalException(
            "no packet passed its checksum in "
                + failedBursts
                + " bursts; run 'luxrig check' on this rig, lower its symbol rate, or adapt the"
                + " model to it");
      }
      progress.accept(block.length - missing.cardinality());
    }
    return arrived;
  }

  /** A packet must fit into one burst, since a rig's memory may hold no more. */
  private int largestPayload() {
    long room = (long) link.framesPerBurst() * scheme.bitsPerFrame() / Byte.SIZE - OVERHEAD_BYTES;
    return (int) Math.max(SMALLEST_PAYLOAD, Math.min(LARGEST_PAYLOAD, room));
  }

  /** Where the packets of the next burst begin. */
  private List<Integer> packetOffsets(BitSet missing, boolean retry) {
    int packetBits = Byte.SIZE * (payloadBytes + OVERHEAD_BYTES);
    int room = Math.max(1, link.framesPerBurst() * scheme.bitsPerFrame() / packetBits);
    List<Integer> offsets = new ArrayList<>();
    for (int at = missing.nextSetBit(0);
        at >= 0 && offsets.size() < room;
        at = missing.nextSetBit(at + payloadBytes)) {
      offsets.add(at);
    }
    for (int i = 0; retry && offsets.size() < Math.min(room, LEAST_PACKETS_IN_A_RETRY); i++) {
      offsets.add(offsets.get(i));
    }
    return offsets;
  }

  private void sendBurst(byte[] block, List<Integer> offsets, byte[] arrived, BitSet missing) {
    int size = payloadBytes + OVERHEAD_BYTES;
    ByteBuffer out = ByteBuffer.allocate(offsets.size() * size);
    for (int offset : offsets) {
      int start = out.position();
      out.putChar((char) offset).put(Arrays.copyOfRange(block, offset, offset + payloadBytes));
      out.putInt(checksum(out.array(), start, size));
    }
    int passed = 0;
    Optional<byte[]> received = transmit(out.array());
    for (int start = 0; received.isPresent() && start < received.get().length; start += size) {
      ByteBuffer in = ByteBuffer.wrap(received.get());
      int offset = in.getChar(start);
      if (in.getInt(start + size - Integer.BYTES) == checksum(received.get(), start, size)
          && offset < arrived.length) {
        int count = Math.min(payloadBytes, arrived.length - offset);
        in.get(start + Character.BYTES, arrived, offset, count);
        missing.clear(offset, offset + count);
        passed++;
      }
    }
    packets += offsets.size();
    failures += offsets.size() - passed;
    // A packet is about the right size when its overhead and its risk of failing cost the same.
    double failing = 1 - (double) passed / offsets.size();
    double overhead = (double) OVERHEAD_BYTES / size;
    if (failing > Math.min(0.5, 2 * overhead)) {
      payloadBytes = Math.max(SMALLEST_PAYLOAD, payloadBytes / 2);
    } else if (failing < overhead / 2) {
      payloadBytes = Math.min(largestPayload(), payloadBytes * 2);
    }
  }

  private static int checksum(byte[] bytes, int start, int size) {
    return Vectors.crc32(bytes, start, size - Integer.BYTES);
  }

  /** Both ends scramble alike, so that a file of zeros keeps the light as steady as any other. */
  private Optional<byte[]> transmit(byte[] bytes) {
    int frames = (Byte.SIZE * bytes.length + scheme.bitsPerFrame() - 1) / scheme.bitsPerFrame();
    UniformRandomProvider random = job.random("packets", bursts++);
    byte[] scrambler = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
    byte[] bits = Packetiser.scramble(bytes, scrambler);
    Optional<byte[]> decoded = link.send(scheme.encode(bits), random).get().map(receiver::decode);
    airSeconds += link.airSeconds(frames).orElse(Double.NaN);
    lostBursts += decoded.isEmpty() ? 1 : 0;
    return decoded.map(output -> Packetiser.descramble(output, scrambler, 0, bytes.length));
  }

  /** The totals so far. A packet has failed if it was lost or its checksum was wrong. */
  public record Totals(long packets, long failures, long lostBursts, double airSeconds) {}

  public Totals totals() {
    return new Totals(packets, failures, lostBursts, airSeconds);
  }
}
