package org.luxrig.rig.board;

import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** The two ring buffers of a software board during one burst. Counts run from the burst's start. */
final class SoftBurst {
  private final BoardInfo info;
  private final Start start;
  private final FrontEnd.Run path;
  private final char[] levels;
  private final char[] samples;
  private int loaded;
  private int played;
  private int recorded;
  private int sent;
  private int confirmed;
  private int allowed;
  private boolean begun;

  SoftBurst(BoardInfo info, Start start, FrontEnd.Run path) {
    this.info = info;
    this.start = start;
    this.path = path;
    levels = new char[info.levelCapacity()];
    samples = new char[info.sampleCapacity()];
  }

  int credit() {
    return Math.min(played, start.levels()) + levels.length;
  }

  /** Stores the levels of a LEVELS command, unless they exceed the credit or the burst. */
  boolean load(ByteBuffer fields) {
    int width = Packet.bytesFor(info.levelBits());
    if (loaded + fields.remaining() / width > Math.min(credit(), start.levels())) {
      return false;
    }
    while (fields.remaining() >= width) {
      levels[loaded++ % levels.length] =
          (char) Math.min(info.topLevel(), Packet.getCode(fields, width));
    }
    return true;
  }

  boolean take(int have, int limit, boolean rewind) {
    if (have < confirmed || have > recorded) {
      return false;
    }
    confirmed = have;
    allowed = limit;
    sent = rewind ? have : Math.max(sent, have);
    return true;
  }

  /** Records and sends as much as the buffers and the host's credit allow. */
  Status.State advance(Consumer<byte[]> sendSamples) {
    begun |= loaded == Math.min(start.levels(), levels.length);
    if (!begun) {
      return Status.State.LOADING;
    }
    int top = info.topSample();
    int end = (int) Math.min(start.samples(), (long) confirmed + samples.length);
    for (int at = recorded % samples.length;
        recorded < end && playUpTo(path.levelsNeeded());
        recorded++) {
      samples[at] = (char) Math.max(0, Math.min(top, (int) (path.sample() * top + 0.5)));
      at = at + 1 == samples.length ? 0 : at + 1;
    }
    boolean finished = recorded == start.samples() && playUpTo(start.levels());
    int width = Packet.bytesFor(info.sampleBits());
    while (sent < Math.min(recorded, allowed)) {
      int count = Math.min(Math.min(recorded, allowed) - sent, info.samplesPerPacket());
      ByteBuffer payload = Packet.buffer(Integer.BYTES + count * width).putInt(sent);
      for (int i = 0; i < count; i++) {
        Packet.putCode(payload, samples[sent++ % samples.length], width);
      }
      sendSamples.accept(Packet.bytes(payload));
    }
    return finished ? Status.State.DONE : Status.State.RUNNING;
  }

  /** Returns false if the host has not sent that many levels yet. */
  private boolean playUpTo(int count) {
    for (; played < count; played++) {
      if (played >= loaded && played < start.levels()) {
        return false;
      }
      int code = played < start.levels() ? levels[played % levels.length] : start.idle();
      path.play((double) code / info.topLevel());
    }
    return true;
  }
}
