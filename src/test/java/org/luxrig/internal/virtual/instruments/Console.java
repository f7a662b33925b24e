package org.luxrig.internal.virtual.instruments;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.luxrig.Bed;
import org.luxrig.rig.RigFile;

/** Types at an instrument. Text holds one byte in each character. */
record Console(Instrument instrument) {
  /** A link that passes the drive as it is: the reading is 0.1 V plus half of it. */
  static final String WIRE =
      "symbol-rate = 1e6; samples-per-chip = 4; room.taps = [1.0]; noise.snr-db = 200;"
          + " receiver.gain = 0.5; receiver.offset = 0.1";

  static RigFile rig(Path folder, String settings) {
    return RigFile.load(Bed.rig(folder, settings));
  }

  /** The reply to one message, with its terminator. */
  String raw(String message) {
    return new String(
        instrument.exchange(message.getBytes(StandardCharsets.ISO_8859_1)),
        StandardCharsets.ISO_8859_1);
  }

  /** Sends the messages between bars, none of which may be answered. */
  void send(String messages) {
    for (String message : messages.split(" \\| ", -1)) {
      assertThat(raw(message + "\n")).as(message).isEmpty();
    }
  }

  String ask(String query) {
    return raw(query + "\n").strip();
  }

  double number(String query) {
    return Double.parseDouble(ask(query));
  }

  double[] numbers(String query) {
    return Stream.of(ask(query).replaceAll("[{}]", "").split(",", -1))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  ByteBuffer block(String query) {
    String reply = raw(query);
    int start = reply.indexOf('#') + 2;
    int data = start + reply.charAt(start - 1) - '0';
    int length = Integer.parseInt(reply.substring(start, data));
    return ByteBuffer.wrap(
        reply.substring(data, data + length).getBytes(StandardCharsets.ISO_8859_1));
  }

  /** Levels from 0 to 1 as 16-bit codes that span a range. */
  static String words(double[] levels, int least, int most, ByteOrder order) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * levels.length).order(order);
    for (double level : levels) {
      bytes.putShort((short) Math.round(least + level * (most - least)));
    }
    return new String(bytes.array(), StandardCharsets.ISO_8859_1);
  }

  static String asBlock(String bytes) {
    return "#" + Integer.toString(bytes.length()).length() + bytes.length() + bytes;
  }
}
