package org.luxrig.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.Decode;
import org.luxrig.lab.Setup;
import org.luxrig.report.Table;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "decode",
    description = "Recover a file from a capture of what 'luxrig encode' wrote.",
    footer = "  luxrig decode ook:line=4b6b --in scope.csv --symbol-rate 1M --out note.txt")
final class DecodeCommand extends JobCommand {
  @Parameters(paramLabel = "SCHEME", description = "The one that encode was given. " + SCHEME)
  private String name;

  @Option(
      names = "--receiver",
      order = 1,
      paramLabel = "NAME",
      description =
          "One of the scheme's receivers (default: each in turn, until the file is whole).")
  private @Nullable String receiver;

  @Mixin private CaptureOptions capture;

  @Option(
      names = "--symbol-rate",
      order = 10,
      required = true,
      paramLabel = "HZ",
      converter = Converters.Rate.class,
      description = "Chips a second, to within 0.5%%.")
  private Double symbolRateHz;

  @Option(
      names = "--out",
      order = 40,
      required = true,
      paramLabel = "FILE",
      description = "Where to write the file, if all of it arrives.")
  private Path out;

  @Override
  void run(Job job) {
    Calibrate.Recording recording = capture.recording();
    Storage.checkWritable(out);
    Storage.checkDistinct(out, recording.file());
    long began = System.nanoTime();
    Scheme scheme = Setup.open(name, receiver).scheme();
    Decode decoded =
        Decode.run(
            CaptureOptions.spec(recording, symbolRateHz, CurveUse.FIT, null),
            scheme,
            receiver,
            job);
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
