package org.luxrig.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.virtual.instruments.InstrumentPair;
import org.luxrig.internal.virtual.instruments.InstrumentServer;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import picocli.CommandLine.Command;

@Command(
    name = "board",
    description =
        "Serve a virtual rig as a board, or as a generator and an oscilloscope, until stopped.",
    footer = {
      "  luxrig board --rig virtual --link /tmp/board &",
      "  luxrig measure ook --rig serial:/tmp/board",
      "  luxrig board --as keysight-33500,rigol-ds1000z --port 5025 &"
    })
final class BoardCommand extends LuxrigCommand {
  /** Every pair of instruments can play and record this rate. */
  private static final double SUGGESTED_RATE_HZ = 5e6;

  private static final Flag<String> RIG =
      Flags.RIG.withHelp("A virtual rig's file, or the name of one in rigs/ (default: virtual).");
  private static final Flag<Path> LINK =
      Flag.path("link", "PATH", "Serve a board, with a symbolic link here to its pseudo-terminal.");
  private static final Flag<String> AS =
      Flag.text(
          "as",
          "GENERATOR,SCOPE",
          "Serve these instruments on 127.0.0.1. GENERATOR is keysight-33500, rigol-dg1000z,"
              + " siglent-sdg1000x or tektronix-afg. SCOPE is keysight-infiniivision,"
              + " rigol-ds1000z, rigol-dho, siglent-sds1000x or tektronix-mso. red-pitaya is"
              + " either, or alone both.");
  private static final Flag<Integer> PORT =
      Flag.integer(
              "port",
              0,
              InstrumentServer.HIGHEST_PORT,
              "The generator's TCP port; the oscilloscope has the next. Default: 5025. With 0, any"
                  + " free pair.")
          .orElse(5025);

  @Override
  FlagGroup flags() {
    return FlagGroup.of(RIG, LINK, AS, PORT);
  }

  @Override
  void run(Arguments given, Progress progress) {
    if (given.has(AS)) {
      given.refuse("serves a board, and --as serves instruments; give one of them", LINK);
      serveInstruments(given);
    } else if (given.has(LINK)) {
      given.refuse("belongs to --as, and a board has no TCP port; remove it", PORT);
      serveBoard(given.get(RIG), given.get(LINK));
    } else {
      throw new InputException(
          "say how to serve the rig: --link PATH for a board, or --as GENERATOR,SCOPE for"
              + " instruments");
    }
  }

  private void serveBoard(String rig, Path link) {
    try (BoardServer server = BoardServer.start(RigFile.load(rig), link)) {
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      print(
          new Json().put("link", link.toString()).put("device", server.device()),
          "Serving " + rig + ". Use it with --rig serial:" + link + ", and stop it with Ctrl-C.");
      server.await();
    }
  }

  private void serveInstruments(Arguments given) {
    String pair = given.get(AS);
    List<String> names = List.of(pair.strip().toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1));
    if (names.size() != 2 && !names.equals(List.of(InstrumentPair.RED_PITAYA))) {
      throw given.error(
          AS,
          "is "
              + pair
              + ", but must be a generator and an oscilloscope, such as"
              + " keysight-33500,rigol-ds1000z, or red-pitaya alone");
    }
    String rig = given.get(RIG);
    try (InstrumentServer server =
        InstrumentServer.start(
            RigFile.load(rig), names.get(0), names.get(names.size() - 1), given.get(PORT))) {
      print(
          new Json()
              .put("generator", server.generatorAddress())
              .put("scope", server.scopeAddress()),
          instructions(rig, server));
      server.await();
    }
  }

  private static String instructions(String rig, InstrumentServer server) {
    double rateHz = Math.min(SUGGESTED_RATE_HZ, server.pair().symbolRateHz());
    // The short form has four digits.
    String rate =
        rateHz % 1e3 == 0 ? Quantities.show(rateHz, "Hz") : Quantities.digits(rateHz, 9) + " Hz";
    return """
    Serving %1$s until Ctrl-C.
    Generator:    %2$s
    Oscilloscope: %3$s

    Save this as a rig file, and give its name to --rig:

    kind = "scpi"
    symbol-rate = "%4$s"

    [generator]
    address = "%2$s"
    load = "high"
    low = "0 V"
    high = "1 V"

    [scope]
    address = "%3$s"
    channel = 1\
    """
        .formatted(rig, server.generatorAddress(), server.scopeAddress(), rate);
  }
}
