package org.luxrig.internal.scpi;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.internal.virtual.instruments.InstrumentServer;
import org.luxrig.internal.virtual.instruments.Observations;
import org.luxrig.link.Glance;
import org.luxrig.link.Station;
import org.luxrig.rig.RigFile;
import org.luxrig.signal.RandomStreams;

/** A pair of virtual instruments, and rig files for them. */
final class Desk implements AutoCloseable {
  /** No echo, and 0.25 V for full light. */
  static final String LINK =
      "symbol-rate = 1e6; room.taps = [1.0]; receiver.gain = 0.25; noise.snr-db = 26";

  final InstrumentServer server;
  private final Path folder;

  Desk(Path folder, String generator, String scope, String link) {
    this.folder = folder;
    server = InstrumentServer.start(RigFile.load(Bed.rig(folder, link)), generator, scope, 0);
  }

  Desk(Path folder) {
    this(folder, "keysight-33500", "rigol-ds1000z", LINK);
  }

  /** Writes a rig file, in which each of the settings replaces the usual value of its key. */
  String rig(String... settings) {
    Map<String, String> lines = new LinkedHashMap<>();
    Stream<String> usual =
        Stream.of(
            "kind = 'scpi'",
            "symbol-rate = '1 MHz'",
            address("generator", server.generatorAddress()),
            "generator.load = 'high'",
            "generator.low = '0 V'",
            "generator.high = '1 V'",
            "generator.settle = 0",
            "timeout = " + Bed.HANG_SECONDS,
            address("scope", server.scopeAddress()));
    Stream.concat(usual, Stream.of(settings)).forEach(line -> lines.put(line.split(" ")[0], line));
    lines.values().removeIf(line -> !line.contains("="));
    return Bed.rig(folder, String.join("; ", lines.values()));
  }

  static String address(String table, String address) {
    return table + ".address = '" + address + "'";
  }

  Station open(String... settings) {
    return Station.open(rig(settings), Progress.SILENT);
  }

  /** Blinks the LED, and returns by how many volts that moves the photodiode. */
  double swing(String... settings) {
    try (Station station = open(settings)) {
      return Glance.at(station, RandomStreams.of(1, "glance", 0)).swing();
    }
  }

  Observations seen() {
    return server.observations();
  }

  @Override
  public void close() {
    server.close();
  }
}
