package org.luxrig.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.report.Table;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "codebook",
    description = "Show a scheme's dimming and flicker, and write its codewords.",
    footer = "  luxrig codebook vlcnet-factory-d6 --out words.csv")
final class CodebookCommand extends LuxrigCommand {
  @Parameters(paramLabel = "SCHEME", description = SCHEME)
  private String name;

  @Option(
      names = "--out",
      paramLabel = "FILE.csv",
      description = "Write one row of drive levels for each message, with no header.")
  private @Nullable Path out;

  @Override
  void run(Progress progress) {
    Scheme scheme = Schemes.open(name);
    Codebook codebook =
        Codebook.of(scheme)
            .orElseThrow(
                () ->
                    new InputException(
                        name
                            + ": has too many codewords to list; use a k of "
                            + Messages.MAX_LISTED_BITS
                            + " or less"));
    if (out != null) {
      if (Storage.isFile(name)) {
        Storage.checkDistinct(out, Path.of(name));
      }
      Storage.write(out, codebook.toCsv());
    }
    OptionalInt run = codebook.longestRun();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("scheme", scheme.spec()));
    rows.add(
        List.of(
            "codewords",
            Table.count(codebook.words().length) + " of " + scheme.chipsPerFrame() + " chips"));
    rows.add(List.of("dimming", Quantities.digits(codebook.dimming(), 3)));
    rows.add(List.of("longest run", run.isPresent() ? run.getAsInt() + " chips" : "no limit"));
    rows.add(List.of("flicker ratio", Quantities.digits(codebook.flickerRatio(), 3)));
    Json json =
        new Json()
            .put("scheme", scheme.spec())
            .put("words", codebook.words().length)
            .put("chips", scheme.chipsPerFrame())
            .put("dimming", codebook.dimming())
            .put("longestRun", run.isPresent() ? run.getAsInt() : null)
            .put("flickerRatio", codebook.flickerRatio());
    if (scheme instanceof Model model) {
      model.history().forEach(step -> rows.add(List.of("made by", step.command())));
      json.put("history", ModelFile.historyOf(model));
    }
    print(json, new Table(List.of(), rows) + (out == null ? "" : "\n\nCodewords: " + out));
  }
}
