package org.luxrig.lab;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.luxrig.format.Storage;
import org.luxrig.run.RunFolder;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.ModelFile;
import org.luxrig.scheme.Scheme;
import org.luxrig.scheme.Schemes;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;

/**
 * A scheme and its receiver, with what it takes to open them again from a run's folder.
 *
 * @param source the spec or the model's name that opens it here, or null if it is only in memory
 */
record Subject(Setup setup, @Nullable String source) {
  private static final int SAMPLE_FRAMES = 16;

  static Subject of(Setup setup) {
    return new Subject(setup, null);
  }

  /**
   * A scheme's name with each file in it replaced: the model before any keys, and the values of
   * keys.
   *
   * @param replace is given whatever may be a file
   */
  static String mapFiles(String name, UnaryOperator<String> replace) {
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

  /** Opens what {@link #keptIn} gave. */
  static Subject from(Path folder, String kept, String name, String receiver) {
    String source =
        mapFiles(
            kept,
            part -> part.startsWith("files/") ? RunFolder.within(folder, part).toString() : part);
    return new Subject(new Setup(name, Schemes.open(source), receiver), source);
  }

  private static Optional<byte[]> content(String part) {
    return Storage.isFile(part)
        ? Optional.of(Storage.read(Path.of(part)))
        : Storage.shipped("models", part, ".model");
  }

  Subject with(Setup other) {
    return new Subject(other, source);
  }

  /** The same as {@link #identity}, for a count whose receiver may be chosen for its link. */
  String measuredIdentity() {
    return identity() + (setup.chosenForLink() ? Runner.CHOSEN_RECEIVER : "");
  }

  /** Copies its files into a run, and returns its name there. */
  String keptIn(Journal journal) {
    if (source == null) {
      return setup.scheme() instanceof Model model
          ? journal.keep(ModelFile.bytesOf(model), ".model")
          : setup.scheme().spec();
    }
    return mapFiles(
        source,
        part ->
            content(part)
                .map(
                    bytes ->
                        journal.keep(bytes, setup.scheme() instanceof Model ? ".model" : ".json"))
                .orElse(part));
  }

  /** Changes whenever the name, the receiver or the content of a file does. */
  String identity() {
    String files =
        mapFiles(
            Objects.requireNonNull(source),
            part ->
                content(part)
                    .map(bytes -> Storage.digest(stream -> stream.write(bytes)))
                    .orElse(part));
    return String.join("\n", setup.name(), setup.receiver(), files);
  }

  /** Whether another scheme sends the same chips for the same bits. */
  boolean sendsAs(Scheme other) {
    Scheme own = setup.scheme();
    byte[] bits =
        RandomStreams.bits(
            RandomStreams.of(0, "transmitter", 0), SAMPLE_FRAMES * own.bitsPerFrame());
    if (own.bitsPerFrame() != other.bitsPerFrame()
        || own.chipsPerFrame() != other.chipsPerFrame()) {
      return false;
    }
    float[] difference = Signals.plus(own.encode(bits), -1, other.encode(bits));
    return Math.max(Signals.max(difference), -Signals.min(difference)) < 1e-4;
  }
}
