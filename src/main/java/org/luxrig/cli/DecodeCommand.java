package org.luxrig.cli;

import java.nio.file.Path;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.Decode;
import org.luxrig.lab.Setup;
import org.luxrig.link.LinkEvent;
import org.luxrig.report.Table;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import picocli.CommandLine.Command;

@Command(
    name = "decode",
    description = "Recover a file from a capture of what 'luxrig encode' wrote.",
    footer = "  luxrig decode ook:line=4b6b --in scope.csv --symbol-rate 1M --out note.txt")
final class DecodeCommand extends JobCommand {
  private static final Flag<String> SCHEME =
      Flags.SCHEME.withHelp("The one that encode was given. " + Flags.SCHEME.help());
  private static final Flag<String> RECEIVER =
      Flags.RECEIVER.withHelp(
          "One of the scheme's receivers (default: each in turn, until the file is whole).");
  private static final Flag<Double> RATE =
      Flags.SYMBOL_RATE.withHelp("Chips a second, to within 0.5%.").as(Flag.Usage.REQUIRED);
  private static final Flag<Path> OUT =
      Flags.output("FILE", "Where to write the file, if all of it arrives.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(SCHEME, RECEIVER, Flags.IN, Flags.READING, RATE, Flags.TRACK, OUT);
  }

  @Override
  void run(Arguments given, Job job) {
    CaptureSpec capture = given.capture(Flags.IN);
    Path out = checkedOutput(given, OUT);
    String receiver = given.orNull(RECEIVER);
    long began = System.nanoTime();
    Scheme scheme = Setup.open(given.get(SCHEME), receiver).scheme();
    Decode decoded = Decode.run(capture, scheme, receiver, given.tracking(), job);
    Storage.write(out, decoded.file());
    Calibration calibration = decoded.calibration();
    double ebN0Db = calibration.channel().ebN0Db(ChipStatistics.of(scheme).energyPerBit());
    double ppm = calibration.measured().acquired().clockOffsetPpm();
    boolean inverted = calibration.response().passbandGain() < 0;
    print(
        new Json()
            .put("file", out.toString())
            .put("bytes", decoded.file().length)
            .put("receiver", decoded.receiver())
            .put("repeats", decoded.repeats())
            .put("ebn0", ebN0Db)
            .put("clockOffsetPpm", ppm)
            .put("inverted", inverted)
            .put("events", decoded.events().stream().map(LinkEvent::toJson).toList())
            .put("seconds", secondsSince(began)),
        "%s bytes arrived intact, by the receiver %s.\nRepeats in the capture: %s%s, at an Eb/N0 of %s dB, and its clock is %s ppm off.\nFile: %s"
            .formatted(
                Table.count(decoded.file().length),
                decoded.receiver(),
                Quantities.digits(decoded.repeats(), 2),
                inverted ? ", inverted" : "",
                Quantities.digits(ebN0Db, 3),
                Math.round(ppm),
                out));
  }
}
