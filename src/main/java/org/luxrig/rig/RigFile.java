package org.luxrig.rig;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;
import org.luxrig.internal.table.TextDecoding;

/** The description of a rig, with the keys that every kind has. docs/rigs.md lists them all. */
public final class RigFile {
  /** The key of the symbol rate for which a virtual rig's taps and noise are stated. */
  public static final String STATED_RATE = "stated-at";

  /** Its value for a file that has no symbol rate of its own. */
  public static final String USUAL_RATE = "default";

  private static final int VERSION = 1;
  private static final String SERIAL = "serial:";

  private final Settings settings;
  private final Path folder;
  private final double bias;
  private final Set<Path> files;
  private final Role role;
  private final double maxDrive;
  private final double amplitude;
  private final int slackChips;
  private final double symbolRateHz;
  private final int samplesPerChip;
  private final double @Nullable [] receiverPosition;

  /** What a split rig or a command overrides in a rig file. A rate of 0 overrides nothing. */
  private record Imposed(
      Role role,
      double maxDrive,
      double symbolRateHz,
      double @Nullable [] receiverPosition,
      Set<Path> files) {}

  private RigFile(Settings settings, Path folder, Imposed imposed) {
    files = imposed.files;
    this.settings = settings;
    this.folder = folder;
    role = imposed.role;
    receiverPosition = imposed.receiverPosition;
    settings.checkVersion(VERSION);
    double ownCap = settings.number("max-drive", 1, 1e-3, 1);
    maxDrive = Math.min(imposed.maxDrive, ownCap);
    amplitude = settings.number("amplitude", 0, 1e-3, ownCap);
    bias = settings.number("bias", 0, 0, ownCap - 1e-3);
    if (bias + amplitude > ownCap + 1e-9) {
      throw settings.error(
          "bias", "and amplitude together are above max-drive, which is " + ownCap + "; lower one");
    }
    slackChips = settings.integer("slack-chips", 512, 0, 1 << 20);
    double ownRateHz = settings.quantity("symbol-rate", "Hz", 0, 1, 2e9);
    symbolRateHz = imposed.symbolRateHz > 0 ? imposed.symbolRateHz : ownRateHz;
    samplesPerChip = settings.integer("samples-per-chip", 0, 2, 256);
  }

  /** Reads a TOML file, or the shipped rig of that name, or {@code serial:PORT}. */
  public static RigFile load(String name) {
    return load(name, new Imposed(Role.BOTH, 1, 0, null, new LinkedHashSet<>()));
  }

  private static RigFile load(String name, Imposed imposed) {
    if (name.startsWith(SERIAL)) {
      return new RigFile(
          Settings.of(name, Map.of("kind", "serial", "port", name.substring(SERIAL.length()))),
          Path.of(""),
          imposed);
    }
    Optional<byte[]> shipped =
        Storage.isFile(name) ? Optional.empty() : Storage.shipped("rigs", name, ".toml");
    if (shipped.isPresent()) {
      return new RigFile(
          Settings.toml("rigs/" + name + ".toml", shipped.get()), Path.of(""), imposed);
    }
    if (!Storage.isFile(name)) {
      throw new InputException(
          name
              + ": no such rig file. Give a TOML file, the name of one in rigs/ such as virtual, or"
              + " a port as serial:PORT");
    }
    Path file = Path.of(name);
    imposed.files.add(file);
    return new RigFile(Settings.toml(name, Storage.read(file)), file.resolveSibling(""), imposed);
  }

  /** Reads the rig that a key names as a part of this one, under this one's cap and symbol rate. */
  public RigFile half(String key, Role half) {
    String name = settings.text(key);
    boolean beside = !name.startsWith(SERIAL) && Files.exists(path(key));
    return load(
        beside ? path(key).toString() : name,
        new Imposed(half, maxDrive, symbolRateHz, null, files));
  }

  /** The same rig at another symbol rate. */
  public RigFile atSymbolRate(double rateHz) {
    return copy(settings, rateHz, receiverPosition);
  }

  /** The same link at another symbol rate: a virtual rig keeps its echoes and its noise density. */
  public RigFile sweptTo(double rateHz) {
    if (!isVirtual() || settings.has(STATED_RATE)) {
      return atSymbolRate(rateHz);
    }
    return with(Map.of(STATED_RATE, symbolRateHz > 0 ? symbolRateHz : USUAL_RATE))
        .atSymbolRate(rateHz);
  }

  /**
   * The same virtual rig with its receiver moved, to x and y in metres from a corner of the room.
   */
  public RigFile withReceiverAt(double x, double y) {
    return copy(settings, symbolRateHz, new double[] {x, y});
  }

  /** The x and y that {@link #withReceiverAt} was given, if it was called. */
  public Optional<double[]> receiverPosition() {
    return Optional.ofNullable(receiverPosition).map(double[]::clone);
  }

  private RigFile copy(Settings values, double rateHz, double @Nullable [] position) {
    return new RigFile(values, folder, new Imposed(role, maxDrive, rateHz, position, files));
  }

  /** The same rig, as if its file had these values. */
  public RigFile with(Map<String, ?> values) {
    return copy(
        settings.with(values),
        values.containsKey("symbol-rate") ? 0 : symbolRateHz,
        receiverPosition);
  }

  /**
   * The files that the rig's description has been read from so far: all of them after {@link
   * #prepare}.
   */
  public List<Path> files() {
    return files.stream().filter(Files::isRegularFile).toList();
  }

  /** The same rig, as if its file had no key that begins so. */
  public RigFile without(String prefix) {
    return copy(settings.without(prefix), symbolRateHz, receiverPosition);
  }

  public boolean isVirtual() {
    return !settings.has("kind") || settings.word("kind").equalsIgnoreCase("virtual");
  }

  /** Checks every key, and returns what opens the device. */
  public Function<Progress, Rig> prepare() {
    Map<String, RigProvider> providers = new TreeMap<>();
    ServiceLoader.load(RigProvider.class)
        .forEach(provider -> providers.put(provider.kind(), provider));
    String kind =
        settings.choice(
            "kind",
            Stream.concat(Stream.of("virtual"), providers.keySet().stream()).distinct().toList());
    Function<Progress, Rig> opener = Objects.requireNonNull(providers.get(kind)).prepare(this);
    settings.rejectUnknown();
    return opener;
  }

  /** Checks every key, and then opens the device. */
  public Rig open(Progress progress) {
    Function<Progress, Rig> opener = prepare();
    files().stream()
        .filter(file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".toml"))
        .flatMap(file -> TextDecoding.legacyWarning(file.toString(), Storage.read(file)).stream())
        .forEach(progress::warn);
    return new CappedRetryingRig(opener.apply(progress), maxDrive, progress);
  }

  public Settings settings() {
    return settings;
  }

  public Role role() {
    return role;
  }

  /** The file that a key names, relative to this one. */
  public Path path(String key) {
    try {
      Path file = folder.resolve(settings.text(key));
      files.add(file);
      return file;
    } catch (InvalidPathException e) {
      throw settings.error(key, "is not a path: " + e.getReason());
    }
  }

  /** The drive level that nothing may exceed, not even by rounding. */
  public double maxDrive() {
    return maxDrive;
  }

  /** The drive level of a dark chip. */
  public double bias() {
    return bias;
  }

  /** How far above that a full chip is driven. */
  public double amplitude(double fallback) {
    return amplitude > 0 ? amplitude : fallback;
  }

  /** How much longer than a burst to record, which is the longest delay that a link can have. */
  public int slackChips() {
    return slackChips;
  }

  public double symbolRateHz(double fallback) {
    return symbolRateHz > 0 ? symbolRateHz : fallback;
  }

  public int samplesPerChip(int fallback) {
    return samplesPerChip > 0 ? samplesPerChip : fallback;
  }
}
