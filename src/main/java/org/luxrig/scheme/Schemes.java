package org.luxrig.scheme;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.format.Names;
import org.luxrig.format.Settings;
import org.luxrig.format.Storage;

/** Finds the scheme that a user names: by a spec, a model file, or the name of a shipped model. */
public final class Schemes {
  private static final List<String> SHIPPED =
      List.of(
          "vlcnet-factory-d6",
          "vlcnet-factory-d6-peak",
          "csnet-4b6b-cnn",
          "oofdmnet-awgn-m2",
          "oofdmnet-awgn-m4");

  private Schemes() {}

  public static Scheme open(String name) {
    Map<String, SchemeProvider> providers = providers();
    SchemeProvider provider = providers.get(family(name));
    if (provider != null) {
      return provider.create(Settings.spec(name));
    }
    int colon = name.lastIndexOf(':');
    if (!Storage.isFile(name) && colon > 1 && name.indexOf('=', colon) > 0) {
      String stem = name.substring(0, colon);
      Model model =
          SHIPPED.contains(stem) || Storage.isFile(stem) ? open(stem).asModel().orElse(null) : null;
      if (model != null) {
        Settings keys = Settings.spec(stem.replace(':', ' ') + name.substring(colon));
        return new Model(
            model.learned().recoded(keys), model.adapter(), model.history(), model.followsLink());
      }
    }
    Optional<byte[]> shipped = Storage.shipped("models", name, ".model");
    if (shipped.isPresent() && !Storage.isFile(name)) {
      return withProvenance(name, ModelFile.parse(name, shipped.get()));
    }
    if (Storage.isFile(name) || family(name).matches(".*[./\\\\].*")) {
      return ModelFile.parse(name, Storage.read(Path.of(name)));
    }
    List<String> known = Stream.concat(providers.keySet().stream(), SHIPPED.stream()).toList();
    throw new InputException(
        name
            + ": not a scheme, a shipped model or a model file. "
            + Names.advise(family(name), known));
  }

  /** Runs know a model by its digest, so the provenance of a shipped one is kept beside it. */
  private static Model withProvenance(String name, Model shipped) {
    Settings table =
        Settings.json(name, Storage.shipped("models", "provenance", ".json").orElseThrow());
    if (!table.has(name)) {
      return shipped;
    }
    Model.Origin training = shipped.history().get(0).with(ProvenanceJson.read(table, name));
    return new Model(shipped.learned(), null, List.of(training));
  }

  /** The provider that a spec names. */
  public static SchemeProvider provider(String spec) {
    Map<String, SchemeProvider> providers = providers();
    SchemeProvider provider = providers.get(family(spec));
    if (provider == null) {
      throw new InputException(
          spec + ": not the spec of a scheme. " + Names.advise(family(spec), providers.keySet()));
    }
    return provider;
  }

  /**
   * Checks a spec that is to be trained, and gives its model's receivers, or none if they are not
   * known yet.
   */
  public static List<String> checkTraining(String spec) {
    SchemeProvider provider = provider(spec);
    boolean trains =
        Arrays.stream(provider.getClass().getMethods())
            .anyMatch(method -> method.getName().equals("train") && !method.isDefault());
    if (!trains) {
      throw new InputException(
          spec + ": this scheme has nothing to train; simulate or measure it as it is");
    }
    return provider.checkTraining(Settings.spec(spec));
  }

  /** Reads the key that every spec has: whether frames follow each other with no guard. */
  public static boolean backToBack(Settings spec) {
    return !spec.choice("guard", List.of("auto", "none", "0")).equals("auto");
  }

  private static String family(String spec) {
    return spec.split(":", 2)[0];
  }

  private static Map<String, SchemeProvider> providers() {
    Map<String, SchemeProvider> providers = new TreeMap<>();
    ServiceLoader.load(SchemeProvider.class)
        .forEach(provider -> providers.put(provider.name(), provider));
    return providers;
  }
}
