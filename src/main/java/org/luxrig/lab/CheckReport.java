package org.luxrig.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.format.Json;
import org.luxrig.format.Storage;
import org.luxrig.internal.table.TextDecoding;
import org.luxrig.rig.RigFile;

/** The file of {@code check --report}, which docs/formats.md describes. */
final class CheckReport {
  private static final int MOST_SAMPLES = 4096;
  private static final List<String> SYSTEM_PROPERTIES =
      List.of("java.version", "java.vendor", "os.name", "os.version", "os.arch");

  private final String rig;
  private final RigFile description;
  private final Path file;

  /** Checks that the report can be written, and would replace none of the rig's files. */
  CheckReport(String rig, Path file) {
    this.rig = rig;
    this.file = file;
    description = RigFile.load(rig);
    description.prepare();
    Storage.checkWritable(file);
    description.files().forEach(input -> Storage.checkDistinct(file, input));
  }

  void write(Check check, RigCheck stages) {
    Json versions = new Json().put("luxrig", Version.current());
    SYSTEM_PROPERTIES.forEach(name -> versions.put(name, System.getProperty(name)));
    List<Json> files =
        description.files().stream()
            .filter(path -> path.toString().endsWith(".toml") || path.toString().equals(rig))
            .map(CheckReport::toJson)
            .toList();
    Json settings =
        new Json()
            .put("maxDrive", description.maxDrive())
            .put("slackChips", description.slackChips())
            .put("files", files);
    Json report =
        new Json()
            .put("format", "luxrig-check")
            .put("version", 1)
            .put("versions", versions)
            .put("rig", rig)
            .put("settings", settings)
            .putAll(check.toJson())
            .put("warnings", stages.warnings())
            .put("capture", stages.blinks().map(CheckReport::toJson).orElse(null));
    Storage.write(file, report + "\n");
  }

  private static Json toJson(Path rigFile) {
    return new Json()
        .put("name", rigFile.getFileName().toString())
        .put("text", TextDecoding.decode(Storage.read(rigFile)));
  }

  private static Json toJson(RigCheck.Blinks blinks) {
    float[] samples = blinks.capture().samples();
    int step = (samples.length - 1) / MOST_SAMPLES + 1;
    double[] kept =
        IntStream.range(0, samples.length / step)
            .mapToDouble(n -> Math.rint(1e5 * samples[n * step]) / 1e5)
            .toArray();
    return new Json()
        .put("sampleRate", blinks.clocking().sampleRateHz() / step)
        .put("symbolRate", blinks.clocking().symbolRateHz())
        .put("samples", kept);
  }
}
