package org.luxrig.internal.scpi;

import java.nio.file.Files;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Names;
import org.luxrig.format.Settings;
import org.luxrig.rig.RigFile;

/**
 * The keys that a rig file has for either instrument.
 *
 * @param dialect the one that the user chose, if any
 */
record InstrumentAddress(
    InstrumentRole role, VisaAddress address, int channel, @Nullable Dialect dialect) {
  static final int MOST_CHANNELS = 8;

  static InstrumentAddress read(RigFile file, InstrumentRole role) {
    Settings settings = file.settings();
    String address = role.table() + ".address";
    String dialect = role.table() + ".dialect";
    return new InstrumentAddress(
        role,
        settings.at(address, () -> VisaAddress.parse(settings.text(address))),
        settings.integer(role.table() + ".channel", 1, 1, MOST_CHANNELS),
        settings.has(dialect) ? dialect(file, role, dialect) : null);
  }

  private static Dialect dialect(RigFile file, InstrumentRole role, String key) {
    String name = file.settings().text(key);
    if (role.shippedDialects().contains(name)) {
      return Dialect.shipped(role, name);
    }
    if (!Files.isRegularFile(file.path(key))) {
      throw file.settings()
          .error(
              key,
              "is neither a file nor a known dialect. "
                  + Names.advise(name, role.shippedDialects()));
    }
    return Dialect.read(role, file.path(key));
  }

  Connection connect(Duration timeout) {
    return new Connection(role.table(), address, timeout);
  }

  Instrument identify(Connection connection) {
    return Instrument.identify(connection, role, dialect).set("channel", channel);
  }
}
