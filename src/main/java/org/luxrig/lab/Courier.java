package org.luxrig.lab;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.NoSignalException;
import org.luxrig.link.Link;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;

/**
 * Carries blocks of bytes over a link by selective repeat. A packet is its place in the block, a
 * payload and a CRC-32. Only the acknowledgements, and the payload size that follows from them, go
 * through the computer: the receiving side learns every byte from the light.
 */
final class Courier {
  /** So that a place in a block takes two bytes. */
  static final int BLOCK_BYTES = 1 << 16;

  private static final int OVERHEAD_BYTES = Character.BYTES + Integer.BYTES;
  private static final int SMALLEST_PAYLOAD = 4;
  private static final int LARGEST_PAYLOAD = 256;
  private static final int MOST_FRUITLESS_BURSTS = 12;

  /** Where few packets are left, each is sent several times, since a burst costs as much. */
  private static final int LEAST_PACKETS_IN_A_RETRY = 16;

  /** Responses that correlate less than this are those of different rooms. */
  private static final double ALIKE = 0.99;

  private final Scheme scheme;
  private final Receiver receiver;
  private final Link link;
  private final Job job;
  private int payloadBytes = 32;
  private long bursts;
  private long lostBursts;
  private long packets;
  private long failures;
  private double airSeconds;

  Courier(Setup setup, Link link, Job job) {
    scheme = setup.scheme();
    setup.warn(link.model(), job);
    receiver = suited(setup, link.model(), job).receiver(setup.receiver(), link.model());
    this.link = link;
    this.job = job;
  }

  /** The aim is to get a file across, so a network in a strange room is given an adapter. */
  private static Scheme suited(Setup setup, LinkModel link, Job job) {
    Fir room = link.channel().response().withUnitEnergy();
    Fir expected = setup.expectedResponse().orElse(room).withUnitEnergy();
    double likeness =
        IntStream.rangeClosed(room.firstLag(), room.lastLag())
            .mapToDouble(lag -> room.at(lag) * expected.at(lag))
            .sum();
    if (likeness < ALIKE && setup.scheme() instanceof Model model) {
      job.progress()
          .warn(
              "this is not the room that "
                  + setup.name()
                  + " knows, so it gets an MMSE adapter; 'luxrig adapt' would do better");
      return model.adaptedTo(link);
    }
    return setup.scheme();
  }

  /** Returns the block as it arrived, and reports the bytes that have on the way. */
  byte[] carry(byte[] block, IntConsumer progress) {
    byte[] arrived = new byte[block.length];
    BitSet missing = new BitSet();
    missing.set(0, block.length);
    for (int fruitless = 0; !missing.isEmpty(); ) {
      int before = missing.cardinality();
      burst(block, places(missing, fruitless > 0), arrived, missing);
      fruitless = missing.cardinality() == before ? fruitless + 1 : 0;
      if (fruitless == MOST_FRUITLESS_BURSTS) {
        throw new NoSignalException(
            "no packet passed its checksum in "
                + fruitless
                + " bursts; run 'luxrig check' on this rig, lower its symbol rate, or adapt the"
                + " model to it");
      }
      progress.accept(block.length - missing.cardinality());
    }
    return arrived;
  }

  /** Where the packets of the next burst begin. */
  private List<Integer> places(BitSet missing, boolean retry) {
    int room =
        Math.max(
            1,
            link.framesPerBurst()
                * scheme.bitsPerFrame()
                / (Byte.SIZE * (payloadBytes + OVERHEAD_BYTES)));
    List<Integer> places = new ArrayList<>();
    for (int at = missing.nextSetBit(0);
        at >= 0 && places.size() < room;
        at = missing.nextSetBit(at + payloadBytes)) {
      places.add(at);
    }
    for (int i = 0; retry && places.size() < Math.min(room, LEAST_PACKETS_IN_A_RETRY); i++) {
      places.add(places.get(i));
    }
    return places;
  }

  private void burst(byte[] block, List<Integer> places, byte[] arrived, BitSet missing) {
    int size = payloadBytes + OVERHEAD_BYTES;
    ByteBuffer out = ByteBuffer.allocate(places.size() * size);
    for (int place : places) {
      int start = out.position();
      out.putChar((char) place).put(Arrays.copyOfRange(block, place, place + payloadBytes));
      out.putInt(checksum(out.array(), start, size));
    }
    int passed = 0;
    Optional<byte[]> received = across(out.array());
    for (int start = 0; received.isPresent() && start < received.get().length; start += size) {
      ByteBuffer in = ByteBuffer.wrap(received.get());
      int place = in.getChar(start);
      if (in.getInt(start + size - Integer.BYTES) == checksum(received.get(), start, size)
          && place < arrived.length) {
        int count = Math.min(payloadBytes, arrived.length - place);
        in.get(start + Character.BYTES, arrived, place, count);
        missing.clear(place, place + count);
        passed++;
      }
    }
    packets += places.size();
    failures += places.size() - passed;
    // A packet is about the right size when its overhead and its risk of failing cost the same.
    double failing = 1 - (double) passed / places.size();
    double overhead = (double) OVERHEAD_BYTES / size;
    if (failing > Math.min(0.5, 2 * overhead)) {
      payloadBytes = Math.max(SMALLEST_PAYLOAD, payloadBytes / 2);
    } else if (failing < overhead / 2) {
      payloadBytes = Math.min(LARGEST_PAYLOAD, payloadBytes * 2);
    }
  }

  private static int checksum(byte[] bytes, int start, int size) {
    CRC32 crc = new CRC32();
    crc.update(bytes, start, size - Integer.BYTES);
    return (int) crc.getValue();
  }

  /** Both ends scramble alike, so that a file of zeros keeps the light as steady as any other. */
  private Optional<byte[]> across(byte[] bytes) {
    int frames = (Byte.SIZE * bytes.length + scheme.bitsPerFrame() - 1) / scheme.bitsPerFrame();
    UniformRandomProvider random = job.random("packets", bursts++);
    byte[] scrambler = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
    byte[] bits = scrambler.clone();
    for (int i = 0; i < Byte.SIZE * bytes.length; i++) {
      bits[i] ^= (byte) (bytes[i / Byte.SIZE] >> (i % Byte.SIZE) & 1);
    }
    Optional<byte[]> decoded = link.send(scheme.encode(bits), random).get().map(receiver::decode);
    airSeconds += link.airSeconds(frames).orElse(Double.NaN);
    lostBursts += decoded.isEmpty() ? 1 : 0;
    int length = bytes.length;
    return decoded.map(
        heard -> {
          byte[] result = new byte[length];
          for (int i = 0; i < Byte.SIZE * length; i++) {
            result[i / Byte.SIZE] |= (byte) ((heard[i] ^ scrambler[i]) << (i % Byte.SIZE));
          }
          return result;
        });
  }

  Send summary(long bytes, String sha256) {
    return new Send(bytes, packets, failures, lostBursts, airSeconds, sha256);
  }
}
