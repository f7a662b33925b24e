package org.luxrig.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Json;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.luxrig.internal.options.Arguments;
import org.luxrig.internal.options.Flag;
import org.luxrig.internal.options.FlagGroup;
import org.luxrig.internal.options.Flags;
import org.luxrig.internal.train.ProvenanceSummary;
import org.luxrig.report.Table;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import picocli.CommandLine.Command;

@Command(
    name = "codebook",
    description = "Show a scheme's dimming and flicker, and write its codewords.",
    footer = "  luxrig codebook vlcnet-factory-d6 --out words.csv")
final class CodebookCommand extends LuxrigCommand {
  private static final Flag<Path> OUT =
      Flag.path(
          "out", "FILE.csv", "Write one row of drive levels for each message, with no header.");

  @Override
  FlagGroup flags() {
    return FlagGroup.of(Flags.SCHEME, OUT);
  }

  @Override
  void run(Arguments given, Progress progress) {
    String name = given.get(Flags.SCHEME);
    Path out = given.orNull(OUT);
    Scheme scheme = Schemes.open(name);
    boolean listed = Codebook.of(scheme).isPresent();
    Codebook codebook = Codebook.sampleOf(scheme);
    if (out != null) {

      Storage.write(out, eachAlone(name, scheme).toCsv());
    }
    OptionalInt run = listed ? codebook.longestRun() : OptionalInt.of(codebook.longestRunInOrder());
    int bits = scheme.bitsPerFrame();
    boolean countable = bits < Long.SIZE - 1;
    double rate = (double) bits / scheme.chipsPerFrame();
    String sampled = listed ? "" : ", in " + codebook.words().length + " random frames";
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("scheme", scheme.spec()));
    rows.add(
        List.of(
            "codewords",
            "%s of %s chips"
                .formatted(
                    countable ? Table.count(1L << bits) : "2^" + bits, scheme.chipsPerFrame())));
    rows.add(List.of("rate", Quantities.digits(rate, 4) + " bits a chip"));
    rows.add(List.of("dimming", Quantities.digits(codebook.dimming(), 3) + sampled));
    rows.add(
        List.of("longest run", run.isPresent() ? run.getAsInt() + " chips" + sampled : "no limit"));
    rows.add(List.of("flicker ratio", Quantities.digits(codebook.flickerRatio(), 3) + sampled));
    Json json =
        new Json()
            .put("scheme", scheme.spec())
            .put("words", countable ? 1L << bits : null)
            .put("bits", bits)
            .put("chips", scheme.chipsPerFrame())
            .put("rate", rate)
            .put("sampled", !listed)
            .put("dimming", codebook.dimming())
            .put("longestRun", run.isPresent() ? run.getAsInt() : null)
            .put("flickerRatio", codebook.flickerRatio());
    Model model = scheme.asModel().orElse(null);
    String made = "";
    if (model != null) {
      model.history().forEach(step -> rows.add(List.of("made by", step.command())));
      ProvenanceSummary summary = ProvenanceSummary.of(model);
      json.put("history", ModelFile.historyOf(model)).put("provenance", summary.json());
      made = "\n\n" + summary.text();
    }
    print(json, new Table(List.of(), rows) + made + (out == null ? "" : "\n\nCodewords: " + out));
  }

  /** Each message as the first frame of a burst, so that no other frame's disparity enters. */
  private static Codebook eachAlone(String name, Scheme scheme) {
    int bits = scheme.bitsPerFrame();
    if (bits > Messages.MAX_LISTED_BITS) {
      throw new InputException(
          "%s: has too many codewords to list; use a k of %s or less, or leave out --out"
              .formatted(name, Messages.MAX_LISTED_BITS));
    }
    return new Codebook(
        IntStream.range(0, 1 << bits)
            .mapToObj(message -> scheme.encode(Messages.toBits(new int[] {message}, bits)))
            .toArray(float[][]::new));
  }
}
