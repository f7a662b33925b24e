package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.luxrig.format.Quantities;

/**
 * What a board states in the handshake. Its sample rate is its timer's rate over a divisor.
 *
 * @param levelBits the bits of a drive level, or 0 if it has no LED
 * @param sampleBits the bits of a sample, or 0 if it has no ADC
 * @param defaultHold the samples a chip that it suggests, at its default divisor
 * @param levelCapacity how many drive levels its memory holds
 * @param sampleCapacity how many samples its memory holds
 * @param maxPayload the most bytes of payload in a frame, either way
 */
public record BoardInfo(
    String name,
    String ledPin,
    String adcPin,
    long timerHz,
    long minDivisor,
    long maxDivisor,
    long defaultDivisor,
    int defaultHold,
    int levelBits,
    int sampleBits,
    int levelCapacity,
    int sampleCapacity,
    int maxPayload,
    int watchdogMillis) {
  static final int FIXED_BYTES = 34;
  private static final int LEAST_PAYLOAD = 64;

  byte[] encode() {
    byte[] names = String.join("\0", name, ledPin, adcPin).getBytes(StandardCharsets.US_ASCII);
    return Packet.buffer(FIXED_BYTES + names.length)
        .put((byte) Packet.VERSION)
        .put((byte) FIXED_BYTES)
        .putInt((int) timerHz)
        .putInt((int) minDivisor)
        .putInt((int) maxDivisor)
        .putInt((int) defaultDivisor)
        .putChar((char) defaultHold)
        .put((byte) levelBits)
        .put((byte) sampleBits)
        .putInt(levelCapacity)
        .putInt(sampleCapacity)
        .putChar((char) maxPayload)
        .putChar((char) watchdogMillis)
        .put(names)
        .array();
  }

  /** Reads an INFO payload, unless it is malformed or states what no board can do. */
  static Optional<BoardInfo> decode(Packet packet) {
    ByteBuffer fields = packet.fields();
    int namesAt = fields.limit() >= FIXED_BYTES ? Byte.toUnsignedInt(fields.get(1)) : 0;
    if (namesAt < FIXED_BYTES || namesAt > fields.limit()) {
      return Optional.empty();
    }
    String text =
        new String(packet.payload(), namesAt, fields.limit() - namesAt, StandardCharsets.US_ASCII);
    String[] names = (text.replaceAll("[^\\x00 -~]", "?") + "\0\0").split("\0", -1);
    fields.position(2);
    BoardInfo info =
        new BoardInfo(
            names[0],
            names[1],
            names[2],
            Integer.toUnsignedLong(fields.getInt()),
            Integer.toUnsignedLong(fields.getInt()),
            Integer.toUnsignedLong(fields.getInt()),
            Integer.toUnsignedLong(fields.getInt()),
            fields.getChar(),
            Byte.toUnsignedInt(fields.get()),
            Byte.toUnsignedInt(fields.get()),
            fields.getInt(),
            fields.getInt(),
            fields.getChar(),
            fields.getChar());
    return Optional.of(info).filter(BoardInfo::isPossible);
  }

  private boolean isPossible() {
    return timerHz > 0
        && 0 < minDivisor
        && minDivisor <= defaultDivisor
        && defaultDivisor <= maxDivisor
        && defaultHold > 0
        && Math.max(levelBits, sampleBits) <= 16
        && (levelBits == 0 || levelCapacity > 0)
        && (sampleBits == 0 || sampleCapacity > 0)
        && maxPayload >= LEAST_PAYLOAD
        && maxPayload <= Packet.LARGEST_PAYLOAD
        && watchdogMillis > 0;
  }

  /** The board in a line. */
  String toText() {
    return name
        + (levelBits == 0 ? "" : ", LED on " + ledPin + " (" + levelBits + " bits)")
        + (sampleBits == 0 ? "" : ", photodiode on " + adcPin + " (" + sampleBits + " bits)")
        + ", up to "
        + Quantities.show((double) timerHz / minDivisor, "S/s");
  }

  boolean allows(long divisor) {
    return minDivisor <= divisor && divisor <= maxDivisor;
  }

  /** The code of full drive. */
  int topLevel() {
    return (1 << levelBits) - 1;
  }

  /** The code at the top of the ADC's range. */
  int topSample() {
    return (1 << sampleBits) - 1;
  }

  int levelsPerPacket() {
    return maxPayload / Packet.bytesFor(levelBits);
  }

  int samplesPerPacket() {
    return (maxPayload - Integer.BYTES) / Packet.bytesFor(sampleBits);
  }
}
