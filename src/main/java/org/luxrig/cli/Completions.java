package org.luxrig.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.options.Flag;

/** The values that a shell offers for a flag. Where none matches, it offers files. */
final class Completions {
  static final List<String> SCHEMES =
      List.of(
          "ook",
          "vppm",
          "ieee802157",
          "csnet",
          "vlcnet",
          "dco-ofdm",
          "aco-ofdm",
          "laco-ofdm",
          "pam",
          "oofdmnet",
          "cwc",
          "dcwc",
          "mec",
          "isi-free",
          "vlcnet-factory-d6",
          "vlcnet-factory-d6-peak",
          "csnet-4b6b-cnn",
          "oofdmnet-awgn-m2",
          "oofdmnet-awgn-m4");
  static final List<String> RIGS =
      List.of(
          "pi-dac",
          "pi-gpio",
          "pico",
          "sound",
          "split",
          "uno",
          "virtual-bench",
          "virtual-d1",
          "virtual-harsh",
          "virtual-moving",
          "virtual-office",
          "virtual-swing",
          "virtual-walk",
          "virtual");
  private static final List<String> CHANNELS =
      List.of("awgn", "factory-d6", "factory-d1", "taps", "diffusion", "brownian");
  private static final List<String> RECEIVERS =
      List.of(
          "soft",
          "hard",
          "best",
          "zf",
          "kv",
          "net",
          "ml",
          "trellis",
          "iterative",
          "sorting",
          "threshold",
          "count");

  private Completions() {}

  static @Nullable List<String> of(Flag<?> flag) {
    return switch (flag.key().equals("receiver") ? "RECEIVER" : flag.label()) {
      case "SCHEME" -> SCHEMES;
      case "RIG" -> RIGS;
      case "CHANNEL" -> CHANNELS;
      case "RECEIVER" -> RECEIVERS;
      default -> null;
    };
  }
}
