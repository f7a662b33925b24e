package org.luxrig.internal.packets;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.NoSignalException;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.link.BurstReport;
import org.luxrig.link.LinkEvent;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Timeline;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * Sends blocks of bytes over a link, and repeats the packets that fail. A packet is its offset in
 * the block, a payload and a CRC-32. Only the acknowledgements, and the payload size and the scheme
 * that follow from them, go through the computer: every byte arrives through the light.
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

  /** The first scheme is the fastest with which this part of the packets are predicted to pass. */
  private static final double PASSING_AT_FIRST = 0.75;

  private final List<Scheme> schemes;
  private final IntFunction<PacketLink> open;
  private final Map<Integer, PacketLink> opened = new HashMap<>();
  private final RateControl rate;
  private final Job job;
  private final long[] burstsOfScheme;
  private int payloadBytes;
  private long bursts;
  private long lostBursts;
  private long packets;
  private long failures;
  private double airSeconds;
  private Timeline timeline = Timeline.EMPTY;

  /**
   * Prepares to send with whichever of some schemes suits the link at each moment.
   *
   * @param schemes the fastest first
   * @param open gives the link for one of them, when it is first needed
   */
  public SelectiveRepeatArq(List<Scheme> schemes, IntFunction<PacketLink> open, Job job) {
    this.schemes = schemes;
    this.open = open;
    this.job = job;
    burstsOfScheme = new long[schemes.size()];
    int first = 0;
    int packetBits = Byte.SIZE * (FIRST_PAYLOAD + OVERHEAD_BYTES);
    while (first + 1 < schemes.size()
        && link(first).predictedPassing(packetBits, job.random("first rate", first))
            < PASSING_AT_FIRST) {
      first++;
    }
    rate =
        new RateControl(
            schemes.stream()
                .mapToDouble(one -> (double) one.bitsPerFrame() / one.chipsPerFrame())
                .toArray(),
            first);
    payloadBytes = Math.min(FIRST_PAYLOAD, largestPayload());
  }

  private PacketLink link(int index) {
    return opened.computeIfAbsent(index, open::apply);
  }

  private int bitsPerBurst() {
    return link(rate.current()).link().framesPerBurst()
        * schemes.get(rate.current()).bitsPerFrame();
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
        throw new NoSignalException("no packet passed its checksum in " + failedBursts + " bursts");
      }
      progress.accept(block.length - missing.cardinality());
    }
    return arrived;
  }

  /** A packet must fit into one burst, since a rig's memory may hold no more. */
  private int largestPayload() {
    long room = (long) bitsPerBurst() / Byte.SIZE - OVERHEAD_BYTES;
    return (int) Math.max(SMALLEST_PAYLOAD, Math.min(LARGEST_PAYLOAD, room));
  }

  /** Where the packets of the next burst begin. */
  private List<Integer> packetOffsets(BitSet missing, boolean retry) {
    int packetBits = Byte.SIZE * (payloadBytes + OVERHEAD_BYTES);
    int room = Math.max(1, bitsPerBurst() / packetBits);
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
    Received burst = transmit(out.array());
    Optional<byte[]> received = burst.bytes;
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
    adjust(passed, offsets.size(), burst.report);
  }

  /** Picks the scheme and the payload size for the next burst. */
  private void adjust(int passed, int sent, BurstReport report) {
    // No code rate saves the packets that meet a blockage or a gap, so those are not counted.
    double spoiled =
        report.events().stream()
            .filter(event -> event.kind() != LinkEvent.Kind.CHANGE)
            .mapToDouble(event -> 1 + sent * event.durationSeconds() / report.seconds())
            .sum();
    if (sent - spoiled < 1) {
      return;
    }
    // A packet is about the right size when its overhead and its risk of failing cost the same.
    double failing = 1 - Math.min(1, passed / (sent - spoiled));
    double overhead = (double) OVERHEAD_BYTES / (payloadBytes + OVERHEAD_BYTES);
    int before = rate.current();
    rate.hear(1 - failing, 1 - overhead, Signals.mean(report.powers()));
    if (rate.current() != before) {
      payloadBytes = Math.min(largestPayload(), 2 * FIRST_PAYLOAD);
    } else if (failing > Math.min(0.5, 2 * overhead)) {
      payloadBytes = Math.max(SMALLEST_PAYLOAD, payloadBytes / 2);
    } else if (failing < overhead / 2) {
      payloadBytes = Math.min(largestPayload(), payloadBytes * 2);
    }
  }

  private static int checksum(byte[] bytes, int start, int size) {
    return Vectors.crc32(bytes, start, size - Integer.BYTES);
  }

  /** What arrived of some bytes, unless their burst was lost, and what that burst showed. */
  private record Received(Optional<byte[]> bytes, BurstReport report) {}

  /** Both ends scramble alike, so that a file of zeros keeps the light as steady as any other. */
  private Received transmit(byte[] bytes) {
    PacketLink over = link(rate.current());
    Scheme scheme = over.scheme();
    int frames = (Byte.SIZE * bytes.length + scheme.bitsPerFrame() - 1) / scheme.bitsPerFrame();
    UniformRandomProvider random = job.random("packets", bursts++);
    byte[] scrambler = RandomStreams.bits(random, frames * scheme.bitsPerFrame());
    ErrorCounter.Burst burst =
        new ErrorCounter(scheme, over.receiver(), over.link())
            .send(Packetiser.scramble(bytes, scrambler), random)
            .get();
    if (burst.arrival().report().seconds() > 0) {
      timeline = burst.addTo(timeline, airSeconds, scheme);
    }
    burstsOfScheme[rate.current()]++;
    airSeconds += over.link().airSeconds(frames).orElse(Double.NaN);
    lostBursts += burst.tally().lostBursts();
    return new Received(
        burst.decoded().map(output -> Packetiser.descramble(output, scrambler, 0, bytes.length)),
        burst.arrival().report());
  }

  /**
   * The totals so far. A packet has failed if it was lost or its checksum was wrong.
   *
   * @param bursts how many were sent with each scheme that was used, by its name
   */
  public record Totals(
      long packets,
      long failures,
      long lostBursts,
      double airSeconds,
      Map<String, Long> bursts,
      List<LinkEvent> events) {}

  public Totals totals() {
    Map<String, Long> used = new LinkedHashMap<>();
    IntStream.range(0, schemes.size())
        .filter(i -> burstsOfScheme[i] > 0)
        .forEach(i -> used.put(link(i).name(), burstsOfScheme[i]));
    return new Totals(packets, failures, lostBursts, airSeconds, used, timeline.events());
  }
}
