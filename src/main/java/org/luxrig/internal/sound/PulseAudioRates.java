package org.luxrig.internal.sound;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Asks PulseAudio at what rates it runs the devices that this process is connected to. Java itself
 * reports the rate that it asked for, whatever the server does with it.
 */
final class PulseAudioRates {
  private static final int LIMIT_SECONDS = 2;
  private static final Pattern DEVICE = Pattern.compile("(?m)^\\s+(?:Sink|Source): (\\d+)$");

  private PulseAudioRates() {}

  /** Is empty if there is no {@code pactl} or no server, or the lines bypass the server. */
  static List<Integer> ofThisProcess() {
    return Stream.concat(rates("sink-inputs", "sinks"), rates("source-outputs", "sources"))
        .toList();
  }

  private static Stream<Integer> rates(String streams, String devices) {
    String ours = "application.process.id = \"" + ProcessHandle.current().pid() + '"';
    return Arrays.stream(pactl("list", streams).split("\n\n"))
        .filter(stream -> stream.contains(ours))
        .flatMap(stream -> DEVICE.matcher(stream).results())
        .flatMap(
            device ->
                Pattern.compile("(?m)^" + device.group(1) + "\\t.*\\dch (\\d{1,7})Hz")
                    .matcher(pactl("list", "short", devices))
                    .results())
        .map(rate -> Integer.valueOf(rate.group(1)));
  }

  private static String pactl(String... words) {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of("pactl"), Stream.of(words)).toList())
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("LC_ALL", "C");
    try {
      Process process = builder.start();
      CompletableFuture.delayedExecutor(LIMIT_SECONDS, TimeUnit.SECONDS)
          .execute(process::destroyForcibly);
      return new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException noPactl) {
      return "";
    }
  }
}
