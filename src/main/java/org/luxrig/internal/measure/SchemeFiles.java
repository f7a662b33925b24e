package org.luxrig.internal.measure;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.format.Storage;
import org.luxrig.internal.results.TaskLedger;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Schemes;

/**
 * The files behind a scheme, such as its model. A run copies them and hashes them, so that it can
 * open the scheme again and notice when it has changed.
 */
public final class SchemeFiles {
  /** Ends the identity of a scheme whose receiver was not named. */
  public static final String CHOSEN_RECEIVER = "\nreceiver chosen for the link";

  private SchemeFiles() {}

  /**
   * A scheme's name with each file in it replaced: the model before any keys, and the values of
   * keys.
   *
   * @param replace is given whatever may be a file
   */
  public static String mapFiles(String name, UnaryOperator<String> replace) {
    int colon = name.lastIndexOf(':');
    if (colon < 2 || name.indexOf('=', colon) < 0 || Storage.isFile(name)) {
      return replace.apply(name);
    }
    String keys =
        Pattern.compile("(?<==)[^,]*\\.[^,\\d][^,]*")
            .matcher(name.substring(colon))
            .replaceAll(value -> Matcher.quoteReplacement(replace.apply(value.group())));
    return replace.apply(name.substring(0, colon)) + keys;
  }

  private static Optional<byte[]> content(String part) {
    return Storage.isFile(part)
        ? Optional.of(Storage.read(Path.of(part)))
        : Storage.shipped("models", part, ".model");
  }

  /** Copies a scheme's files into a run, and returns the scheme's name there. */
  static String store(SchemeSetup setup, TaskLedger ledger) {
    Optional<Model> model = setup.scheme().asModel();
    String source = setup.source();
    if (source == null) {
      return model
          .map(found -> ledger.store(ModelFile.bytesOf(found), ".model"))
          .orElse(setup.scheme().spec());
    }
    String extension = model.isPresent() ? ".model" : ".json";
    return mapFiles(
        source, part -> content(part).map(bytes -> ledger.store(bytes, extension)).orElse(part));
  }

  /** Opens a scheme by the name that {@link #store} returned. */
  static SchemeSetup restore(Path run, String stored, String name, String receiver) {
    String source =
        mapFiles(
            stored,
            part -> part.startsWith("files/") ? RunFolder.within(run, part).toString() : part);
    return SchemeSetup.of(name, Schemes.open(source), receiver, source);
  }

  /** Text that changes whenever the name, the receiver or the content of a file does. */
  public static String identity(SchemeSetup setup) {
    UnaryOperator<String> hash =
        part ->
            content(part).map(bytes -> Storage.digest(stream -> stream.write(bytes))).orElse(part);
    String files = mapFiles(Objects.requireNonNull(setup.source()), hash);
    return String.join("\n", setup.name(), setup.receiver(), files);
  }

  /** The same as {@link #identity}, for a measurement, which may choose the receiver. */
  public static String measuredIdentity(SchemeSetup setup) {
    return identity(setup)
        + (setup.tracks() ? "" : "\nwithout tracking")
        + (setup.chosenForLink() ? CHOSEN_RECEIVER : "");
  }
}
